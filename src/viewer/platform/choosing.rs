//! What a file chooser has come to.

use std::path::PathBuf;

pub enum Choosing {
    Underway,
    /// With the files that were chosen, or none.
    Done(Vec<PathBuf>),
}

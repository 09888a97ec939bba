//! The state of a file chooser.

use std::path::PathBuf;

pub enum Choosing {
    Underway,
    /// The chooser has closed with these files, or with none if it was cancelled.
    Done(Vec<PathBuf>),
}

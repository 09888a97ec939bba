//! File formats, one file per format and direction.

pub mod read;
pub mod write;

use std::path::Path;

/// A path's extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

//! File formats, one file per format and direction.

pub mod read;
pub mod write;

use std::path::Path;

/// A path's extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// The folder that holds a file. For a bare name it is empty, which means the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

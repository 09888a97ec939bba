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

/// A path as a shell would hand it on: one that begins with `~` is in the home folder.
pub fn with_home(path: &Path) -> std::path::PathBuf {
    // A separator at the end names a folder, and must stay.
    let rest = path.to_str().and_then(|text| text.strip_prefix('~')?.strip_prefix(std::path::is_separator));
    rest.zip(std::env::home_dir()).map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

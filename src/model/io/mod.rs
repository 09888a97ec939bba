//! File formats, one file per format and direction.

pub mod read;
pub mod write;

pub use crate::base::platform::folder_of;

use std::path::{Path, PathBuf};

/// Returns a path's extension in lower case, or an empty string.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// Expands a leading `~` to the home folder, as a shell would.
pub fn with_home(path: &Path) -> PathBuf {
    // A separator at the end names a folder, and must stay.
    let rest = path.to_str().and_then(|text| text.strip_prefix('~')?.strip_prefix(std::path::is_separator));
    rest.zip(std::env::home_dir()).map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

/// Returns the full path of a file that exists, without links, and as people write it.
pub fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    std::fs::canonicalize(path).map(without_verbatim_prefix)
}

/// Returns the folder that a file really lies in. That differs from its path's if the file is a symbolic link.
pub fn real_folder_of(path: &Path) -> PathBuf {
    let real = if path.is_symlink() { canonical(path).ok() } else { None };
    folder_of(real.as_deref().unwrap_or(path)).to_owned()
}

/// Returns the folders to look in for the files that another names: where it really lies, and where its link does.
pub fn folders_beside(path: &Path) -> Vec<PathBuf> {
    let mut folders = vec![real_folder_of(path), folder_of(path).to_owned()];
    folders.dedup();
    folders
}

/// Windows puts `\\?\` before a canonical path. The standard library adds it again wherever a long path needs it.
fn without_verbatim_prefix(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}").into(),
        Some(rest) if rest.get(1..2) == Some(":") => rest.into(),
        _ => path,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_of_windows_loses_its_verbatim_prefix() {
        for (canonical, written) in [
            (r"\\?\D:\models\a.obj", r"D:\models\a.obj"),
            (r"\\?\UNC\server\share\a.obj", r"\\server\share\a.obj"),
            (r"\\?\Volume{1}\a.obj", r"\\?\Volume{1}\a.obj"),
            ("/models/a.obj", "/models/a.obj"),
        ] {
            assert_eq!(without_verbatim_prefix(canonical.into()).to_str(), Some(written));
        }
    }
}

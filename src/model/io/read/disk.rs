//! Gets a file's bytes, within the limit on its size.

use crate::base::{Result, ensure, limits, platform};
use crate::model::io::folders_beside;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Reads a file and parses it, naming the file in any error.
pub fn file<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    bytes(path).and_then(|bytes| parse(&bytes)).map_err(|error| error.in_file(path))
}

/// Returns whether a path with forward slashes names neither a root, a drive nor another machine.
pub(super) fn is_relative(name: &str) -> bool {
    !name.contains(':') && !name.starts_with('/')
}

/// Finds a file by its path from the folder of a model, written with forward slashes.
pub(super) fn find_beside(model: &Path, name: &str) -> Option<PathBuf> {
    folders_beside(model).iter().find_map(|folder| platform::find_file(folder, name))
}

pub(super) fn bytes(path: &Path) -> Result<Vec<u8>> {
    let (file, length) = platform::open_file(path)?;
    limits::FILE_BYTES.check(length)?;
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(limits::FILE_BYTES.most).read_to_end(&mut bytes)?;
    ensure!(!bytes.is_empty(), "the file is empty");
    Ok(bytes)
}

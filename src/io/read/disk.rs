//! Gets a file's bytes, within the limit on its size.

use crate::error::{Result, ensure};
use crate::limits;
use std::io::Read;
use std::path::Path;

/// Reads a file and parses it, naming the file in any error.
pub fn file<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    bytes(path).and_then(|bytes| parse(&bytes)).map_err(|error| error.in_file(path))
}

pub(super) fn bytes(path: &Path) -> Result<Vec<u8>> {
    let metadata = std::fs::metadata(path)?;
    // A device or a pipe could be endless, or wait for ever.
    ensure!(
        metadata.is_file(),
        "it is {}",
        if metadata.is_dir() { "a folder, not a file" } else { "not a regular file" }
    );
    limits::FILE_BYTES.check(metadata.len())?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    std::fs::File::open(path)?.take(limits::FILE_BYTES.most).read_to_end(&mut bytes)?;
    ensure!(!bytes.is_empty(), "the file is empty");
    Ok(bytes)
}

//! Writes a file in one step. A failure leaves an earlier file of that name as it was, and nothing half-written.

use crate::base::platform::{OutputFile, PartialFile};
use crate::base::{Cancel, Error, Result};
use std::fs;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

pub type Writer = BufWriter<CancellableFile>;

pub struct CancellableFile {
    file: OutputFile,
    cancel: Cancel,
}

/// Returns a buffered writer that fails once `cancel` is requested.
pub fn writer(partial: &PartialFile, cancel: &Cancel) -> Result<Writer> {
    Ok(BufWriter::with_capacity(1 << 18, CancellableFile { file: partial.output()?, cancel: cancel.clone() }))
}

impl Write for CancellableFile {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.cancel.check().map_err(std::io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.flush()
    }
}

impl Seek for CancellableFile {
    fn seek(&mut self, position: SeekFrom) -> std::io::Result<u64> {
        self.file.seek(position)
    }
}

/// Writes a whole file, naming it in any error.
pub fn write<T>(path: &Path, cancel: &Cancel, fill: impl FnOnce(&mut Writer) -> Result<T>) -> Result<T> {
    let attempt = || {
        let partial = PartialFile::new(path)?;
        let mut writer = writer(&partial, cancel)?;
        let outcome = fill(&mut writer)?;
        writer.flush()?;
        partial.commit().map(|()| outcome)
    };
    attempt().map_err(|error: Error| error.in_file(path))
}

/// Refuses an output that is one of the inputs, under any name.
pub fn keep_inputs<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    if inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
        return Err(Error::new("the output would overwrite the input: choose another name").in_file(output));
    }
    Ok(())
}

//! Writes to a hidden file beside the target and renames it at the end. A failure leaves an earlier
//! file of that name as it was, and nothing half-written.

use crate::cancel::Cancel;
use crate::error::{Error, Result, ensure};
use std::fs::{self, File};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that is deleted unless it is committed.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        // Writing through a link keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let earlier = fs::metadata(&target).ok();
        ensure!(earlier.as_ref().is_none_or(|file| file.is_file()), "it exists and is not a regular file");
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(".limitset-").suffix(".part").make_in(folder, create)?;
        if let Some(earlier) = earlier {
            ensure!(!earlier.permissions().readonly(), "it is read-only");
            file.as_file().set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, target })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// A buffered writer that fails once `cancel` is requested.
    pub fn writer(&self, cancel: &Cancel) -> Result<Writer> {
        Ok(BufWriter::with_capacity(
            1 << 18,
            Guarded { file: self.file.as_file().try_clone()?, cancel: cancel.clone() },
        ))
    }

    pub fn commit(self) -> Result<()> {
        self.file.as_file().sync_data()?;
        self.file.persist(&self.target).map(drop).map_err(|failure| failure.error.into())
    }
}

pub type Writer = BufWriter<Guarded>;

pub struct Guarded {
    file: File,
    cancel: Cancel,
}

impl Write for Guarded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.cancel.check().map_err(std::io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Guarded {
    fn seek(&mut self, position: SeekFrom) -> std::io::Result<u64> {
        self.file.seek(position)
    }
}

/// Writes a whole file, naming it in any error.
pub fn write<T>(path: &Path, cancel: &Cancel, fill: impl FnOnce(&mut Writer) -> Result<T>) -> Result<T> {
    let attempt = || {
        let draft = Draft::new(path)?;
        let mut writer = draft.writer(cancel)?;
        let outcome = fill(&mut writer)?;
        writer.flush()?;
        draft.commit().map(|()| outcome)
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

//! Writes to a hidden file beside the target and renames it at the end.

use super::claim::Claim;
use crate::base::platform::folder_of;
use crate::base::{Error, Result, bail, ensure};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::NamedTempFile;

/// The waits before each new try to put a finished file in its place, in milliseconds. A virus scanner soon lets go.
const RETRIES: [u64; 5] = [20, 60, 150, 400, 900];
/// `EIO`, the error number for a fault of the disk on Unix.
const INPUT_OUTPUT_ERROR: i32 = 5;

pub type OutputFile = File;

/// A file that is deleted unless it is committed.
pub struct PartialFile {
    file: NamedTempFile,
    target: PathBuf,
    _claim: Claim,
}

impl PartialFile {
    pub fn new(path: &Path) -> Result<Self> {
        // Writing through a link keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let earlier = fs::metadata(&target).ok();
        ensure!(earlier.as_ref().is_none_or(|file| file.is_file()), "it exists and is not a regular file");
        let folder = if folder_of(&target) == Path::new("") { Path::new(".") } else { folder_of(&target) };
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let claim = Claim::new(folder, &target)?;
        let file = tempfile::Builder::new().prefix(&claim.prefix()).suffix(".part").make_in(folder, create)?;
        if let Some(earlier) = earlier {
            ensure!(!earlier.permissions().readonly(), "it is read-only");
            file.as_file().set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, target, _claim: claim })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn output(&self) -> Result<OutputFile> {
        Ok(self.file.as_file().try_clone()?)
    }

    /// Gives the file the target's name. If that fails, the file is kept under another, which the error gives.
    pub fn commit(self) -> Result<()> {
        self.commit_with(File::sync_data)
    }

    pub fn commit_with(self, sync: impl Fn(&File) -> std::io::Result<()>) -> Result<()> {
        let Self { mut file, target, _claim } = self;
        // Some network drives refuse to sync, which says nothing against the data.
        if let Some(error) = sync(file.as_file()).err().filter(is_loss_of_data) {
            return keep_aside(file, &target, error);
        }
        let mut waits = RETRIES.into_iter().map(Duration::from_millis);
        loop {
            let Err(failure) = file.persist(&target) else { return Ok(()) };
            file = failure.file;
            let Some(wait) = waits.next() else { return keep_aside(file, &target, failure.error) };
            std::thread::sleep(wait);
        }
    }
}

fn is_loss_of_data(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
        || cfg!(unix) && error.raw_os_error() == Some(INPUT_OUTPUT_ERROR)
}

/// Keeps a finished file as "NAME (2)", or under the next number that is free.
fn keep_aside(file: NamedTempFile, target: &Path, cause: std::io::Error) -> Result<()> {
    let numbered = |number: u32| {
        let name = target.with_file_name(format!("{} ({number})", target.file_stem().unwrap_or_default().display()));
        target.extension().map_or(name.clone(), |ending| name.with_added_extension(ending))
    };
    let free = (2..).map(numbered).find(|path| fs::symlink_metadata(path).is_err()).unwrap_or_default();
    let kept = match file.persist_noclobber(&free) {
        Ok(_) => free,
        Err(failure) => failure.file.keep().map_err(|failure| failure.error)?.1,
    };
    bail!("it could not be replaced ({}), so the new file is kept as {}", Error::from(cause), kept.display())
}

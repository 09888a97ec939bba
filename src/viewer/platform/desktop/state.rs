//! The viewer's own small files.
//!
//! Each window holds a lock on a file beside its backup. A backup whose lock is free was left by a crash.

use crate::base::{Cancel, Result};
use crate::model::io::extension;
use crate::model::io::write::atomic;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A backup is written once edits have paused for this long.
pub const BACKUP_PAUSE: Duration = Duration::from_millis(800);

/// Returns `None` if the user has no home folder.
pub fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "limitset")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

pub fn read_state(path: &Path) -> Option<Vec<u8>> {
    fs::read(path).ok()
}

pub fn write_state(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    atomic::write(path, &Cancel::default(), |out| Ok(out.write_all(bytes)?))
}

/// A file that cannot be moved stays where it is.
pub fn move_state(from: &Path, to: &Path) {
    let _ = fs::rename(from, to);
}

/// Removes a file if it exists.
pub fn remove_state(path: &Path) {
    let _ = fs::remove_file(path);
}

/// The lock that marks one backup as this window's.
pub struct BackupLock(tempfile::NamedTempFile);

impl BackupLock {
    pub fn take(folder: &Path) -> Option<Self> {
        fs::create_dir_all(folder).ok()?;
        let lock = tempfile::Builder::new().prefix("").suffix(".lock").tempfile_in(folder).ok()?;
        // Without locks, as on some network drives, another window may offer this one's copy. That loses nothing.
        let _ = lock.as_file().try_lock();
        Some(Self(lock))
    }

    pub fn backup_path(&self) -> PathBuf {
        self.0.path().with_extension("json")
    }
}

/// Returns the backups that no window holds, newest first, and removes the lock files that are free.
pub fn orphaned_backups(folder: &Path) -> Vec<PathBuf> {
    let files: Vec<PathBuf> = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    let is_free =
        |file: &&PathBuf| File::open(file.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok());
    let free = |ending: &'static str| files.iter().filter(move |file| extension(file) == ending).filter(is_free);
    free("lock").for_each(|lock| remove_state(lock));
    let mut backups: Vec<PathBuf> = free("json").cloned().collect();
    backups.sort_by_cached_key(|file| std::cmp::Reverse(file.metadata().and_then(|data| data.modified()).ok()));
    backups
}

//! Keeps two writers off one name, and clears away what a killed one has left.
//!
//! A file in the making is `.limitset-NAME-RANDOM.part`, where NAME is a digest of its own name. Beside it its writer
//! holds a lock on `.limitset-NAME.lock`. That is a file of its own because a lock on Windows would keep ffmpeg out.

use crate::base::platform::BEING_WRITTEN;
use crate::base::{Result, bail, lock};
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

const PREFIX: &str = ".limitset-";
/// A partial file without a lock counts as abandoned once it has not been written to for this long.
const ABANDONED: Duration = Duration::from_secs(24 * 3600);

/// The right to write a file. It ends with its process, however that ends.
pub struct Claim {
    path: PathBuf,
    _file: File,
}

fn open(path: &Path) -> std::io::Result<File> {
    File::options().write(true).create(true).truncate(false).open(path)
}

impl Claim {
    pub fn new(folder: &Path, target: &Path) -> Result<Self> {
        clear_once(folder);
        // Some file systems take no account of case.
        let name = target.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut digest = flate2::Crc::new();
        digest.update(name.as_bytes());
        let path = folder.join(format!("{PREFIX}{:08x}.lock", digest.sum()));
        let file = open(&path)?;
        // Some network drives have no locks, and are written to without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("{BEING_WRITTEN}");
        }
        Ok(Self { path, _file: file })
    }

    /// Returns the prefix that the partial file's name must have.
    pub fn prefix(&self) -> String {
        format!("{}-", self.path.file_stem().unwrap_or_default().display())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // A lock file that cannot be removed now is cleared away later.
        let _ = fs::remove_file(&self.path);
    }
}

/// A folder of frames is written to thousands of times, so each folder is looked through once in a process.
fn clear_once(folder: &Path) {
    static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if lock(&CLEARED).insert(folder.to_owned()) {
        clear(folder);
    }
}

/// Removes the locks and partial files that dead writers have left. No failure here is worth an error.
fn clear(folder: &Path) {
    let names =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let own: Vec<String> = names.filter(|name| name.starts_with(PREFIX)).collect();
    for name in own.iter().filter_map(|name| name.strip_suffix(".lock")) {
        let path = folder.join(format!("{name}.lock"));
        if let Ok(held) = open(&path)
            && held.try_lock().is_ok()
        {
            let parts = own.iter().filter(|part| part.starts_with(&format!("{name}-")) && part.ends_with(".part"));
            parts.map(|part| folder.join(part)).chain([path]).for_each(|path| _ = fs::remove_file(path));
        }
    }
    for path in own.iter().filter(|name| name.ends_with(".part")).map(|name| folder.join(name)) {
        if path
            .metadata()
            .and_then(|data| data.modified())
            .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > ABANDONED))
        {
            let _ = fs::remove_file(path);
        }
    }
}

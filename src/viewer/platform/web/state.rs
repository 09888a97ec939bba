//! The viewer's own small files, which `assets/web/state.js` keeps in the browser's database.

use crate::base::Result;
use std::path::{Path, PathBuf};
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// A page gets no time to finish before a reload, so its backup follows the edits closely.
pub const BACKUP_PAUSE: Duration = Duration::from_millis(200);

#[wasm_bindgen(js_namespace = ["limitsetHost", "state"])]
extern "C" {
    #[wasm_bindgen(js_name = isKept)]
    fn is_kept() -> bool;
    fn read(path: &str) -> Option<Vec<u8>>;
    fn write(path: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = move)]
    fn rename(from: &str, to: &str);
    fn remove(path: &str);
    #[wasm_bindgen(js_name = ownBackup)]
    fn own_backup() -> String;
    #[wasm_bindgen(js_name = orphanedBackups)]
    fn orphans() -> Vec<String>;
}

/// Returns `None` if the browser keeps nothing for the page, or the page is embedded in another.
pub fn state_folder() -> Option<PathBuf> {
    is_kept().then(PathBuf::new)
}

pub fn read_state(path: &Path) -> Option<Vec<u8>> {
    read(&path.to_string_lossy())
}

/// The bytes are stored a moment later, and a failure then comes as an event.
pub fn write_state(path: &Path, bytes: &[u8]) -> Result<()> {
    write(&path.to_string_lossy(), bytes);
    Ok(())
}

pub fn move_state(from: &Path, to: &Path) {
    rename(&from.to_string_lossy(), &to.to_string_lossy());
}

pub fn remove_state(path: &Path) {
    remove(&path.to_string_lossy());
}

/// The lock that marks one backup as this tab's. The script has already taken it.
pub struct BackupLock;

impl BackupLock {
    pub fn take(_: &Path) -> Option<Self> {
        Some(Self)
    }

    pub fn backup_path(&self) -> PathBuf {
        own_backup().into()
    }
}

/// Returns the backups of tabs that were closed, newest first.
pub fn orphaned_backups(_: &Path) -> Vec<PathBuf> {
    orphans().into_iter().map(PathBuf::from).collect()
}

//! Notices changes of files.

use crate::base::{Error, Result};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use std::path::PathBuf;
use std::sync::Mutex;

/// Watches some folders until it is dropped.
pub struct FolderWatch {
    _watcher: Mutex<RecommendedWatcher>,
}

impl FolderWatch {
    /// `on_change` gets the paths of the files that have changed, on another thread.
    pub fn new(folders: &[PathBuf], on_change: impl Fn(&[PathBuf]) + Send + 'static) -> Result<Self> {
        let on_event = move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event
                && !event.kind.is_access()
            {
                on_change(&event.paths);
            }
        };
        let mut watcher = notify::recommended_watcher(on_event).map_err(Error::new)?;
        folders.iter().try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive)).map_err(Error::new)?;
        Ok(Self { _watcher: Mutex::new(watcher) })
    }
}

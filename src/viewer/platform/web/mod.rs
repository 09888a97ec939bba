//! The viewer on a page. The scripts in `assets/web` load the module and give it one object, `limitsetHost`, which
//! holds the files, the backups and the jobs. They are plain modules with checked types, and are served as they are.
//!
//! - The page has one thread, since shared memory needs headers that static hosts do not send.
//! - wgpu cannot take a new WebGL context, so after a loss the page reloads and restores its backup.
//! - winit keeps every event from the browser, so `input.js` stops the browser's own before they reach the canvas.

mod chooser;
mod host;
mod page;
mod state;
mod timers;
mod video;
mod window;
mod work;
mod worker;

pub use chooser::Chooser;
pub use state::{
    BACKUP_PAUSE, BackupLock, move_state, orphaned_backups, read_state, remove_state, state_folder, write_state,
};
pub use timers::{Alarm, spawn};
pub use video::can_encode;
pub use window::{add_bevy_plugins, takes_dropped_files};
pub use work::{fit, solid, thumbnail, write};

use crate::base::Result;
use bevy_egui::egui::epaint::text::FontInsert;
use std::path::PathBuf;

/// A page may not read the installed fonts.
pub fn fonts_for(_: Vec<char>) -> Vec<FontInsert> {
    Vec::new()
}

/// Watches nothing, since a page's files are copies that never change.
pub struct FolderWatch;

impl FolderWatch {
    pub fn new(_: &[PathBuf], _: impl Fn(&[PathBuf]) + Send + 'static) -> Result<Self> {
        Ok(Self)
    }
}

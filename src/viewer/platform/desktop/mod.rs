//! The viewer on Linux, macOS and Windows.

mod chooser;
mod fonts;
mod state;
mod threads;
mod watching;
mod window;
mod work;

pub use chooser::Chooser;
pub use fonts::fonts_for;
pub use state::{
    BACKUP_PAUSE, BackupLock, move_state, orphaned_backups, read_state, remove_state, state_folder, write_state,
};
#[cfg(test)]
pub use threads::task_pools;
pub use threads::{Alarm, spawn};
pub use watching::FolderWatch;
pub use window::{add_bevy_plugins, takes_dropped_files};
pub use work::{can_encode, fit, solid, thumbnail, write};

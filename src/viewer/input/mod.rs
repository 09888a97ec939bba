//! Commands, and the keys that give them. Menus send the same commands.

mod command;
mod dispatch;
mod key_names;
pub mod keys;
pub mod wheel;

pub use command::{Command, CopyLink};
pub use key_names::{is_ours, key_names};
pub use keys::{HELP, KeyboardTaken};

use super::phase::Phase;
use bevy::input::keyboard::{KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_message::<Command>().add_message::<CopyLink>();
    app.add_message::<KeyboardInput>().add_message::<KeyboardFocusLost>();
    app.init_resource::<KeyboardTaken>()
        .add_systems(Update, keys::read.in_set(Phase::Receive))
        .add_systems(PostUpdate, dispatch::dispatch.in_set(Phase::Dispatch));
}

//! Commands, and the keys that give them. Menus send the same commands.

mod command;
mod dispatch;
mod keys;

pub use command::Command;
pub use keys::{HELP, KeyboardTaken};

use super::phase::Phase;
use bevy::input::keyboard::{KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_message::<Command>().add_message::<KeyboardInput>().add_message::<KeyboardFocusLost>();
    app.init_resource::<KeyboardTaken>()
        .add_systems(Update, keys::read.in_set(Phase::Receive))
        .add_systems(PostUpdate, dispatch::dispatch.in_set(Phase::Dispatch));
}

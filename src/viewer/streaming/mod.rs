//! Shows the limit sets, through one renderer at a time. The GPU draws every frame from meshes that are built in
//! the background, and that follow the points without that. The CPU renderer shows drafts while anything moves,
//! and its full picture at rest.

mod choice;
mod content;
mod draft;
mod frames;
mod meshes;
pub mod probing;
mod processor;
mod sampling;
mod screen;

pub use choice::ChosenRenderer;
pub use content::Highlighted;
pub use frames::GpuFrames;
pub use meshes::Meshes;
pub use processor::{CpuPicture, image};
pub use screen::{OnScreen, ViewImage};

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<OnScreen>().init_resource::<Highlighted>();
    app.add_plugins((choice::plugin, meshes::plugin, frames::plugin, processor::plugin));
}

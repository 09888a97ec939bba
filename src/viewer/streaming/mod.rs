//! Shows the limit sets, through one renderer at a time. The GPU draws every frame from meshes that are built in
//! the background. The processor shows drafts while anything moves, and its full picture at rest.

mod choice;
mod draft;
mod frames;
mod meshes;
mod processor;
mod sampling;
mod screen;
mod subject;

pub use choice::ChosenRenderer;
pub use frames::GpuFrames;
pub use meshes::Meshes;
pub use processor::{FilmPicture, image};
pub use screen::{OnScreen, ViewImage};
pub use subject::Highlighted;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<OnScreen>().init_resource::<Highlighted>();
    app.add_plugins((choice::plugin, meshes::plugin, frames::plugin, processor::plugin));
}

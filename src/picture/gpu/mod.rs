//! The Bevy renderer. It draws the picture of `picture::cpu` from the same leaves and batches, and knows no panel
//! and no window.
//!
//! `meshes` turns those into what the adapter holds. A [`Frame`] asks for one picture of them, which `passes`
//! then draws into an image in Bevy's render world. It keeps to what WebGL 2 has: no compute pass, no storage buffer,
//! no multisampled texture that is read, and one way of blending for all targets of a pass.

pub mod adapter;
pub mod budget;
mod data;
mod frame;
mod meshes;
mod offscreen;
mod passes;
mod probe;
mod shaders;
#[cfg(test)]
mod tests;
mod uniforms;

pub use frame::{Frame, Frames, target_image};
pub use meshes::{MeshRequest, Pose, SceneMeshes, Service};
pub use offscreen::{Offscreen, Readback};
pub use probe::Probe;

use bevy::prelude::*;

/// Adds the renderer to an app that has Bevy's `RenderPlugin`.
pub fn plugin(app: &mut App) {
    app.init_resource::<Frames>().add_plugins((shaders::plugin, passes::plugin));
}

//! The Bevy renderer. It draws the picture of `picture::cpu` from the same batches, and knows no panel and no window.
//!
//! `meshes` gathers the batches into meshes and images. A [`Frame`] asks for one picture of them, which `passes`
//! then draws into an image in Bevy's render world. It keeps to what WebGL 2 has: no compute pass, no storage buffer,
//! no multisampled texture that is read, and one way of blending for all targets of a pass.

pub mod adapter;
mod frame;
mod meshes;
mod offscreen;
mod passes;
mod shaders;
#[cfg(test)]
mod tests;
mod uniforms;

pub use frame::{Frame, Frames, target_image};
pub use meshes::{MeshRequest, SceneMeshes, Sent, Tolerance};
pub use offscreen::{Offscreen, Readback};

use bevy::prelude::*;

/// Adds the renderer to an app that has Bevy's `RenderPlugin`.
pub fn plugin(app: &mut App) {
    app.init_resource::<Frames>().add_plugins((shaders::plugin, passes::plugin));
}

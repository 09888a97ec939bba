//! Each object of the scene is an entity for as long as it is there. Its components are the stages of
//! its evaluation, and a stage is replaced only when what it follows from has changed.

mod access;
mod components;
mod entity_index;
mod evaluation;
mod shown;

pub use access::{ObjectState, Objects};
pub use components::ControlMesh;
#[cfg(test)]
pub use components::{ActiveMaps, LimitSet, MapSystem};
#[cfg(test)]
pub use entity_index::EntityIndex;
pub use evaluation::Prebuilt;
pub use shown::ShownScene;

use super::phase::Phase;
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<entity_index::EntityIndex>().init_resource::<Prebuilt>().init_resource::<ShownScene>();
    let pose = (entity_index::pose, evaluation::start, shown::gather).chain();
    app.add_systems(Update, evaluation::receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, pose.in_set(Phase::Pose));
}

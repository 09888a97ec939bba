//! Keeps one entity for each object of the document, posed at the playhead.

use super::components::ControlMesh;
use super::evaluation::Evaluation;
use crate::base::Error;
use crate::scene::document::{ObjectId, Property};
use crate::viewer::{Document, Playhead};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use rustc_hash::FxHashSet;

#[derive(Resource, Default)]
pub struct EntityIndex {
    pub entities: HashMap<ObjectId, Entity>,
    /// The reason why the timeline cannot be applied. The objects are then shown without their animation.
    pub fault: Option<Error>,
}

pub fn pose(
    mut commands: Commands,
    mut entity_index: ResMut<EntityIndex>,
    mut meshes: Query<&mut ControlMesh>,
    document: Res<Document>,
    playhead: Res<Playhead>,
) {
    let scene = document.scene();
    let is_animated = || scene.timeline.tracks.iter().any(|track| track.animate != Property::Camera);
    if !(document.is_changed() || playhead.is_changed() && is_animated()) {
        return;
    }
    let posed = scene.at(playhead.time);
    entity_index.fault = posed.as_ref().err().cloned();
    let objects = posed.map_or_else(|_| scene.objects.clone(), |posed| posed.objects);

    let (ids, operands) = (FxHashSet::from_iter(document.ids()), scene.operands_in_use());
    for (_, entity) in entity_index.entities.extract_if(|id, _| !ids.contains(id)) {
        commands.entity(entity).despawn();
    }
    for (index, (&id, object)) in document.ids().iter().zip(objects).enumerate() {
        let is_operand = operands.contains(&(index + 1));
        match entity_index.entities.get(&id).and_then(|&entity| meshes.get_mut(entity).ok()) {
            Some(mesh) if mesh.object == object && mesh.is_operand == is_operand => {}
            Some(mut mesh) => mesh.follow(object, is_operand),
            None => {
                let parts = (ControlMesh::of(object, is_operand), Evaluation::default());
                entity_index.entities.insert(id, commands.spawn(parts).id());
            }
        }
    }
}

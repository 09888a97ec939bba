//! Gathers the objects' limit sets into one snapshot, for the renderers and for picking.

use super::access::Objects;
use super::components::LimitSet;
use crate::scene::document::ObjectId;
use crate::scene::evaluate::Snapshot;
use crate::viewer::Document;
use bevy::prelude::*;
use std::sync::Arc;

/// The snapshot that the view shows. It is replaced only when it would draw a different picture.
#[derive(Resource, Clone)]
pub struct ShownScene {
    pub snapshot: Arc<Snapshot>,
    /// The id of each object, in the snapshot's order.
    pub ids: Vec<ObjectId>,
}

impl Default for ShownScene {
    fn default() -> Self {
        Self { snapshot: Arc::new(Snapshot::new(Vec::new(), default(), default())), ids: Vec::new() }
    }
}

pub fn gather(
    mut shown: ResMut<ShownScene>,
    objects: Objects,
    document: Res<Document>,
    rebuilt: Query<(), Changed<LimitSet>>,
) {
    if !document.is_changed() && rebuilt.is_empty() {
        return;
    }
    let scene = document.scene();
    let figures = objects.of(&document).map(|state| state.figure.cloned()).collect();
    let new = Snapshot::new(figures, scene.look.clone(), scene.camera);
    if shown.ids != document.ids() || !shown.snapshot.draws_the_same_as(&new) {
        *shown = ShownScene { snapshot: Arc::new(new), ids: document.ids().to_vec() };
    }
}

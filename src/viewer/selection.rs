//! The selection, which the panels and the keys act on.

use crate::output::inspect::pick::Hit;
use crate::scene::document::ObjectId;
use crate::scene::objects::Scope;
use crate::viewer::{Document, Phase};
use bevy::prelude::*;
use std::collections::BTreeSet;

pub fn plugin(app: &mut App) {
    app.init_resource::<Selection>()
        .add_systems(PostUpdate, follow_objects.run_if(resource_changed::<Document>).in_set(Phase::Pose));
}

#[derive(Resource, Default)]
pub struct Selection {
    /// The selected object, which is `None` only in an empty scene.
    pub object: Option<ObjectId>,
    /// The object's faces whose maps are edited. While this is a region, a drag on the surface brushes it.
    pub scope: Scope,
    /// The object's picked control points.
    pub points: BTreeSet<usize>,
    /// The point of the object's attractor that was clicked.
    pub inspected: Option<Hit>,
}

impl Selection {
    pub fn of(object: ObjectId) -> Self {
        Self { object: Some(object), ..default() }
    }

    /// Clears everything but the selected object.
    pub fn deselect_parts(&mut self) {
        *self = Self { object: self.object, ..default() };
    }
}

/// Selects a new object when one appears. When the selected object goes, it selects the one before it.
fn follow_objects(mut selection: ResMut<Selection>, document: Res<Document>, mut known: Local<Vec<ObjectId>>) {
    let ids = document.ids();
    if let Some(&new) = ids.iter().find(|id| !known.contains(id)) {
        *selection = Selection::of(new);
    } else if let Some(index) = known.iter().position(|id| selection.object == Some(*id) && !ids.contains(id)) {
        *selection = Selection { object: ids.get(index.saturating_sub(1)).or(ids.last()).copied(), ..default() };
    }
    let object = selection.object.and_then(|id| document.object(id));
    if !object.is_some_and(|object| object.patterns.scopes().any(|scope| scope == selection.scope)) {
        selection.scope = Scope::Rest;
    }
    *known = ids.to_vec();
}

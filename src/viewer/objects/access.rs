//! How other systems read the objects.

use super::components::{Built, ControlMesh, Fault};
use super::entity_index::EntityIndex;
use crate::document::edit::ObjectId;
use crate::error::Error;
use crate::evaluate::{Evaluator, Figure};
use crate::viewer::document::Document;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

#[derive(SystemParam)]
pub struct Objects<'w, 's> {
    entity_index: Res<'w, EntityIndex>,
    parts: Query<'w, 's, (&'static ControlMesh, Built, Option<&'static Fault>)>,
}

#[derive(Clone, Copy)]
pub struct ObjectState<'a> {
    pub id: ObjectId,
    pub mesh: &'a ControlMesh,
    /// The last one that could be built. A hidden object has none.
    pub figure: Option<&'a Arc<Figure>>,
    /// The same, also of a hidden object whose cage shapes an intersection.
    pub caged: Option<&'a Arc<Figure>>,
    fault: Option<&'a Error>,
}

impl Objects<'_, '_> {
    pub fn get(&self, id: ObjectId) -> Option<ObjectState<'_>> {
        let (mesh, built, fault) = self.parts.get(*self.entity_index.entities.get(&id)?).ok()?;
        let is_shown = !mesh.object.hidden;
        let caged = built.limit_set.filter(|_| mesh.is_needed()).map(|limit_set| &limit_set.0);
        Some(ObjectState {
            id,
            mesh,
            figure: caged.filter(|_| is_shown),
            caged,
            fault: fault.filter(|_| is_shown).map(|fault| &fault.0),
        })
    }

    /// In the scene's order.
    pub fn of<'a>(&'a self, document: &'a Document) -> impl Iterator<Item = ObjectState<'a>> {
        document.ids().iter().filter_map(|&id| self.get(id))
    }

    /// Why the scene cannot be built as it is now.
    pub fn fault(&self, document: &Document) -> Option<Error> {
        let about =
            |(index, state): (usize, ObjectState)| Some(state.fault?.clone().about_object(index, document.ids().len()));
        self.entity_index.fault.clone().or_else(|| self.of(document).enumerate().find_map(about))
    }

    /// An evaluator for a task, which starts from what has been built.
    pub fn to_evaluator(&self, document: &Document) -> Evaluator {
        let stages = |id| Some(self.parts.get(*self.entity_index.entities.get(id)?).ok()?.1.to_stages());
        Evaluator { stages: document.ids().iter().map(|id| stages(id).unwrap_or_default()).collect() }
    }
}

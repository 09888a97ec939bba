//! The system parameter through which other systems read the objects.

use super::components::{BuildError, Built, ControlMesh};
use super::entity_index::EntityIndex;
use crate::base::Error;
use crate::scene::document::ObjectId;
use crate::scene::evaluate::{Evaluator, Figure};
use crate::viewer::Document;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

#[derive(SystemParam)]
pub struct Objects<'w, 's> {
    entity_index: Res<'w, EntityIndex>,
    parts: Query<'w, 's, (&'static ControlMesh, Built, Option<&'static BuildError>)>,
}

#[derive(Clone, Copy)]
pub struct ObjectState<'a> {
    pub id: ObjectId,
    pub mesh: &'a ControlMesh,
    /// The last figure that could be built. A hidden object has none.
    pub figure: Option<&'a Arc<Figure>>,
    /// The figure whose cage can be edited. A hidden object has one if it is an operand of an intersection.
    pub cage_figure: Option<&'a Arc<Figure>>,
    fault: Option<&'a Error>,
}

impl Objects<'_, '_> {
    pub fn get(&self, id: ObjectId) -> Option<ObjectState<'_>> {
        let (mesh, built, fault) = self.parts.get(*self.entity_index.entities.get(&id)?).ok()?;
        let figure = built.limit_set.map(|limit_set| &limit_set.0);
        let cage_figure = if mesh.is_needed() { figure } else { None };
        let (figure, fault) = if mesh.object.hidden { (None, None) } else { (figure, fault.map(|fault| &fault.0)) };
        Some(ObjectState { id, mesh, figure, cage_figure, fault })
    }

    /// Returns the objects in the scene's order.
    pub fn of<'a>(&'a self, document: &'a Document) -> impl Iterator<Item = ObjectState<'a>> {
        document.ids().iter().filter_map(|&id| self.get(id))
    }

    /// Returns the reason why the scene cannot be built as it is now, if there is one.
    pub fn fault(&self, document: &Document) -> Option<Error> {
        let about =
            |(index, state): (usize, ObjectState)| Some(state.fault?.clone().about_object(index, document.ids().len()));
        self.entity_index.fault.clone().or_else(|| self.of(document).enumerate().find_map(about))
    }

    /// Returns an evaluator for a task, seeded with the stages that have been built.
    pub fn to_evaluator(&self, document: &Document) -> Evaluator {
        let stages = |id| Some(self.parts.get(*self.entity_index.entities.get(id)?).ok()?.1.to_stages());
        Evaluator { stages: document.ids().iter().map(|id| stages(id).unwrap_or_default()).collect() }
    }
}

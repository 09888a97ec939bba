//! The system parameter of the panels that edit the scene. A panel that needs more asks Bevy for that beside it.

use crate::output::inspect::valence;
use crate::scene::document::{Edit, Look, MapEdit, ObjectEdit};
use crate::scene::evaluate::Figure;
use crate::scene::objects::{Geometry, Shared};
use crate::viewer::{Change, ControlMesh, Document, ObjectState, Objects, Selection, Waker};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

/// A panel's access to the scene. The document and the objects are only read here, and change through messages.
#[derive(SystemParam)]
pub struct Editor<'w, 's> {
    commands: Commands<'w, 's>,
    pub document: Res<'w, Document>,
    pub objects: Objects<'w, 's>,
    pub selection: ResMut<'w, Selection>,
    pub waker: Res<'w, Waker>,
}

impl Editor<'_, '_> {
    pub fn selected(&self) -> Option<ObjectState<'_>> {
        self.objects.get(self.selection.object?)
    }

    /// The selected object at the playhead. The copy shares its geometry and its points.
    pub fn mesh(&self) -> Option<ControlMesh> {
        self.selected().map(|state| state.mesh.clone())
    }

    /// The selected object's geometry as the document has it, before any track moves it.
    pub fn geometry_at_rest(&self) -> Option<&Shared<Geometry>> {
        Some(&self.document.object(self.selection.object?)?.geometry)
    }

    /// The selected object as last built.
    pub fn figure(&self) -> Option<Arc<Figure>> {
        self.selected()?.figure.cloned()
    }

    /// The valence of the extraordinary vertex that is picked, or that is beside the clicked point.
    pub fn clicked_valence(&self) -> Option<usize> {
        let (figure, points) = (self.figure()?, &self.selection.points);
        match points.first() {
            Some(&point) if points.len() == 1 => valence::of_control_point(&figure, point),
            Some(_) => None,
            None => valence::near(&figure, self.selection.inspected.as_ref()?),
        }
    }

    pub fn look(&self) -> &Look {
        &self.document.scene().look
    }

    pub fn send(&mut self, message: impl Message) {
        self.commands.write_message(message);
        self.waker.wake();
    }

    /// Sends an edit. The window is woken only if the edit changes anything, so a drag held still costs nothing.
    pub fn edit(&mut self, edit: Edit) {
        self.commands.write_message(Change::Edit(edit));
    }

    pub fn edit_selected(&mut self, edit: ObjectEdit) {
        if let Some(object) = self.selection.object {
            self.edit(Edit::Object(object, edit));
        }
    }

    pub fn edit_maps(&mut self, edit: MapEdit) {
        self.edit_selected(ObjectEdit::Maps(self.selection.scope, edit));
    }

    /// Resets the pattern and clears what is picked, because the selected object is about to get other maps.
    pub fn forget_maps(&mut self) {
        self.edit_maps(MapEdit::Forget);
        self.selection.deselect_parts();
    }
}

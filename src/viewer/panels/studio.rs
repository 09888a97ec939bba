//! What every panel works with.

use crate::document::Look;
use crate::document::edit::Edit;
use crate::document::map_edit::MapEdit;
use crate::document::object_edit::ObjectEdit;
use crate::evaluate::Figure;
use crate::viewer::cage::Cage;
use crate::viewer::camera::Viewport;
use crate::viewer::document::{Change, Document};
use crate::viewer::files::autosave::Autosave;
use crate::viewer::files::{Adding, Loading, Question, Recent, Watch};
use crate::viewer::jobs::Job;
use crate::viewer::notices::Notices;
use crate::viewer::objects::{ControlMesh, ObjectState, Objects, Shown};
use crate::viewer::playback::Playhead;
use crate::viewer::selection::Selection;
use crate::viewer::streaming::{ChosenRenderer, Highlighted, OnScreen};
use crate::viewer::waker::Waker;
use crate::viewer::window::takes_dropped_files;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

#[derive(Resource)]
pub struct PanelSettings {
    /// A line for newcomers, until the first edit.
    pub shows_hint: bool,
    pub are_hidden: bool,
    pub offers_dropping: bool,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self { shows_hint: false, are_hidden: false, offers_dropping: takes_dropped_files() }
    }
}

/// The document and the objects are only read here. They change through messages.
#[derive(SystemParam)]
pub struct Studio<'w, 's> {
    commands: Commands<'w, 's>,
    pub document: Res<'w, Document>,
    pub objects: Objects<'w, 's>,
    pub shown: Res<'w, Shown>,
    pub cage: Res<'w, Cage>,
    pub screen: Res<'w, OnScreen>,
    pub settings: Res<'w, PanelSettings>,
    pub recent: Res<'w, Recent>,
    pub question: Res<'w, Question>,
    pub watch: Res<'w, Watch>,
    pub jobs: Query<'w, 's, &'static Job>,
    pub additions: Query<'w, 's, &'static Adding>,
    pub waker: Res<'w, Waker>,
    pub selection: ResMut<'w, Selection>,
    pub viewport: ResMut<'w, Viewport>,
    pub playhead: ResMut<'w, Playhead>,
    pub renderer: ResMut<'w, ChosenRenderer>,
    pub highlighted: ResMut<'w, Highlighted>,
    pub notices: ResMut<'w, Notices>,
    pub loading: ResMut<'w, Loading>,
    pub autosave: Option<ResMut<'w, Autosave>>,
}

impl Studio<'_, '_> {
    pub fn selected(&self) -> Option<ObjectState<'_>> {
        self.objects.get(self.selection.object?)
    }

    /// The selected object at the playhead. The copy shares its geometry and its points.
    pub fn mesh(&self) -> Option<ControlMesh> {
        self.selected().map(|state| state.mesh.clone())
    }

    /// The selected object as last built.
    pub fn figure(&self) -> Option<Arc<Figure>> {
        self.selected()?.figure.cloned()
    }

    pub fn look(&self) -> &Look {
        &self.document.scene().look
    }

    pub fn send(&mut self, message: impl Message) {
        self.commands.write_message(message);
        self.waker.wake();
    }

    /// It wakes the window only if it changes anything, so a drag that is held still costs nothing.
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

    /// For when the selected object is about to have other maps than before.
    pub fn forget_maps(&mut self) {
        self.edit_maps(MapEdit::Forget);
        self.selection.let_go();
    }

    pub fn end_gesture(&mut self) {
        self.commands.write_message(Change::EndGesture);
    }
}

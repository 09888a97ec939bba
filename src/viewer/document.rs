//! The open scene without its animation applied, and the one system that edits it and keeps its history.
//!
//! Panels and keys send typed edits as messages, and an edit of an animated property becomes a key. The scene at the
//! playhead is derived from the document, and is never written back.

use crate::model::io::extension;
use crate::scene::document::{Edit, History, Input, NamedScene, ObjectId, Scene};
use crate::scene::objects::types::mesh::MeshObject;
use crate::scene::objects::{Geometry, Object};
use crate::viewer::{Notices, Phase, Playhead, Waker};
use bevy::prelude::*;
use std::path::{Path, PathBuf};

pub fn plugin(app: &mut App) {
    let nothing = Input::new(Scene::of(Vec::new()), "", None);
    app.insert_resource(Document::new(nothing, Revision::default()))
        .add_message::<Change>()
        .add_systems(Update, advance_playhead.in_set(Phase::Receive))
        .add_systems(PostUpdate, apply.in_set(Phase::Edit));
}

#[derive(Message, Debug, Clone)]
pub enum Change {
    /// One edit of a gesture, such as a drag or some typing. A whole gesture is one step of undo.
    Edit(Edit),
    EndGesture,
    /// An edit that is a step of undo by itself.
    Step(Edit),
    Undo,
    Redo,
}

/// Tells whether a result that took some time is still about the present state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Revision {
    /// Counts the scenes that have been opened.
    pub opening: u64,
    /// Counts the changes to the open scene.
    pub changes: u64,
}

#[derive(Resource)]
pub struct Document {
    history: History,
    /// The path, or the name of a built-in scene.
    name: PathBuf,
    /// The text of the scene file, as last read or written.
    typed: Option<String>,
    /// The scene as it was opened or last saved, or `None` if it was restored from a backup.
    saved: Option<Scene>,
    revision: Revision,
}

impl Document {
    fn new(Input { scene, name, typed, .. }: Input, revision: Revision) -> Self {
        Self { saved: Some(scene.clone()), history: History::new(NamedScene::new(scene)), name, typed, revision }
    }

    /// Starts over with another input.
    pub fn open(&mut self, input: Input, is_saved: bool) {
        *self = Self::new(input, Revision { opening: self.revision.opening + 1, changes: 0 });
        if !is_saved {
            self.saved = None;
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.history.present().scene
    }

    /// Returns the ids of the scene's objects, in order.
    pub fn ids(&self) -> &[ObjectId] {
        &self.history.present().ids
    }

    pub fn index_of(&self, id: ObjectId) -> Option<usize> {
        self.history.present().index_of(id)
    }

    /// Returns an object without its animation applied.
    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        Some(&self.scene().objects[self.index_of(id)?])
    }

    /// Returns the object if it is a mesh, without its animation applied.
    pub fn mesh(&self, id: ObjectId) -> Option<&MeshObject> {
        match &*self.object(id)?.geometry {
            Geometry::MeshObject(mesh) => Some(mesh),
            _ => None,
        }
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn typed(&self) -> Option<&str> {
        self.typed.as_deref()
    }

    /// Returns a copy for a task. The copy shares the geometry.
    pub fn to_input(&self) -> Input {
        Input::new(self.scene().clone(), &self.name, self.typed.clone())
    }

    /// Returns the scene file that Save writes to. A data file or a built-in scene has none.
    pub fn path(&self) -> Option<&Path> {
        Some(self.name()).filter(|name| self.typed.is_some() && extension(name) == "toml")
    }

    /// Returns a name for the window's title and for new files.
    pub fn stem(&self) -> String {
        self.name.file_stem().map_or("untitled".into(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.scene())
    }

    /// Whether leaving would lose more than a few switches on something that was only being looked at.
    pub fn holds_work(&self) -> bool {
        let now = self.scene();
        let is_reshaped = |saved: &Scene| {
            let [before, after] = [saved, now]
                .map(|scene| scene.objects.iter().map(|object| (&object.geometry, &object.patterns.regions)));
            saved.timeline != now.timeline || !before.eq(after)
        };
        self.is_unsaved() && (self.path().is_some() || self.saved.as_ref().is_none_or(is_reshaped))
    }

    /// Records what the scene file holds now. The document may have been edited since that was read or written.
    pub fn note_file(&mut self, file: Input) {
        self.name = file.name;
        self.typed = file.typed;
        self.saved = Some(file.scene);
        self.revision.changes += 1;
    }
}

/// Applies the edits. Other systems see the document as changed only when its scene has changed.
fn apply(
    mut changes: MessageReader<Change>,
    mut document: ResMut<Document>,
    mut notices: ResMut<Notices>,
    playhead: Res<Playhead>,
    waker: Res<Waker>,
) {
    for change in changes.read() {
        let history = &mut document.bypass_change_detection().history;
        let has_changed = match change {
            Change::Edit(edit) => history.apply(edit.clone(), playhead.time),
            Change::EndGesture => {
                history.end_gesture();
                Ok(false)
            }
            Change::Step(edit) => {
                history.end_gesture();
                let has_changed = history.apply(edit.clone(), playhead.time);
                history.end_gesture();
                has_changed
            }
            Change::Undo => Ok(history.undo()),
            Change::Redo => Ok(history.redo()),
        };
        match has_changed {
            Ok(false) => continue,
            Ok(true) => document.revision.changes += 1,
            Err(error) => notices.fail(error),
        }
        waker.wake();
    }
}

fn advance_playhead(mut playhead: ResMut<Playhead>, document: Res<Document>, waker: Res<Waker>) {
    let seconds = document.scene().timeline.seconds;
    if playhead.is_playing() || playhead.time > seconds {
        playhead.advance(seconds);
        waker.wake();
    }
}

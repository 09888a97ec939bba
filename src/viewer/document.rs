//! The open scene and its history.

use crate::error::Result;
use crate::io::write::atomic;
use crate::scene::input::Input;
use crate::scene::{Camera, Scene};
use bevy::prelude::*;
use std::path::{Path, PathBuf};

const MOST_UNDO_STEPS: usize = 200;

pub fn plugin(app: &mut App) {
    app.insert_resource(Document::new(Input { scene: Scene::of(Vec::new()), name: PathBuf::new(), typed: None }));
}

#[derive(Resource)]
pub struct Document {
    input: Input,
    /// The scene as it was opened or last saved. `None` if it was never in a file in this state.
    saved: Option<Scene>,
    past: Vec<Scene>,
    future: Vec<Scene>,
    /// While a drag or some typing goes on, its changes make one step.
    in_gesture: bool,
    /// Grows with every change.
    revision: u64,
}

impl Document {
    pub fn new(input: Input) -> Self {
        Self {
            saved: Some(input.scene.clone()),
            input,
            past: Vec::new(),
            future: Vec::new(),
            in_gesture: false,
            revision: 0,
        }
    }

    /// Starts over with another input.
    pub fn replace(&mut self, input: Input, is_saved: bool) {
        *self = Self { revision: self.revision + 1, ..Self::new(input) };
        self.saved.take_if(|_| !is_saved);
    }

    pub fn scene(&self) -> &Scene {
        &self.input.scene
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The scene file that Save writes to. A data file or a built-in scene has none.
    pub fn path(&self) -> Option<&Path> {
        Some(self.input.name.as_path())
            .filter(|name| self.input.typed.is_some() && crate::io::extension(name) == "toml")
    }

    /// A name for the window's title and for new files.
    pub fn stem(&self) -> String {
        self.input.name.file_stem().map_or("untitled".into(), |stem| stem.to_string_lossy().into_owned())
    }

    /// Not called `is_changed`, which on a Bevy resource would silently be another method.
    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.scene())
    }

    /// Whether leaving would lose more than a few switches on something that was only being looked at.
    pub fn holds_work(&self) -> bool {
        let shaped = |saved: &Scene| {
            saved.timeline != self.scene().timeline
                || !saved.objects.iter().map(|object| &object.geometry).eq(self
                    .scene()
                    .objects
                    .iter()
                    .map(|object| &object.geometry))
        };
        self.is_unsaved() && (self.path().is_some() || self.saved.as_ref().is_none_or(shaped))
    }

    pub fn change(&mut self, edit: impl FnOnce(&mut Scene)) {
        let before = self.scene().clone();
        edit(&mut self.input.scene);
        if before == *self.scene() {
            return;
        }
        if !std::mem::replace(&mut self.in_gesture, true) {
            self.past.drain(..self.past.len().saturating_sub(MOST_UNDO_STEPS - 1));
            self.past.push(before);
        }
        self.future.clear();
        self.revision += 1;
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.future.extend(self.past.pop().map(|scene| std::mem::replace(&mut self.input.scene, scene)));
        (self.in_gesture, self.revision) = (false, self.revision + 1);
    }

    pub fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|scene| std::mem::replace(&mut self.input.scene, scene)));
        (self.in_gesture, self.revision) = (false, self.revision + 1);
    }

    /// Takes over what is now on disk. Whatever it replaces can be had back by undoing.
    pub fn reload(&mut self, input: Input) {
        let is_saved = input.typed != self.input.typed || !self.is_unsaved();
        self.end_gesture();
        self.change(|scene| *scene = input.scene);
        self.end_gesture();
        self.input.typed = input.typed;
        if is_saved {
            self.saved = Some(self.scene().clone());
        }
    }

    pub fn save(&mut self, path: &Path, camera: Camera) -> Result<()> {
        atomic::keep_inputs(path, self.scene().files().iter().map(PathBuf::as_path))?;
        let mut scene = self.scene().clone();
        scene.camera = camera;
        let text = scene.save(path, self.input.typed.as_deref())?;
        (self.input.name, self.input.typed, self.saved) = (path.to_owned(), Some(text), Some(self.scene().clone()));
        self.revision += 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn document() -> Document {
        Document::new(Input::open(Path::new("bicubic")).unwrap())
    }

    #[test]
    fn a_gesture_is_one_step_of_history() {
        let mut document = document();
        for depth in [1.0, 2.0, 3.0] {
            document.change(|scene| scene.objects[0].depth = Some(depth));
        }
        document.end_gesture();
        document.change(|scene| scene.objects[0].toggle(2));
        document.undo();
        assert_eq!((document.scene().objects[0].depth, document.scene().objects[0].off.len()), (Some(3.0), 0));
        document.undo();
        assert!(!document.is_unsaved() && !document.can_undo());
        document.redo();
        document.redo();
        assert_eq!(document.scene().objects[0].off, [2]);
    }

    #[test]
    fn switches_on_a_built_in_scene_are_not_work_but_moved_points_are() {
        let mut document = document();
        document.change(|scene| scene.objects[0].toggle(1));
        assert!(document.is_unsaved() && !document.holds_work());
        document.change(|scene| {
            let geometry = &mut scene.objects[0].geometry;
            geometry.set_control_points(geometry.control_points().unwrap().iter().map(|p| p * 2.0).collect()).unwrap();
        });
        assert!(document.holds_work());
    }
}

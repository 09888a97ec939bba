//! Saves the scene in the background, one save after the other.

use super::state::Recent;
use crate::document::Camera;
use crate::document::input::Input;
use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::io::write::atomic::keep_inputs;
use crate::viewer::camera::Viewport;
use crate::viewer::dialog::Dialog;
use crate::viewer::document::Document;
use crate::viewer::errand::{Errand, Lane, finished};
use crate::viewer::notices::{Notices, Tone};
use crate::viewer::objects::Objects;
use crate::viewer::waker::Waker;
use bevy::prelude::*;
use std::collections::VecDeque;
use std::path::PathBuf;

#[derive(Message, Debug, Clone)]
pub enum Save {
    /// To the scene's own file. Without one, a name is asked for.
    Again,
    As(PathBuf),
}

#[derive(Resource, Default)]
pub struct Saving {
    waiting: VecDeque<Save>,
    /// It gives what the file holds afterwards.
    errand: Option<Errand<Input>>,
}

impl Saving {
    pub fn is_busy(&self) -> bool {
        self.errand.is_some() || !self.waiting.is_empty()
    }

    pub fn ask(&mut self, save: Save) {
        self.waiting.push_back(save);
    }
}

pub fn save(
    (mut requests, mut dialogs): (MessageReader<Save>, MessageWriter<Dialog>),
    (mut saving, mut document, mut recent, mut notices): (
        ResMut<Saving>,
        ResMut<Document>,
        ResMut<Recent>,
        ResMut<Notices>,
    ),
    (viewport, waker): (Res<Viewport>, Res<Waker>),
    objects: Objects,
) {
    saving.waiting.extend(requests.read().cloned());
    if let Some(file) = finished(&mut saving.errand).and_then(|outcome| notices.report(outcome)) {
        recent.remember(&file.name);
        notices.say(Tone::Plain, format_args!("Saved {}", file.name.display()));
        document.note_file(file);
    }
    if saving.errand.is_some() {
        return;
    }
    let path = match saving.waiting.pop_front() {
        None => return,
        Some(Save::As(path)) => Some(path),
        Some(Save::Again) => document.path().map(PathBuf::from),
    };
    waker.wake();
    let Some(path) = path else {
        dialogs.write(Dialog::SaveAs);
        return;
    };
    let (input, camera) = (document.to_input(), viewport.to_save(document.scene()));
    let evaluator = objects.to_evaluator(&document);
    saving.errand = Some(Errand::start(Lane::Own, &waker, move |_| write(input, camera, path, evaluator)));
}

/// The camera goes into the file, but is no part of the document: turning the view is not an edit.
fn write(input: Input, camera: Camera, path: PathBuf, mut evaluator: Evaluator) -> Result<Input> {
    keep_inputs(&path, input.scene.files().iter().map(PathBuf::as_path))?;
    let mut scene = input.scene.clone();
    scene.camera = camera;
    evaluator
        .snapshot(&scene, 0.0)
        .map_err(|error| error.within("Not saved, because the scene would not open again"))?;
    let text = scene.save(&path, input.typed.as_deref())?;
    Ok(Input::new(input.scene, path, Some(text)))
}

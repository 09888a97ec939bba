//! Saves the scene in the background, one save after the other.

use super::state::Recent;
use crate::base::Result;
use crate::model::io::write::atomic::keep_inputs;
use crate::scene::document::{Camera, Input};
use crate::scene::evaluate::Evaluator;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Dialog, Document, Notices, Objects, Tone, Viewport, Waker};
use bevy::prelude::*;
use std::collections::VecDeque;
use std::path::PathBuf;

#[derive(Message, Debug, Clone)]
pub enum Save {
    /// Saves to the scene's own file. If there is none, or another program has changed it, a name is asked for.
    Again,
    As(PathBuf),
}

#[derive(Resource, Default)]
pub struct Saving {
    pub waiting: VecDeque<Save>,
    task: Option<BackgroundTask<Saved>>,
}

enum Saved {
    /// The file was written, and holds this now.
    Written(Box<Input>),
    /// The file has changed on disk since the scene was read from it, and was left as it is.
    Withheld(PathBuf),
}

impl Saving {
    pub fn is_busy(&self) -> bool {
        self.task.is_some() || !self.waiting.is_empty()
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
    match finished(&mut saving.task).and_then(|outcome| notices.report(outcome)) {
        Some(Saved::Written(file)) => {
            recent.remember(&file.name);
            notices.say(Tone::Plain, format_args!("Saved {}", file.name.display()));
            document.note_file(*file);
        }
        Some(Saved::Withheld(path)) => {
            let advice = "Save under another name, or choose the same one to replace it.";
            notices.say(Tone::Warning, format_args!("Not saved: {} has changed on disk. {advice}", path.display()));
            dialogs.write(Dialog::SaveAs);
        }
        None => {}
    }
    if saving.task.is_some() {
        return;
    }
    let Some(request) = saving.waiting.pop_front() else { return };
    waker.wake();
    let (path, may_replace) = match request {
        Save::As(path) => (Some(path), true),
        Save::Again => (document.path().map(PathBuf::from), false),
    };
    let Some(path) = path else {
        dialogs.write(Dialog::SaveAs);
        return;
    };
    let (input, camera) = (document.to_input(), viewport.to_save(document.scene()));
    let evaluator = objects.to_evaluator(&document);
    saving.task = Some(BackgroundTask::start(Pool::OwnThread, &waker, move |_| {
        if !may_replace && input.has_changed_on_disk() {
            return Ok(Saved::Withheld(path));
        }
        write(input, camera, path, evaluator).map(|file| Saved::Written(Box::new(file)))
    }));
}

/// The camera goes into the file, but is no part of the document: turning the view is not an edit.
fn write(input: Input, camera: Camera, path: PathBuf, mut evaluator: Evaluator) -> Result<Input> {
    keep_inputs(&path, input.scene.files_with_textures().iter().map(PathBuf::as_path))?;
    let mut scene = input.scene.clone();
    scene.camera = camera;
    evaluator
        .snapshot(&scene, 0.0)
        .map_err(|error| error.within("Not saved, because the scene would not open again"))?;
    let text = scene.save(&path, input.typed.as_deref())?;
    Ok(Input::new(input.scene, path, Some(text)))
}

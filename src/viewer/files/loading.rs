//! Reads a scene in the background, and puts it in the place of the open one.

use super::autosave::Autosave;
use super::origin::{Origin, Prepared};
use super::state::Recent;
use crate::base::Result;
use crate::viewer::{
    BackgroundTask, Document, Notices, Playhead, Pool, Prebuilt, Revision, TaskProgress, Viewport, Waker,
};
use bevy::prelude::*;

#[derive(Message)]
pub struct SceneOpened {
    pub is_for_tour: bool,
}

#[derive(Resource, Default)]
pub struct Loading {
    underway: Option<Underway>,
    /// A scene that is about to replace the open one.
    arriving: Option<Prepared>,
}

struct Underway {
    title: String,
    task: BackgroundTask<Prepared>,
    /// The revision of the open scene that the user has agreed to leave.
    given_up: Revision,
}

impl Loading {
    /// Starts a load, in place of any that is under way.
    pub(super) fn start(&mut self, origin: Origin, given_up: Revision, waker: &Waker) {
        let title = format!("Opening {}", origin.title());
        let task =
            BackgroundTask::watched(Pool::Background, waker, async move |progress| origin.prepare(progress).await);
        self.underway = Some(Underway { title, task, given_up });
    }

    /// Returns the result of a load that has ended, and the revision that was given up for it.
    pub(super) fn finished(&mut self) -> Option<(Result<Prepared>, Revision)> {
        let outcome = self.underway.as_ref()?.task.outcome()?;
        Some((outcome, self.underway.take()?.given_up))
    }

    pub fn begin_with(&mut self, prepared: Prepared) {
        self.arriving = Some(prepared);
    }

    pub fn status(&self) -> Option<(&str, Option<TaskProgress>)> {
        self.underway.as_ref().map(|underway| (underway.title.as_str(), underway.task.progress()))
    }

    pub fn cancel(&mut self) {
        self.underway = None;
    }
}

pub fn adopt(
    (mut loading, mut document, mut prebuilt, mut recent): (
        ResMut<Loading>,
        ResMut<Document>,
        ResMut<Prebuilt>,
        ResMut<Recent>,
    ),
    (mut viewport, mut playhead, mut notices): (ResMut<Viewport>, ResMut<Playhead>, ResMut<Notices>),
    autosave: Option<ResMut<Autosave>>,
    mut openings: MessageWriter<SceneOpened>,
    waker: Res<Waker>,
) {
    let Some(Prepared { input, evaluator, framed, warnings, backup, is_for_tour }) = loading.arriving.take() else {
        return;
    };
    recent.remember(&input.name);
    viewport.set_framing(input.scene.camera, framed);
    notices.shown = None;
    notices.warn(&warnings);
    prebuilt.0 = evaluator.stages;
    *playhead = Playhead::default();
    document.open(input, backup.is_none());
    openings.write(SceneOpened { is_for_tour });
    if let Some((mut autosave, backup)) = autosave.zip(backup) {
        autosave.take_over(backup);
    }
    waker.wake();
}

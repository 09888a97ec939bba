//! The solid that the Export dialog would write, which the view shows in place of the objects.

use super::platform;
use crate::base::Result;
use crate::scene::document::Look;
use crate::scene::evaluate::{Figure, Snapshot};
use crate::viewer::task::{BackgroundTask, Pool, TaskProgress, finished};
use crate::viewer::work::{MadeSolid, SolidRequest};
use crate::viewer::{Document, Phase, Waker};
use bevy::prelude::*;
use std::sync::Arc;

/// The least ambient occlusion in a preview, since nothing else tells flat faces of one colour apart.
const MIN_OCCLUSION: f64 = 0.6;

pub fn plugin(app: &mut App) {
    app.init_resource::<SolidPreview>()
        .add_systems(Update, finish.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

#[derive(Resource, Default)]
pub struct SolidPreview {
    /// The solid that the Export dialog asks for.
    pub wanted: Option<SolidRequest>,
    started: Option<SolidRequest>,
    task: Option<BackgroundTask<MadeSolid>>,
    /// The last solid that was made. It stays until the next is ready.
    pub made: Option<Result<ShownSolid>>,
}

pub struct ShownSolid {
    pub snapshot: Arc<Snapshot>,
    pub summary: String,
    pub warnings: Vec<String>,
}

impl SolidPreview {
    pub fn snapshot(&self) -> Option<&Arc<Snapshot>> {
        Some(&self.made.as_ref()?.as_ref().ok()?.snapshot)
    }

    /// Returns the share that is done, while a solid is being made.
    pub fn progress(&self) -> Option<f64> {
        match &self.task {
            Some(task) => Some(task.progress().map_or(0.0, |TaskProgress { share, .. }| share)),
            None if self.wanted != self.started => Some(0.0),
            None => None,
        }
    }
}

fn start(mut preview: ResMut<SolidPreview>, document: Res<Document>, waker: Res<Waker>) {
    if preview.wanted == preview.started {
        return;
    }
    preview.started = preview.wanted;
    preview.task = preview.wanted.map(|request| {
        let scene = document.scene().clone();
        BackgroundTask::watched(Pool::OwnThread, &waker, async move |monitor| {
            platform::solid(&scene, request, monitor).await
        })
    });
    if preview.wanted.is_none() {
        preview.made = None;
    }
    waker.wake();
}

fn finish(mut preview: ResMut<SolidPreview>, document: Res<Document>) {
    let (Some(outcome), scene) = (finished(&mut preview.task), document.scene()) else { return };
    preview.made = Some(outcome.map(|MadeSolid { triangles, summary, warnings }| {
        let figure = scene.objects.first().map(|object| Arc::new(Figure::of_triangles(object, triangles)));
        let look = Look { occlusion: scene.look.occlusion.max(MIN_OCCLUSION), ..scene.look.clone() };
        ShownSolid { snapshot: Arc::new(Snapshot::new(vec![figure], look, scene.camera)), summary, warnings }
    }));
}

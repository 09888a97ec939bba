//! Long work with a progress bar and a way to cancel: stills, videos, exports and fits. Each job is an entity.

use super::platform;
use crate::base::platform::BEING_WRITTEN;
use crate::base::{Error, ProgressMonitor, Result, counted};
use crate::scene::document::{Edit, Input, ObjectEdit, ObjectId};
use crate::scene::objects::types::mesh::MeshObject;
use crate::scene::objects::{Geometry, ObjectType};
use crate::viewer::work::{Work, WriteRequest, Written};
use crate::viewer::{
    BackgroundTask, Change, ChosenRenderer, Document, Notices, Phase, Pool, Reframe, Selection, TaskProgress, Tone,
    Waker,
};
use bevy::prelude::*;
use std::path::PathBuf;

pub fn plugin(app: &mut App) {
    app.add_message::<JobRequest>()
        .add_systems(Update, finish.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

#[derive(Message, Clone)]
pub enum JobRequest {
    Write {
        input: Box<Input>,
        work: Work,
        path: PathBuf,
    },
    /// Gives a mesh object the fit that `wanted`, a copy of it, asks for.
    Fit {
        object: ObjectId,
        wanted: Box<MeshObject>,
    },
}

#[derive(Component)]
pub struct Job {
    /// What the job is doing, such as "Writing a.mp4".
    pub title: String,
    /// The object that the job fits a cage for.
    pub fits: Option<ObjectId>,
    /// The file or folder that the job writes.
    pub writes: Option<PathBuf>,
    task: BackgroundTask<Outcome>,
}

impl Job {
    pub fn progress(&self) -> Option<TaskProgress> {
        self.task.progress()
    }

    pub fn cancel(&self) {
        self.task.cancel();
    }
}

struct Outcome {
    summary: String,
    warnings: Vec<String>,
    fitted: Option<MeshObject>,
}

fn start(
    mut commands: Commands,
    mut requests: MessageReader<JobRequest>,
    renderer: Res<ChosenRenderer>,
    (jobs, mut notices): (Query<&Job>, ResMut<Notices>),
    waker: Res<Waker>,
) {
    let renderer = renderer.active();
    // A job that is spawned here is not in the query until the next frame.
    let mut taken: Vec<PathBuf> = jobs.iter().filter_map(|job| job.writes.clone()).collect();
    for request in requests.read().cloned() {
        match request {
            JobRequest::Write { input, work, path } => {
                // A file has a lock of its own, but the frames of a folder may come from several writers.
                let absolute = std::path::absolute(&path).unwrap_or(path.clone());
                if taken.contains(&absolute) {
                    notices.fail(Error::new(BEING_WRITTEN).in_file(path));
                    continue;
                }
                taken.push(absolute.clone());
                let title = format!("Writing {}", path.file_name().unwrap_or_default().display());
                let task = BackgroundTask::watched(Pool::OwnThread, &waker, async move |monitor| {
                    write(&input, &WriteRequest { work, path, renderer }, monitor).await
                });
                commands.spawn(Job { title, fits: None, writes: Some(absolute), task });
            }
            JobRequest::Fit { object, wanted } => {
                let task =
                    BackgroundTask::watched(Pool::OwnThread, &waker, async move |monitor| fit(*wanted, monitor).await);
                commands.spawn(Job { title: "Fitting a cage".into(), fits: Some(object), writes: None, task });
            }
        }
        waker.wake();
    }
}

async fn write(input: &Input, request: &WriteRequest, monitor: ProgressMonitor<'_>) -> Result<Outcome> {
    let Written { content, warnings } = platform::write(input, request, monitor).await?;
    Ok(Outcome { summary: format!("Wrote {content} to {}", request.path.display()), warnings, fitted: None })
}

async fn fit(mesh: MeshObject, monitor: ProgressMonitor<'_>) -> Result<Outcome> {
    let mesh = platform::fit(mesh, monitor).await?;
    let faces = counted(mesh.fitted().map_or(0, |cage| cage.faces.len()), "face", "faces");
    let detail = mesh.detail.filter(|&levels| levels > 0).map(|levels| counted(levels, "level", "levels"));
    let detail = detail.map(|levels| format!(" and {levels} of detail")).unwrap_or_default();
    let skin = if mesh.wrap == Some(true) { " to the outer skin" } else { "" };
    Ok(Outcome {
        summary: format!("Fitted a cage of {faces}{detail}{skin}"),
        warnings: mesh.structure()?.warnings.sentences(),
        fitted: Some(mesh),
    })
}

fn finish(
    mut commands: Commands,
    jobs: Query<(Entity, &Job)>,
    document: Res<Document>,
    mut selection: ResMut<Selection>,
    mut notices: ResMut<Notices>,
) {
    for (entity, job) in &jobs {
        if job.fits.is_some_and(|object| document.index_of(object).is_none()) {
            job.cancel();
        }
        let Some(outcome) = job.task.outcome() else { continue };
        commands.entity(entity).despawn();
        match outcome {
            Ok(Outcome { summary, warnings, fitted }) => {
                let tone = if warnings.is_empty() { Tone::Plain } else { Tone::Warning };
                notices.say(tone, [vec![summary], warnings].concat().join("; "));
                let Some((object, fitted)) = job.fits.zip(fitted) else { continue };
                let Some(present) = document.mesh(object) else { continue };
                // Only the fit is taken, so other edits that were made meanwhile stay.
                let geometry = Geometry::MeshObject(present.with_the_fit_of(fitted));
                commands.write_message(Change::Step(Edit::Object(object, ObjectEdit::Rule(Box::new(geometry)))));
                commands.write_message(Reframe::IfUnmoved);
                selection.deselect_parts();
            }
            Err(_) if job.task.is_cancelled() => notices.say(Tone::Plain, format_args!("{} was cancelled", job.title)),
            Err(error) => notices.fail(error),
        }
    }
}

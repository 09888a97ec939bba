//! Builds the stages of each object whose control mesh has changed, with the functions that the
//! command line calls.

use super::components::{BuildError, Built, ControlMesh};
use crate::scene::evaluate::Stages;
use crate::scene::objects::Object;
use crate::viewer::Waker;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use bevy::prelude::*;

/// An object has one task at a time, and the next takes whatever state is newest by then.
#[derive(Component, Default)]
pub struct Evaluation {
    task: Option<BackgroundTask<Stages>>,
    is_behind: bool,
}

/// Stages that were built while a file was read. The next objects to change take those that match them.
#[derive(Resource, Default)]
pub struct Prebuilt(pub Vec<Stages>);

fn is_built(stages: &Stages, object: &Object) -> bool {
    stages.figure.as_ref().is_some_and(|figure| figure.is_of(object))
}

pub fn start(
    mut commands: Commands,
    mut objects: Query<(Entity, Ref<ControlMesh>, &mut Evaluation, Built)>,
    mut prebuilt: ResMut<Prebuilt>,
    waker: Res<Waker>,
) {
    let mut has_started = false;
    for (entity, mesh, mut evaluation, built) in &mut objects {
        evaluation.is_behind |= mesh.is_changed();
        if !evaluation.is_behind || evaluation.task.is_some() || !mesh.is_needed() {
            continue;
        }
        evaluation.is_behind = false;
        has_started = true;
        let mut stages = built.to_stages();
        if let Some(ready) = prebuilt.0.iter().chain([&stages]).find(|stages| is_built(stages, &mesh.object)) {
            built.update(&mut commands.entity(entity), ready.clone());
            continue;
        }
        let object = mesh.object.clone();
        evaluation.task = Some(BackgroundTask::start(Pool::Picture, &waker, move |_| {
            // The dimension is cached here, since box counting is too slow for the status line to do.
            if let Some(attractor) = stages.update(&object)?.attractor() {
                attractor.dimension();
            }
            Ok(stages)
        }));
    }
    if has_started {
        prebuilt.0.clear();
    }
}

pub fn receive(mut commands: Commands, mut objects: Query<(Entity, &mut Evaluation, Built)>) {
    for (entity, mut evaluation, built) in &mut objects {
        match finished(&mut evaluation.task) {
            Some(Ok(stages)) => built.update(&mut commands.entity(entity), stages),
            Some(Err(error)) => _ = commands.entity(entity).insert(BuildError(error)),
            None => {}
        }
    }
}

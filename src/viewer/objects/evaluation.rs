//! Builds the stages of each object whose control mesh has changed, with the functions that the
//! command line calls.

use super::components::{BuildError, Built, BuiltItem, ControlMesh};
use crate::attractor::ifs::analysis::dimension::Method;
use crate::base::Result;
use crate::scene::evaluate::Stages;
use crate::scene::objects::Object;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Debounce, Waker};
use bevy::prelude::*;
use std::time::Duration;

/// A shape of no more points than this is moved within the frame.
const MOST_QUICK_POINTS: usize = 60_000;
/// An intersection that changes again within this time is only sketched, until it has stood still for as long.
const SETTLE_TIME: Duration = Duration::from_millis(250);

/// An object has one task at a time, and the next takes whatever state is newest by then.
#[derive(Component, Default)]
pub struct Evaluation {
    task: Option<BackgroundTask<Stages>>,
    is_behind: bool,
    /// Whether it has changed within the time that `rest` waits for.
    is_moving: bool,
    rest: Debounce,
}

/// Stages that were built while a file was read. The next objects to change take those that match them.
#[derive(Resource, Default)]
pub struct Prebuilt(pub Vec<Stages>);

fn is_built(stages: &Stages, object: &Object) -> bool {
    stages.figure.as_ref().is_some_and(|figure| figure.is_of(object) && !figure.is_sketch())
}

/// Whether an object differs from what is built only in its points, and is quick to build. It then follows a drag in
/// the same frame.
fn is_quick_move(stages: &Stages, object: &Object) -> bool {
    let Some((figure, attractor)) = stages.figure.as_ref().and_then(|own| Some((own, own.with_own_maps()?))) else {
        return false;
    };
    attractor.shape.base().points.len() <= MOST_QUICK_POINTS
        && figure.is_of(&Object { geometry: figure.object.geometry.clone(), ..object.clone() })
        && attractor.dimension().is_none_or(|dimension| dimension.method != Method::Estimate)
        && figure.structure.serves(object)
}

fn build(mut stages: Stages, object: &Object, is_in_haste: bool) -> Result<Stages> {
    let figure = if is_in_haste { stages.update_in_haste(object)? } else { stages.update(object)? };
    // The dimension is cached here, since box counting is too slow for the status line to do.
    if let Some(attractor) = figure.attractor() {
        attractor.dimension();
    }
    Ok(stages)
}

fn take(commands: &mut EntityCommands, built: &BuiltItem, outcome: Result<Stages>) {
    match outcome {
        Ok(stages) => built.update(commands, stages),
        Err(error) => _ = commands.insert(BuildError(error)),
    }
}

pub fn start(
    mut commands: Commands,
    mut objects: Query<(Entity, Ref<ControlMesh>, &mut Evaluation, Built)>,
    mut prebuilt: ResMut<Prebuilt>,
    waker: Res<Waker>,
) {
    let mut has_started = false;
    for (entity, mesh, mut evaluation, built) in &mut objects {
        let was_moving = evaluation.is_moving;
        if mesh.is_changed() && mesh.object.operands.is_some() && built.limit_set.is_some() {
            evaluation.is_moving = true;
            evaluation.rest.restart(SETTLE_TIME);
        }
        if evaluation.rest.poll(&waker) {
            (evaluation.is_moving, evaluation.is_behind) = (false, true);
        }
        let is_in_haste = was_moving && evaluation.is_moving;
        evaluation.is_behind |= mesh.is_changed();
        if !evaluation.is_behind || evaluation.task.is_some() || !mesh.is_needed() {
            continue;
        }
        evaluation.is_behind = false;
        has_started = true;
        let stages = built.to_stages();
        if let Some(ready) = prebuilt.0.iter().chain([&stages]).find(|stages| is_built(stages, &mesh.object)) {
            built.update(&mut commands.entity(entity), ready.clone());
            continue;
        }
        if is_quick_move(&stages, &mesh.object) {
            take(&mut commands.entity(entity), &built, build(stages, &mesh.object, false));
            continue;
        }
        let object = mesh.object.clone();
        evaluation.task =
            Some(BackgroundTask::start(Pool::Picture, &waker, move |_| build(stages, &object, is_in_haste)));
    }
    if has_started {
        prebuilt.0.clear();
    }
}

pub fn receive(mut commands: Commands, mut objects: Query<(Entity, &mut Evaluation, Built)>) {
    for (entity, mut evaluation, built) in &mut objects {
        if let Some(outcome) = finished(&mut evaluation.task) {
            take(&mut commands.entity(entity), &built, outcome);
        }
    }
}

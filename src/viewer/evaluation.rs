//! Evaluates the scene off the main thread whenever it or the time changes, and keeps one entity per
//! control mesh.

use super::Stage;
use super::document::Document;
use super::playback::Playhead;
use super::worker::{Waker, Worker, lock};
use crate::error::{Error, Result};
use crate::ifs::Point;
use crate::scene::timeline::Property;
use crate::scene::{Evaluator, Frame, Scene};
use bevy::prelude::*;
use std::sync::{Arc, Mutex};

pub fn plugin(app: &mut App) {
    app.init_resource::<Evaluated>()
        .init_resource::<Evaluation>()
        .add_systems(Update, (receive, pose).chain().in_set(Stage::Receive).after(super::files::receive))
        .add_systems(PostUpdate, pose.in_set(Stage::Request));
}

/// An object's control points as they are now, even while its attractor lags or cannot be built.
#[derive(Component)]
pub struct ControlMesh {
    pub object: usize,
    pub points: Vec<Point>,
}

#[derive(Resource, Default)]
pub struct Evaluated {
    /// The scene at the playhead, which is what the panels show and edit.
    pub posed: Option<Scene>,
    /// The last frame that could be built.
    pub frame: Option<Arc<Frame>>,
    /// Why the present one cannot.
    pub error: Option<Error>,
    /// Shared with the other work that needs the scene's systems.
    pub evaluator: Arc<Mutex<Evaluator>>,
    /// Counts the scenes that have been opened, so that late results for an earlier one are dropped.
    pub generation: u64,
}

#[derive(Resource, FromWorld)]
struct Evaluation {
    worker: Worker<(u64, Result<Frame>)>,
    /// The revision and the time last asked for.
    asked: Option<(u64, f64)>,
}

fn pose(
    mut commands: Commands,
    mut evaluation: ResMut<Evaluation>,
    mut evaluated: ResMut<Evaluated>,
    (document, playhead, waker): (Res<Document>, Res<Playhead>, Res<Waker>),
    meshes: Query<Entity, With<ControlMesh>>,
) {
    let scene = document.scene();
    // A camera that moves changes no geometry.
    let time =
        if scene.timeline.tracks.iter().all(|track| track.animate == Property::Camera) { 0.0 } else { playhead.time };
    if evaluation.asked.replace((document.revision(), time)) == Some((document.revision(), time)) {
        return;
    }
    let posed = scene.at(time);
    let shown = posed.as_ref().unwrap_or(scene).clone();
    meshes.iter().for_each(|entity| commands.entity(entity).despawn());
    for (object, own) in shown.objects.iter().enumerate().filter(|(_, object)| !object.hidden) {
        commands.spawn(ControlMesh { object, points: own.geometry.control_points().unwrap_or_default() });
    }
    evaluated.posed = Some(shown);
    let (evaluator, generation) = (evaluated.evaluator.clone(), evaluated.generation);
    evaluation.worker.submit(move |(), task| {
        let frame = posed.and_then(|scene| lock(&evaluator).frame(&scene, 0.0));
        // Counting boxes is too slow for the status line to do.
        frame.iter().flat_map(Frame::attractors).for_each(|attractor| _ = attractor.dimension());
        task.send((generation, frame));
    });
    waker.wake();
}

fn receive(evaluation: Res<Evaluation>, mut evaluated: ResMut<Evaluated>) {
    for (generation, result) in evaluation.worker.results() {
        match result {
            _ if generation != evaluated.generation => {}
            Ok(frame) => (evaluated.frame, evaluated.error) = (Some(Arc::new(frame)), None),
            Err(error) => evaluated.error = Some(error),
        }
    }
}

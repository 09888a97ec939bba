//! Keeps the screen positions of the control points up to date while the cage is shown.

mod projection;

pub use projection::{Handle, PICK_RADIUS, ProjectedCage, pointer_distance};

use super::camera::Viewport;
use super::document::Document;
use super::notices::Notices;
use super::objects::{ControlMesh, Objects, ShownScene};
use super::phase::Phase;
use super::selection::Selection;
use super::task::{BackgroundTask, Pool, finished};
use super::waker::{Debounce, Waker};
use bevy::prelude::*;
use projection::Wireframe;
use std::time::Duration;

/// Up to this many control points are projected within the frame, in well under a millisecond.
const FEW_POINTS: usize = 2_000;
/// A larger cage is projected by a task, once it and the view have kept still for this long.
const SETTLE_TIME: Duration = Duration::from_millis(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<Cage>()
        .init_resource::<Projecting>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, (project, find_picked_edges).chain().in_set(Phase::Request));
}

#[derive(Resource, Default)]
pub struct Cage {
    /// The projection is empty while the cage is hidden, or while a large cage moves.
    pub projection: ProjectedCage,
    /// The edges whose ends are both picked, if edges can have a sharpness.
    pub picked_edges: Vec<[u32; 2]>,
}

#[derive(Resource, Default)]
struct Projecting {
    viewport: Option<Viewport>,
    debounce: Debounce,
    task: Option<BackgroundTask<ProjectedCage>>,
}

fn project(
    (mut cage, mut projecting): (ResMut<Cage>, ResMut<Projecting>),
    (viewport, shown, document, waker): (Res<Viewport>, Res<ShownScene>, Res<Document>, Res<Waker>),
    objects: Objects,
    moved: Query<(), Changed<ControlMesh>>,
) {
    let seen = document.scene().look.cage.then(|| viewport.clone());
    let wireframes = || objects.of(&document).filter_map(Wireframe::of).collect::<Vec<_>>();
    let is_same_view = projecting.viewport.as_ref().map(Viewport::layout) == seen.as_ref().map(Viewport::layout);
    if !is_same_view || shown.is_changed() || !moved.is_empty() {
        *projecting = Projecting { viewport: seen, ..default() };
        cage.projection = ProjectedCage::default();
        if projecting.viewport.is_none() {
            return;
        }
        let wireframes = wireframes();
        if wireframes.iter().map(|wireframe| wireframe.points.len()).sum::<usize>() <= FEW_POINTS {
            cage.projection = ProjectedCage::new(&wireframes, &viewport);
        } else {
            projecting.debounce.restart(SETTLE_TIME);
        }
    }
    if projecting.debounce.poll(&waker) {
        let (wireframes, viewport) = (wireframes(), viewport.clone());
        projecting.task =
            Some(BackgroundTask::start(Pool::Picture, &waker, move |_| Ok(ProjectedCage::new(&wireframes, &viewport))));
    }
}

fn receive(mut cage: ResMut<Cage>, mut projecting: ResMut<Projecting>, mut notices: ResMut<Notices>) {
    if let Some(projection) = finished(&mut projecting.task).and_then(|outcome| notices.report(outcome)) {
        cage.projection = projection;
    }
}

fn find_picked_edges(
    mut cage: ResMut<Cage>,
    selection: Res<Selection>,
    document: Res<Document>,
    objects: Objects,
    mut edge_count: Local<usize>,
) {
    let wireframe = selection.object.and_then(|id| Wireframe::of(objects.get(id)?));
    let edges = wireframe.as_ref().map_or(&[][..], Wireframe::edges);
    // A drag changes the document in every frame, but not which edges there are.
    let has_other_edges = std::mem::replace(&mut *edge_count, edges.len()) != edges.len();
    if selection.is_changed() || has_other_edges || document.is_changed() && !document.history().is_in_gesture() {
        let is_picked = |edge: &&[u32; 2]| edge.iter().all(|&end| selection.points.contains(&(end as usize)));
        cage.picked_edges =
            if selection.points.len() < 2 { Vec::new() } else { edges.iter().filter(is_picked).copied().collect() };
    }
}

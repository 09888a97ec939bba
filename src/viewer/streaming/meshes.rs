//! Builds the GPU's meshes in the background, and streams them to the adapter. The last ones stay on screen until
//! all of the next are there, so the picture never has a hole and no motion waits.

use super::choice::ChosenRenderer;
use super::content::{ViewContent, ViewRequest};
use super::screen::PictureStats;
use crate::base::{Cancel, Result, bail, lock};
use crate::picture::draw::ViewRange;
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::gpu::budget::VIEWER_BYTES;
use crate::picture::gpu::{MeshRequest, Pose, SceneMeshes, Service};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Debounce, Document, Notices, Phase, Waker};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use web_time::Instant;

/// Meshes that only do while things move are built anew once all has stood still for this long.
const SETTLE_TIME: Duration = Duration::from_millis(300);
/// The upload budget of one frame. More would stall the frame.
const BYTES_PER_FRAME: usize = 12 << 20;
/// A scene that is too large is tried with tiles of these multiples of the finest size.
const COARSENESS: [f64; 4] = [1.0, 1.5, 2.25, 3.4];
/// A scene gets one step finer again once it takes less than the budget divided by this.
const ROOM_TO_REFINE: usize = 4;
/// The side of a texture that every adapter can hold, in texels.
const GUARANTEED_TEXTURE_SIZE: u32 = 2048;

pub fn plugin(app: &mut App) {
    app.init_resource::<Meshes>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, request.in_set(Phase::Request));
}

#[derive(Clone)]
pub struct BuiltMeshes {
    pub meshes: Arc<SceneMeshes>,
    /// The last pose that they were given.
    pub pose: Arc<Pose>,
    pub drawn: PictureStats,
}

#[derive(Resource, Default)]
pub struct Meshes {
    /// A build is never cancelled for a newer one of the same scene, or a drag would show nothing until it paused.
    building: Option<BackgroundTask<BuiltMeshes>>,
    arriving: Option<BuiltMeshes>,
    /// The meshes that are wholly on the adapter.
    pub present: Option<BuiltMeshes>,
    /// The `Revision::opening` of the scene that the meshes belong to.
    opening: u64,
    coverages: Arc<Mutex<CoverageCache>>,
    /// What was last wanted of meshes that do only in passing, and the time for which that has been so.
    passing: Option<ViewRequest>,
    debounce: Debounce,
    /// The running total of the bytes of the meshes and images that have been sent to the adapter.
    pub sent: usize,
}

impl Meshes {
    pub fn is_pending(&self) -> bool {
        self.building.is_some() || self.arriving.is_some()
    }

    /// Drops all meshes, so that they are built anew.
    pub fn forget(&mut self) {
        *self = Self { opening: self.opening, sent: self.sent, ..default() };
    }
}

fn request(
    mut meshes: ResMut<Meshes>,
    content: ViewContent,
    (renderer, document, waker): (Res<ChosenRenderer>, Res<Document>, Res<Waker>),
    device: Option<Res<RenderDevice>>,
) {
    let opening = document.revision().opening;
    if std::mem::replace(&mut meshes.opening, opening) != opening || !renderer.is_gpu() {
        meshes.forget();
    }
    if !renderer.is_gpu() || meshes.is_pending() {
        return;
    }
    let Some(wanted) = content.request() else { return };
    let (ViewRequest { snapshot, view, highlight }, last) = (wanted.clone(), meshes.present.clone());
    let service = last.as_ref().map_or(Service::Poor, |last| last.meshes.service(&snapshot, &view, highlight));
    let was_wanted = meshes.passing.take().is_some_and(|old| old.shows_the_same_as(&wanted));
    if service == Service::Passing {
        meshes.passing = Some(wanted);
        if !was_wanted {
            meshes.debounce.restart(SETTLE_TIME);
        }
    }
    if service == Service::Full || service == Service::Passing && !meshes.debounce.poll(&waker) {
        return;
    }
    // Within the same range, the lists of whatever has not changed are kept.
    let enough = if service == Service::Passing { Service::Full } else { Service::Passing };
    let kept = last.as_ref().filter(|last| last.meshes.service_to(&view) >= enough);
    let request = MeshRequest {
        snapshot,
        view,
        range: kept.map_or(ViewRange::of_orbit(view), |last| last.meshes.request.range),
        references: Vec::new(),
        highlight,
        coarseness: 1.0,
        most_bytes: VIEWER_BYTES,
        longest_texture: device.map_or(GUARANTEED_TEXTURE_SIZE, |device| device.limits().max_texture_dimension_2d),
    };
    let coverages = meshes.coverages.clone();
    meshes.building = Some(BackgroundTask::start(Pool::Picture, &waker, move |handle| {
        build(&request, last.as_ref(), &mut lock(&coverages), &handle.cancel)
    }));
}

fn build(
    wanted: &MeshRequest,
    last: Option<&BuiltMeshes>,
    coverages: &mut CoverageCache,
    cancel: &Cancel,
) -> Result<BuiltMeshes> {
    let (start, last_pose, last) = (Instant::now(), last.map(|last| &*last.pose), last.map(|last| &*last.meshes));
    let finest = last.map_or(0, |last| {
        let step = COARSENESS.partition_point(|&coarseness| coarseness < last.request.coarseness);
        step.saturating_sub(usize::from(last.bytes() * ROOM_TO_REFINE < VIEWER_BYTES))
    });
    for &coarseness in &COARSENESS[finest..] {
        let request = MeshRequest { coarseness, ..wanted.clone() };
        if let Some(meshes) = request.build(last, coverages, cancel) {
            let pose = Arc::new(Pose::new(&meshes, &wanted.snapshot, last_pose));
            let drawn = PictureStats::new(meshes.tallies(), start.elapsed());
            return Ok(BuiltMeshes { meshes: Arc::new(meshes), pose, drawn });
        }
        cancel.check()?;
    }
    bail!("the scene's meshes would take over {} MB", VIEWER_BYTES >> 20)
}

fn receive(
    mut meshes: ResMut<Meshes>,
    (mut mesh_assets, mut images): (ResMut<Assets<Mesh>>, ResMut<Assets<Image>>),
    (mut renderer, mut notices, waker): (ResMut<ChosenRenderer>, ResMut<Notices>, Res<Waker>),
) {
    match finished(&mut meshes.building) {
        Some(Ok(built)) => meshes.arriving = Some(built),
        Some(Err(error)) => renderer.fall_back(&error, &mut notices),
        None => {}
    }
    let Some(arriving) = meshes.arriving.as_ref().map(|built| built.meshes.clone()) else { return };
    meshes.sent += arriving.send(&mut mesh_assets, &mut images, BYTES_PER_FRAME);
    if arriving.is_sent() {
        meshes.present = meshes.arriving.take();
    }
    waker.wake();
}

//! Builds the GPU's meshes in the background, and streams them to the adapter. The last ones stay on screen until
//! all of the next are there, so the picture never has a hole.

use super::choice::ChosenRenderer;
use super::content::{ViewContent, ViewRequest};
use super::screen::PictureStats;
use crate::base::{Cancel, Result, bail, lock};
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::gpu::{MeshRequest, SceneMeshes, Sent, Tolerance};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Document, Notices, Phase, Waker};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use std::sync::{Arc, Mutex};
use web_time::Instant;

/// The budget for all meshes and images. As much again is held while they are replaced.
const MAX_BYTES: usize = 256 << 20;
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

pub struct BuiltMeshes {
    pub meshes: Arc<SceneMeshes>,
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
    /// The running total of what has been sent to the adapter.
    pub sent: Sent,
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
    let Some(ViewRequest { snapshot, view, highlight }) = content.request() else { return };
    let longest_texture = device.map_or(GUARANTEED_TEXTURE_SIZE, |device| device.limits().max_texture_dimension_2d);
    let wanted = MeshRequest { snapshot, view, highlight, coarseness: 1.0, most_bytes: MAX_BYTES, longest_texture };
    let (last, coverages) = (meshes.present.as_ref().map(|built| built.meshes.clone()), meshes.coverages.clone());
    if !last.as_ref().is_some_and(|last| last.serves(&wanted, Tolerance::UNSEEN)) {
        meshes.building = Some(BackgroundTask::start(Pool::Picture, &waker, move |handle| {
            build(&wanted, last.as_deref(), &mut lock(&coverages), &handle.cancel)
        }));
    }
}

fn build(
    wanted: &MeshRequest,
    last: Option<&SceneMeshes>,
    coverages: &mut CoverageCache,
    cancel: &Cancel,
) -> Result<BuiltMeshes> {
    let start = Instant::now();
    let finest = last.map_or(0, |last| {
        let step = COARSENESS.partition_point(|&coarseness| coarseness < last.request.coarseness);
        step.saturating_sub(usize::from(last.bytes() * ROOM_TO_REFINE < MAX_BYTES))
    });
    for &coarseness in &COARSENESS[finest..] {
        let request = MeshRequest { coarseness, ..wanted.clone() };
        if let Some(meshes) = request.build(last, Tolerance::UNSEEN, coverages, cancel) {
            let drawn = PictureStats::new(meshes.tallies(), start.elapsed());
            return Ok(BuiltMeshes { meshes: Arc::new(meshes), drawn });
        }
        cancel.check()?;
    }
    bail!("the scene's meshes would take over {} MB", MAX_BYTES >> 20)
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
    meshes.sent = meshes.sent + arriving.send(&mut mesh_assets, &mut images, BYTES_PER_FRAME);
    if arriving.is_sent() {
        meshes.present = meshes.arriving.take();
    }
    waker.wake();
}

//! Draws frames, in Bevy's render world.

mod blocks;
mod cache;
pub(super) mod encoder;
mod lists;
mod picture;
pub(super) mod pipelines;
mod shadows;

use super::frame::{Frame, FrameReport, Frames};
use crate::base::lock;
use bevy::prelude::*;
use bevy::render::mesh::allocator::MeshAllocatorSettings;
use bevy::render::renderer::{RenderGraph, RenderGraphSystems};
use bevy::render::{GpuResourceAppExt, MainWorld, RenderApp};
use encoder::{Encoder, Gpu, GpuCache};
use shadows::Shadows;
use std::sync::{Arc, Mutex};

/// Bevy frees a buffer of meshes only once it is empty, and copies it to grow it, so each is kept small.
const LARGEST_BUFFER: u64 = 32 << 20;

pub fn plugin(app: &mut App) {
    let last = app.world().resource::<Frames>().last.clone();
    let render_app = app.sub_app_mut(RenderApp);
    let mut meshes = render_app.world_mut().resource_mut::<MeshAllocatorSettings>();
    (meshes.max_slab_size, meshes.large_threshold) = (LARGEST_BUFFER, LARGEST_BUFFER / 4);
    render_app
        .insert_resource(Reports(last))
        .init_gpu_resource::<GpuCache>()
        .init_gpu_resource::<Pending>()
        .add_systems(ExtractSchedule, extract)
        .add_systems(RenderGraph, draw.in_set(RenderGraphSystems::Begin));
}

#[derive(Resource)]
struct Reports(Arc<Mutex<FrameReport>>);

#[derive(Resource, Default)]
struct Pending {
    frame: Option<Frame>,
    /// The shadows of the last frame.
    shadows: Option<Shadows>,
}

fn extract(mut main_world: ResMut<MainWorld>, pending: Option<ResMut<Pending>>) {
    if let Some(mut pending) = pending {
        pending.frame = main_world.resource_mut::<Frames>().next.take();
    }
}

fn draw(mut gpu: Gpu, mut pending: ResMut<Pending>, reports: Res<Reports>) {
    let Some(frame) = pending.frame.take() else { return };
    let mut encoder = Encoder::new(&mut gpu);
    let error = picture::draw(&mut encoder, &frame, &mut pending.shadows).err();
    let (report, mut last) = (encoder.submit(), lock(&reports.0));
    *last = FrameReport { number: last.number + 1, error, ..report };
}

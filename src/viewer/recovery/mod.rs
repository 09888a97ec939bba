//! Outlives a graphics adapter that is lost or that fails. The window gets a new device, and the document and the
//! jobs never know of it.

use super::notices::{Notices, Tone};
use super::streaming::{ChosenRenderer, FilmPicture, GpuFrames, Meshes};
use super::waker::{Pause, Waker};
use crate::gpu::adapter;
use bevy::prelude::*;
use bevy::render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_resource::{BufferDescriptor, BufferUsages, SpecializedRenderPipelines};
use bevy::render::renderer::RenderDevice;
use bevy::render::{GpuResourceAppExt, RenderApp};
use bevy_egui::render::EguiPipeline;
use bevy_egui::render::systems::{EguiRenderData, EguiTransforms};
use std::time::{Duration, Instant};

/// A device is asked for no more often than this, so one that fails at once does not flash.
const BETWEEN_TRIES: Duration = Duration::from_secs(2);
/// A second loss within this time is taken to be the doing of what was drawn.
const SOON_AGAIN: Duration = Duration::from_secs(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<Recovery>()
        .insert_resource(RenderErrorHandler(recover))
        .add_systems(PreUpdate, draw_anew.run_if(resource_changed::<RenderDevice>));
    // bevy_egui would go on with the buffers and pipelines of the old device.
    app.sub_app_mut(RenderApp)
        .init_gpu_resource::<EguiTransforms>()
        .init_gpu_resource::<EguiRenderData>()
        .init_gpu_resource::<SpecializedRenderPipelines<EguiPipeline>>();
    if std::env::var_os("LIMITSET_TEST_FAULTS").is_some() {
        app.add_systems(Update, cause_faults);
    }
}

#[derive(Resource, Default)]
struct Recovery {
    tried: Option<Instant>,
    recovered: Option<Instant>,
}

/// Bevy asks this in every frame until it is told to recover.
fn recover(error: &RenderError, world: &mut World, _: &mut World) -> RenderErrorPolicy {
    let (waker, mut recovery) = (world.resource::<Waker>().clone(), world.resource_mut::<Recovery>());
    let is_due = recovery.tried.is_none_or(|tried| tried.elapsed() >= BETWEEN_TRIES);
    recovery.tried = if is_due { Some(Instant::now()) } else { recovery.tried };
    // Bevy would panic if it found no adapter, as it may while a driver restarts.
    if !is_due || adapter::find().and_then(adapter::Found::open).is_err() {
        let mut pause = Pause::default();
        pause.restart(BETWEEN_TRIES);
        pause.ends(&waker);
        return RenderErrorPolicy::StopRendering;
    }
    let is_repeated = recovery.recovered.replace(Instant::now()).is_some_and(|last| last.elapsed() < SOON_AGAIN);
    world.resource_scope(|world, mut notices: Mut<Notices>| {
        let mut renderer = world.resource_mut::<ChosenRenderer>();
        if renderer.is_gpu() && (is_repeated || error.ty != ErrorType::DeviceLost) {
            renderer.fall_back(&adapter::cause_of(error), &mut notices);
        } else {
            notices.say(Tone::Plain, format_args!("Drawing has started again: {}", adapter::cause_of(error)));
        }
    });
    world.resource_mut::<Meshes>().forget();
    waker.wake();
    RenderErrorPolicy::Recover(adapter::settings().into())
}

/// What was on the old device is gone.
fn draw_anew(
    mut meshes: ResMut<Meshes>,
    mut frames: ResMut<GpuFrames>,
    mut film: ResMut<FilmPicture>,
    waker: Res<Waker>,
) {
    meshes.forget();
    frames.forget();
    *film = default();
    waker.wake();
}

/// For the window tests: F9 loses the device, and F10 asks it for more memory than it has.
fn cause_faults(keys: Res<ButtonInput<KeyCode>>, device: Res<RenderDevice>) {
    if keys.just_pressed(KeyCode::F9) {
        device.wgpu_device().destroy();
    }
    if keys.just_pressed(KeyCode::F10) {
        let (size, usage) = (1 << 60, BufferUsages::VERTEX);
        device.create_buffer(&BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    }
}

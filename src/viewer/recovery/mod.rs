//! Recovers from a graphics adapter that is lost or that fails. The window gets a new device, and the document and
//! the jobs are not affected.

#[cfg(feature = "test-faults")]
mod faults;
mod guard;

use super::notices::{Notices, Tone};
use super::streaming::{ChosenRenderer, CpuPicture, GpuFrames, Meshes};
use super::waker::{Debounce, Waker};
use crate::picture::gpu::adapter;
use bevy::prelude::*;
use bevy::render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_resource::SpecializedRenderPipelines;
use bevy::render::renderer::RenderDevice;
use bevy::render::{GpuResourceAppExt, RenderApp};
use bevy_egui::render::EguiPipeline;
use bevy_egui::render::systems::{EguiRenderData, EguiTransforms};
use std::time::Duration;
use web_time::Instant;

/// A device is asked for no more often than this, so one that fails at once does not flash.
const RETRY_INTERVAL: Duration = Duration::from_secs(2);
/// A second loss within this time is blamed on what was drawn.
const REPEAT_WINDOW: Duration = Duration::from_secs(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<Recovery>()
        .insert_resource(RenderErrorHandler(recover))
        .add_systems(PreUpdate, draw_anew.run_if(resource_changed::<RenderDevice>));
    // bevy_egui would go on with the buffers and pipelines of the old device.
    app.sub_app_mut(RenderApp)
        .init_gpu_resource::<EguiTransforms>()
        .init_gpu_resource::<EguiRenderData>()
        .init_gpu_resource::<SpecializedRenderPipelines<EguiPipeline>>();
    app.add_plugins(guard::plugin);
    #[cfg(feature = "test-faults")]
    app.add_plugins(faults::plugin);
}

#[derive(Resource, Default)]
struct Recovery {
    tried: Option<Instant>,
    recovered: Option<Instant>,
    /// Whether a new device is on its way. Errors until it arrives come from the old one.
    is_under_way: bool,
}

/// Bevy calls this error handler in every frame until it is told to recover.
fn recover(error: &RenderError, world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let (waker, mut recovery) = (world.resource::<Waker>().clone(), world.resource_mut::<Recovery>());
    if recovery.is_under_way {
        waker.wake();
        return RenderErrorPolicy::Recover(adapter::settings().into());
    }
    let is_due = recovery.tried.is_none_or(|tried| tried.elapsed() >= RETRY_INTERVAL);
    if is_due {
        recovery.tried = Some(Instant::now());
    }
    // Bevy would panic if it found no adapter, as it may while a driver restarts.
    if !is_due || adapter::find().and_then(adapter::Adapter::open).is_err() {
        let mut debounce = Debounce::default();
        debounce.restart(RETRY_INTERVAL);
        debounce.poll(&waker);
        return RenderErrorPolicy::StopRendering;
    }
    recovery.is_under_way = true;
    let is_repeated = recovery.recovered.replace(Instant::now()).is_some_and(|last| last.elapsed() < REPEAT_WINDOW);
    world.resource_scope(|world, mut notices: Mut<Notices>| {
        let mut renderer = world.resource_mut::<ChosenRenderer>();
        if renderer.is_gpu() && (is_repeated || error.ty != ErrorType::DeviceLost) {
            renderer.fall_back(&adapter::cause_of(error), &mut notices);
        } else {
            notices.say(Tone::Plain, format_args!("Drawing has started again: {}", adapter::cause_of(error)));
        }
    });
    world.resource_mut::<Meshes>().forget();
    guard::release_windows(render_world);
    waker.wake();
    RenderErrorPolicy::Recover(adapter::settings().into())
}

/// Forgets everything that was on the old device, so that it is drawn again.
fn draw_anew(
    mut meshes: ResMut<Meshes>,
    mut frames: ResMut<GpuFrames>,
    mut picture: ResMut<CpuPicture>,
    mut recovery: ResMut<Recovery>,
    waker: Res<Waker>,
) {
    recovery.is_under_way = false;
    meshes.forget();
    frames.forget();
    *picture = default();
    waker.wake();
}

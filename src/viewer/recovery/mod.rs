//! Outlives a graphics adapter that is lost or that fails. The window gets a new device, and the document and the
//! jobs never know of it.

mod faults;
mod guard;

use super::notices::{Notices, Tone};
use super::streaming::{ChosenRenderer, CpuPicture, GpuFrames, Meshes};
use super::waker::{Pause, Waker};
use crate::gpu::adapter;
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
    app.add_plugins((guard::plugin, faults::plugin));
}

#[derive(Resource, Default)]
struct Recovery {
    tried: Option<Instant>,
    recovered: Option<Instant>,
    /// Whether a new device is on its way. Errors until then are the old one's last.
    is_under_way: bool,
}

/// Bevy asks this in every frame until it is told to recover.
fn recover(error: &RenderError, world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let (waker, mut recovery) = (world.resource::<Waker>().clone(), world.resource_mut::<Recovery>());
    if recovery.is_under_way {
        waker.wake();
        return RenderErrorPolicy::Recover(adapter::settings().into());
    }
    let is_due = recovery.tried.is_none_or(|tried| tried.elapsed() >= BETWEEN_TRIES);
    recovery.tried = if is_due { Some(Instant::now()) } else { recovery.tried };
    // Bevy would panic if it found no adapter, as it may while a driver restarts.
    if !is_due || adapter::find().and_then(adapter::Found::open).is_err() {
        let mut pause = Pause::default();
        pause.restart(BETWEEN_TRIES);
        pause.ends(&waker);
        return RenderErrorPolicy::StopRendering;
    }
    recovery.is_under_way = true;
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
    guard::release_windows(render_world);
    waker.wake();
    RenderErrorPolicy::Recover(adapter::settings().into())
}

/// What was on the old device is gone.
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

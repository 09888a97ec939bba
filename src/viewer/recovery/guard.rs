//! Keeps a device that fails in the middle of a frame from crashing the process.
//!
//! Bevy looks for errors between frames. Within one, its systems may panic on the buffers that a failed device gives them,
//! and wgpu panics if a window's surface is dropped with a texture that could not be presented.

use bevy::ecs::schedule::{MultiThreadedExecutor, ScheduleLabel};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy::render::view::{ExtractedWindows, prepare_windows};
use bevy::render::{Render, RenderApp, RenderScheduleOrder};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
struct GuardedRender;

/// The windows' textures of the last frame.
#[derive(Resource, Default)]
struct Acquired(Vec<wgpu::Texture>);

pub fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    render_app.init_resource::<Acquired>();
    render_app
        .add_systems(GuardedRender, render)
        .add_systems(Render, note_textures.after(prepare_windows).in_set(bevy::render::RenderSystems::PrepareViews));
    for label in &mut render_app.world_mut().resource_mut::<RenderScheduleOrder>().labels {
        if *label == Render.intern() {
            *label = GuardedRender.intern();
        }
    }
}

fn render(world: &mut World) {
    let has_panicked = world.schedule_scope(Render, |world, schedule| {
        let has_panicked = catch_unwind(AssertUnwindSafe(|| schedule.run(world))).is_err();
        if has_panicked {
            // The old executor still counts some systems as done.
            schedule.set_executor(MultiThreadedExecutor::new());
        }
        has_panicked
    });
    let device = world.resource::<RenderDevice>();
    if has_panicked {
        // Whatever the cause, the device is made to count as lost, so that all its resources are made anew.
        device.wgpu_device().destroy();
    }
    // wgpu reports a loss only when it is polled, or given work, which a window that gets no texture never does.
    let poll = if has_panicked { wgpu::PollType::wait_indefinitely() } else { wgpu::PollType::Poll };
    let _ = catch_unwind(AssertUnwindSafe(|| device.poll(poll)));
}

fn note_textures(windows: Res<ExtractedWindows>, mut acquired: ResMut<Acquired>) {
    acquired.0 =
        windows.values().flat_map(|window| &window.swap_chain_texture).map(|own| own.texture.clone()).collect();
}

/// Releases the textures that a failed frame has left, so that the surfaces can be dropped.
pub fn release_windows(render_world: &mut World) {
    render_world.resource_mut::<Acquired>().0.drain(..).for_each(|texture| texture.destroy());
    for window in render_world.resource_mut::<ExtractedWindows>().values_mut() {
        if let Some(unfinished) = window.swap_chain_texture.take() {
            unfinished.texture.destroy();
            // Presenting the texture fails with an error, whereas dropping it would panic.
            unfinished.present();
        }
    }
}

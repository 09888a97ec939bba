//! Makes the app with its window, which sleeps until something happens.

use super::{platform, waker};
use crate::base::{Result, ensure, lock};
use crate::picture::gpu::adapter;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::EguiPlugin;
use std::sync::Mutex;
use std::time::Duration;

pub fn open() -> Result<App> {
    // A sleeping window would not notice that a pipeline had become ready.
    let render = RenderPlugin {
        render_creation: adapter::settings().into(),
        synchronous_pipeline_compilation: true,
        ..default()
    };
    let mut app = App::new();
    platform::add_bevy_plugins(&mut app, render)?;
    // With this receiver a frame gets the time at which the last one ended, so a click that ends a sleep seems held.
    app.world_mut().remove_resource::<bevy::time::TimeReceiver>();
    let asleep = UpdateMode::reactive_low_power(Duration::from_secs(3600));
    app.insert_resource(WinitSettings { focused_mode: asleep, unfocused_mode: asleep });
    // Without a bindless array egui needs no feature that a software adapter is slow at.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None, ..default() });
    let proxy = Mutex::new((**app.world().resource::<EventLoopProxyWrapper>()).clone());
    // Sending fails only once the window is gone.
    waker::install(&mut app, move || _ = lock(&proxy).send_event(WinitUserEvent::WakeUp));
    Ok(app)
}

pub fn run(mut app: App) -> Result<()> {
    ensure!(app.run().is_success(), "the window closed because of a graphics error");
    Ok(())
}

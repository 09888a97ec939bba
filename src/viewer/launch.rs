//! Starts Bevy, and turns a missing display or adapter into a sentence.

use crate::error::{Error, Result, ensure};
use bevy::app::{PanicHandlerPlugin, TerminalCtrlCHandlerPlugin};
use bevy::log::{Level, LogPlugin};
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::WindowResizeConstraints;
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::EguiPlugin;
use bevy_panorbit_camera::PanOrbitCameraPlugin;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

pub fn window() -> Result<App> {
    let window = Window {
        title: "limitset".into(),
        name: Some("limitset".into()),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 860.0, min_height: 480.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() })
        // A sleeping window would not notice that a pipeline had become ready.
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(PbrPlugin { add_default_deferred_lighting_plugin: false, ..default() })
        .disable::<PanicHandlerPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>();

    // Bevy reports both failures only by panicking.
    let mut app = App::new();
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let built = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(hook);
    if let Err(payload) = built {
        let message = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or_default();
        let cause = match message {
            _ if message.contains("GPU") => "there is no graphics adapter to draw a window with (on Debian, mesa-vulkan-drivers has one in software)".into(),
            _ if message.contains(".so") => format!("a library that the window needs is missing ({message})"),
            _ if message.contains("event loop") => "there is no display to open a window on".into(),
            _ => format!("the window could not be opened ({message})"),
        };
        return Err(Error::new(format_args!(
            "{cause}; \"limitset render INPUT -o out.png\" draws a picture without one"
        )));
    }
    let asleep = UpdateMode::reactive_low_power(Duration::from_secs(3600));
    app.insert_resource(WinitSettings { focused_mode: asleep, unfocused_mode: asleep });
    // Without a bindless array egui needs no feature that a software adapter is slow at.
    app.add_plugins((EguiPlugin { bindless_mode_array_size: None, ..default() }, PanOrbitCameraPlugin));
    Ok(app)
}

pub fn run(mut app: App) -> Result<()> {
    ensure!(app.run().is_success(), "the window closed because of a graphics error");
    Ok(())
}

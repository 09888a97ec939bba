//! Opens the window, and turns a missing display or adapter into a sentence.

use super::task::panic_message;
use super::waker;
use crate::error::{Error, Result, ensure};
use crate::gpu::adapter;
use crate::sync::lock;
use bevy::app::{PanicHandlerPlugin, TerminalCtrlCHandlerPlugin};
use bevy::log::{Level, LogPlugin};
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::WindowResizeConstraints;
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::EguiPlugin;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::time::Duration;

/// Tasks mostly wait for rayon, which does the work. With fewer threads than this in a pool, a few slow
/// ones would hold up the rest.
const TASKS_AT_ONCE: usize = 6;

pub fn task_pools() -> TaskPoolPlugin {
    let mut task_pool_options = TaskPoolOptions::default();
    for pool in [&mut task_pool_options.io, &mut task_pool_options.async_compute] {
        pool.min_threads = TASKS_AT_ONCE;
        pool.max_threads = TASKS_AT_ONCE;
    }
    TaskPoolPlugin { task_pool_options }
}

pub fn open() -> Result<App> {
    let window = Window {
        title: "limitset".into(),
        name: Some("limitset".into()),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 860.0, min_height: 480.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(task_pools())
        .set(LogPlugin { level: Level::ERROR, ..default() })
        // A sleeping window would not notice that a pipeline had become ready.
        .set(RenderPlugin {
            render_creation: adapter::settings().into(),
            synchronous_pipeline_compilation: true,
            ..default()
        })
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
        let message = panic_message(&*payload);
        let cause = match message {
            _ if message.contains("GPU") => adapter::NO_ADAPTER.into(),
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
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None, ..default() });
    let proxy = Mutex::new((**app.world().resource::<EventLoopProxyWrapper>()).clone());
    // Sending fails only once the window is gone.
    waker::install(&mut app, move || _ = lock(&proxy).send_event(WinitUserEvent::WakeUp));
    #[cfg(target_os = "macos")]
    app.add_systems(Update, remove_system_menu.run_if(run_once));
    Ok(app)
}

/// The menu that winit gives an application takes Cmd+Q, and ends the process without a question.
/// Without that menu the key reaches our own Quit.
#[cfg(target_os = "macos")]
fn remove_system_menu(_: bevy::ecs::system::NonSendMarker) {
    if let Some(main_thread) = objc2_foundation::MainThreadMarker::new() {
        objc2_app_kit::NSApplication::sharedApplication(main_thread).setMainMenu(None);
    }
}

/// winit has no event for a dropped file on native Wayland, which it takes whenever it can.
pub fn takes_dropped_files() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !(cfg!(feature = "wayland") && (is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET")))
}

pub fn run(mut app: App) -> Result<()> {
    ensure!(app.run().is_success(), "the window closed because of a graphics error");
    Ok(())
}

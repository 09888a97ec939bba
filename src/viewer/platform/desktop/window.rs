//! Opens a desktop window, and turns a missing display or adapter into an error message.

use super::threads::task_pools;
use crate::base::{Error, Result};
use crate::picture::gpu::adapter;
use crate::viewer::task::panic_message;
use bevy::app::{PanicHandlerPlugin, TerminalCtrlCHandlerPlugin};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::{Monitor, PrimaryMonitor, WindowResizeConstraints};
use std::panic::{self, AssertUnwindSafe};

/// The default size of the window, in points.
const USUAL_SIZE: UVec2 = UVec2::new(1280, 720);
/// The first window leaves room for a title bar, a task bar and a glimpse of the desktop.
const SHARE_OF_SCREEN: f32 = 0.85;

pub fn add_bevy_plugins(app: &mut App, render: RenderPlugin) -> Result<()> {
    let window = Window {
        title: "limitset".into(),
        name: Some("limitset".into()),
        resolution: USUAL_SIZE.into(),
        resize_constraints: WindowResizeConstraints { min_width: 860.0, min_height: 480.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(task_pools())
        .set(LogPlugin { level: Level::ERROR, ..default() })
        .set(render)
        .disable::<PanicHandlerPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>();

    // Bevy reports a missing display or adapter only by panicking.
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
    app.add_systems(Update, fit_screen.run_if(run_once));
    #[cfg(target_os = "macos")]
    app.add_systems(Update, remove_system_menu.run_if(run_once));
    #[cfg(windows)]
    app.add_systems(Startup, crate::base::platform::leave_own_console);
    Ok(())
}

/// Returns the first window's size in pixels. A scaled-up screen has few points, and the usual size could fill it.
fn first_size(screen: UVec2, pixels_per_point: f32) -> UVec2 {
    let room = (screen.as_vec2() * SHARE_OF_SCREEN).max(USUAL_SIZE.as_vec2());
    (USUAL_SIZE.as_vec2() * pixels_per_point).min(room).round().as_uvec2()
}

fn fit_screen(mut window: Single<&mut Window>, monitors: Query<(&Monitor, Has<PrimaryMonitor>)>) {
    let Some((monitor, _)) = monitors.iter().max_by_key(|&(_, is_primary)| is_primary) else { return };
    let size = first_size(monitor.physical_size(), window.scale_factor());
    if size.cmplt(window.physical_size()).any() {
        window.resolution.set_physical_resolution(size.x, size.y);
        window.position.center(MonitorSelection::Current);
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_window_leaves_room_on_a_scaled_screen() {
        for (screen, scale, expected) in [
            ([1920, 1080], 1.0, [1280, 720]),
            ([1920, 1080], 1.5, [1632, 918]),
            ([2880, 1800], 2.0, [2448, 1440]),
            ([3840, 2160], 2.0, [2560, 1440]),
            ([1280, 720], 1.0, [1280, 720]),
        ] {
            assert_eq!(first_size(screen.into(), scale).to_array(), expected);
        }
    }
}

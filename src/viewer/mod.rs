//! The window. Each file is one Bevy plugin, or plain state that the plugins share.
//!
//! A frame runs in the order of [`Stage`]. Anything slow happens on a [`worker`], which wakes the
//! window when it has a result; otherwise the window sleeps.

mod autosave;
mod budget;
mod camera;
mod chunks;
mod document;
mod evaluation;
mod files;
mod jobs;
mod launch;
mod material;
mod measure;
mod notices;
mod playback;
mod shortcuts;
mod still;
mod streaming;
mod ui;
mod watch;
mod worker;

pub use measure::measure;

use crate::error::Result;
use crate::scene::Evaluator;
use crate::scene::input::Input;
use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;
use bevy_egui::EguiPostUpdateSet;
use bevy_panorbit_camera::PanOrbitCameraSystemSet;

#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// Results of workers, keys and the clock come in. The panels run after this.
    Receive,
    /// The orbit camera is told of the panels' drags.
    Steer,
    /// What changed is sent to the workers.
    Request,
    /// Meshes and materials follow the camera.
    Show,
}

fn app(input: Input, evaluator: Evaluator) -> Result<App> {
    let opened = files::Opened::new(input, evaluator)?;
    let mut app = launch::window()?;
    // Panels draw late in a frame, and what they change should still show in that frame.
    let after_panels =
        (Stage::Steer, PanOrbitCameraSystemSet, Stage::Request, Stage::Show).chain().after(EguiPostUpdateSet::EndPass);
    app.configure_sets(PostUpdate, after_panels.before(VisibilitySystems::VisibilityPropagate));
    app.add_plugins((
        worker::plugin,
        notices::plugin,
        document::plugin,
        playback::plugin,
        camera::plugin,
        evaluation::plugin,
    ));
    app.add_plugins((material::plugin, budget::plugin, streaming::plugin, still::plugin));
    app.add_plugins((files::plugin, watch::plugin, jobs::plugin, shortcuts::plugin, ui::plugin));
    app.world_mut().resource_mut::<files::Files>().arrived = Some(opened);
    Ok(app)
}

/// Opens the window and returns when it closes.
pub fn run(input: Input, evaluator: Evaluator, first_visit: bool) -> Result<()> {
    let mut app = app(input, evaluator)?;
    app.add_plugins(autosave::plugin);
    app.world_mut().resource_mut::<ui::Panels>().hint = first_visit;
    launch::run(app)
}

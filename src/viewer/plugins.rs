//! Puts the plugins together.

use super::{
    animating, cage, camera, document, files, input, jobs, notices, objects, panels, phase, picking, platform,
    playback, preview, recovery, selection, streaming, tour, window,
};
use crate::base::Result;
use crate::picture::{RendererChoice, gpu};
use crate::viewer::{Loading, Prepared, StateFolder};
use bevy::prelude::*;

/// Adds everything that needs neither a window nor an adapter. The app must have a `Waker` and a `StateFolder`.
pub fn headless(app: &mut App) {
    app.add_plugins((phase::plugin, notices::plugin, document::plugin, playback::plugin));
    app.add_plugins((objects::plugin, selection::plugin, camera::plugin, cage::plugin, picking::plugin));
    app.add_plugins((streaming::plugin, animating::plugin, jobs::plugin, files::plugin, input::plugin));
    app.add_plugins((preview::plugin, tour::plugin, panels::plugin));
}

/// Returns the whole viewer, about to show a scene.
pub fn windowed(first: Prepared, renderer: RendererChoice) -> Result<App> {
    let mut app = window::open()?;
    app.insert_resource(StateFolder(platform::state_folder()));
    app.add_plugins((
        headless,
        camera::orbit::plugin,
        input::wheel::plugin,
        gpu::plugin,
        streaming::probing::plugin,
        recovery::plugin,
        panels::paint,
    ));
    app.world_mut().resource_mut::<streaming::ChosenRenderer>().choose(renderer);
    app.world_mut().resource_mut::<Loading>().begin_with(first);
    Ok(app)
}

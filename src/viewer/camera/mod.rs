//! The live camera: where the view is, how it is framed, and how the pointer and the timeline move it.

mod framing;
pub mod orbit;
mod viewport;

pub use framing::Reframe;
pub use viewport::{Direction, Viewport};

use super::document::Document;
use super::phase::Phase;
use super::playback::Playhead;
use crate::scene::document::Camera;
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Viewport>()
        .add_plugins(framing::plugin)
        .add_systems(PostUpdate, follow_track.in_set(Phase::Pose));
}

/// A camera track takes over whenever the playhead or the track moves.
fn follow_track(
    mut viewport: ResMut<Viewport>,
    document: Res<Document>,
    playhead: Res<Playhead>,
    mut last: Local<Option<Camera>>,
) {
    let now = document.scene().timeline.camera_at(playhead.time, &viewport.rest());
    if std::mem::replace(&mut *last, now) != now {
        viewport.camera = now.unwrap_or(viewport.camera);
    }
}

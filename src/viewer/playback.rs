//! The playhead.

use bevy::prelude::*;
use web_time::Instant;

pub fn plugin(app: &mut App) {
    app.init_resource::<Playhead>();
}

#[derive(Resource, Default)]
pub struct Playhead {
    /// The position on the timeline, in seconds.
    pub time: f64,
    /// The moment at which the playhead last moved, or `None` while it is paused.
    moved: Option<Instant>,
}

impl Playhead {
    pub fn is_playing(&self) -> bool {
        self.moved.is_some()
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        self.moved = is_playing.then(Instant::now);
    }

    /// Follows the clock, looping over a timeline of this length.
    pub fn advance(&mut self, seconds: f64) {
        self.time = self.time.min(seconds);
        if let Some(moved) = self.moved {
            self.time = (self.time + moved.elapsed().as_secs_f64()) % seconds;
            self.moved = Some(Instant::now());
        }
    }
}

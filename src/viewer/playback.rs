//! The playhead.

use super::Stage;
use super::document::Document;
use super::worker::Waker;
use bevy::prelude::*;
use std::time::Instant;

pub fn plugin(app: &mut App) {
    app.init_resource::<Playhead>().add_systems(Update, advance.in_set(Stage::Receive));
}

#[derive(Resource, Default)]
pub struct Playhead {
    pub time: f64,
    /// While playing: when it last moved.
    moved: Option<Instant>,
}

impl Playhead {
    pub fn is_playing(&self) -> bool {
        self.moved.is_some()
    }

    pub fn set_playing(&mut self, playing: bool) {
        self.moved = playing.then(Instant::now);
    }
}

fn advance(mut playhead: ResMut<Playhead>, document: Res<Document>, waker: Res<Waker>) {
    let timeline = &document.scene().timeline;
    playhead.time = playhead.time.min(timeline.seconds);
    if let Some(moved) = playhead.moved {
        playhead.time = (playhead.time + moved.elapsed().as_secs_f64()) % timeline.seconds;
        playhead.set_playing(true);
        waker.wake();
    }
}

//! What an edit of an object works on.

use super::timeline::{Property, Timeline, Value};
use crate::scene::objects::Object;

/// One object of a scene with its tracks, at the playhead.
pub(super) struct EditTarget<'a> {
    pub object: &'a mut Object,
    pub timeline: &'a mut Timeline,
    pub index: usize,
    pub time: f64,
}

impl EditTarget<'_> {
    /// Sets a key at the playhead if the property has a track. Returns whether it has one.
    pub fn key(&mut self, property: Property, value: Value) -> bool {
        let Some(track) = self.timeline.find(self.index, &property) else { return false };
        self.timeline.tracks[track].set_key(self.time, value);
        true
    }
}

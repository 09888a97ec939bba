//! Edits of the timeline.

use super::timeline::{Ease, Key, Property, Timeline, Track, Value};
use super::{Camera, Scene};
use crate::base::Result;
use crate::scene::objects::Scope;

/// Keys closer than this many seconds are the same key.
pub const SAME_TIME: f64 = 1e-3;
/// To close a loop whose end already has another key, all keys are squeezed into this share of the length.
const ROOM_FOR_RETURN: f64 = 0.75;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct KeyIndex {
    pub track: usize,
    pub key: usize,
}

#[derive(Debug, Clone)]
pub enum TimelineEdit {
    /// Changes the length in seconds, and the keys' times with it.
    Stretch(f64),
    CloseLoop,
    Clear,
    /// Keys a camera at the playhead.
    KeyCamera(Camera),
    RemoveTrack(usize),
    /// Moves a key to a time, but keeps it between its neighbours.
    MoveKey(KeyIndex, f64),
    EaseKey(KeyIndex, Ease),
    RemoveKey(KeyIndex),
}

impl TimelineEdit {
    pub(super) fn apply(self, timeline: &mut Timeline, time: f64) {
        match self {
            Self::Stretch(seconds) => timeline.stretch(seconds),
            Self::CloseLoop => timeline.close_loop(),
            Self::Clear => timeline.tracks.clear(),
            Self::KeyCamera(camera) => {
                let held = Camera { up: None, orthographic: false, ..camera };
                timeline.track(0, Property::Camera).set_key(time, Value::Camera(held));
            }
            Self::RemoveTrack(track) => {
                if let Some(keys) = timeline.keys_mut(track) {
                    keys.clear();
                }
            }
            Self::MoveKey(KeyIndex { track, key }, wanted) => {
                let seconds = timeline.seconds;
                if let Some(keys) = timeline.keys_mut(track).filter(|keys| key < keys.len()) {
                    let earliest = key.checked_sub(1).map_or(0.0, |before| keys[before].time + 2.0 * SAME_TIME);
                    let latest = keys.get(key + 1).map_or(seconds, |after| after.time - 2.0 * SAME_TIME);
                    keys[key].time = wanted.min(latest).max(earliest);
                }
            }
            Self::EaseKey(KeyIndex { track, key }, ease) => {
                if let Some(key) = timeline.keys_mut(track).and_then(|keys| keys.get_mut(key)) {
                    key.ease = ease;
                }
            }
            Self::RemoveKey(KeyIndex { track, key }) => {
                if let Some(keys) = timeline.keys_mut(track).filter(|keys| key < keys.len()) {
                    keys.remove(key);
                }
            }
        }
        timeline.tracks.retain(|track| !track.keys.is_empty());
    }
}

/// Keys the value that a property of the object at `index` has at the playhead.
pub(super) fn key_present_value(scene: &mut Scene, index: usize, property: Property, time: f64) -> Result<()> {
    let object = &scene.at(time)?.objects[index];
    let value = match &property {
        Property::Camera => None,
        Property::Depth => Some(Value::Number(object.depth_to_edit())),
        Property::Points => Some(Value::Points(object.geometry.control_points()?.into())),
        Property::Sweep => Some(Value::Number(object.patterns.sweep)),
        Property::Map(number) => Some(Value::Number(object.patterns.presence(Scope::Rest, *number))),
        Property::Parameter(name) => object
            .geometry
            .parameter_values()
            .iter()
            .find(|reading| reading.name == *name)
            .map(|reading| Value::Number(reading.value)),
    };
    if let Some(value) = value {
        scene.timeline.track(index, property).set_key(time, value);
    }
    Ok(())
}

impl Track {
    /// Adds a key, or changes the one at that time.
    pub(super) fn set_key(&mut self, time: f64, value: Value) {
        match self.keys.iter_mut().find(|key| (key.time - time).abs() < SAME_TIME) {
            Some(key) => key.value = value,
            None => self
                .keys
                .insert(self.keys.partition_point(|key| key.time < time), Key { time, ease: Ease::Smooth, value }),
        }
    }

    /// Returns the value that closes a loop: the first key's. A camera that has gone round keeps its whole turns.
    fn closing_value(&self) -> Option<Value> {
        Some(match (self.keys.first()?.value.clone(), &self.keys.last()?.value) {
            (Value::Camera(first), Value::Camera(last)) => {
                let yaw = first.yaw.map(|yaw| yaw + 360.0 * ((last.yaw.unwrap_or(yaw) - yaw) / 360.0).round());
                Value::Camera(Camera { yaw, ..first })
            }
            (first, _) => first,
        })
    }
}

impl Timeline {
    fn keys_mut(&mut self, track: usize) -> Option<&mut Vec<Key>> {
        self.tracks.get_mut(track).map(|track| &mut track.keys)
    }

    /// Removes the tracks of the object at an index, and renumbers those of the later ones.
    pub(super) fn forget_object(&mut self, index: usize) {
        self.remove(index, |_| true);
        self.tracks.iter_mut().filter(|track| track.object > index + 1).for_each(|track| track.object -= 1);
    }

    /// Ends every track as it began.
    fn close_loop(&mut self) {
        let seconds = self.seconds;
        let ends_apart = |track: &Track| match (track.keys.last(), track.closing_value()) {
            (Some(last), Some(closing)) => last.time > seconds - SAME_TIME && last.value != closing,
            _ => false,
        };
        if self.tracks.iter().any(ends_apart) {
            self.stretch(seconds * ROOM_FOR_RETURN);
            self.seconds = seconds;
        }
        for track in &mut self.tracks {
            if let Some(value) = track.closing_value() {
                track.set_key(seconds, value);
            }
        }
    }
}

//! The scene at one time: applying tracks to it, and turning edits of it back into keys.

use super::timeline::{Property, Track, Value};
use super::{Camera, Scene, Timeline};
use crate::error::{Error, Result, bail, ensure};

impl Scene {
    /// The scene with every animated property at its value for a time, and without the tracks.
    pub fn at(&self, time: f64) -> Result<Self> {
        let timeline = Timeline { tracks: Vec::new(), ..self.timeline };
        let (title, about, objects, look) =
            (self.title.clone(), self.about.clone(), self.objects.clone(), self.look.clone());
        let mut posed = Self { title, about, objects, look, timeline, ..*self };
        for track in &self.timeline.tracks {
            let value = track.value_at(time, &self.camera);
            value.and_then(|value| posed.set(track, value)).map_err(|error| error.within(track.place()))?;
        }
        Ok(posed)
    }

    /// Checks that each key of a track can be applied.
    pub(super) fn check_track(&self, track: &Track) -> Result<()> {
        let check = || {
            ensure!(!track.keys.is_empty(), "it has no keys");
            ensure!(track.keys.windows(2).all(|pair| pair[0].time < pair[1].time), "its keys' times must rise");
            let mut scratch = Self::of(self.objects.clone());
            track
                .keys
                .iter()
                .try_for_each(|key| scratch.set(track, key.value.clone()).and_then(|()| scratch.camera.check()))
        };
        check().map_err(|error: Error| error.within(track.place()))
    }

    fn set(&mut self, track: &Track, value: Value) -> Result<()> {
        if let (Property::Camera, Value::Camera(camera)) = (&track.animate, &value) {
            self.camera = *camera;
            return Ok(());
        }
        let count = self.objects.len();
        let Some(object) = self.objects.get_mut(track.object.wrapping_sub(1)) else {
            bail!("there is no object {}: there are {count}, counted from 1", track.object)
        };
        match (&track.animate, value) {
            (Property::Depth, Value::Number(depth)) => object.depth = Some(depth),
            (Property::Map(number), Value::Number(presence)) => {
                ensure!((0.0..=1.0).contains(&presence), "a map's keys hold values from 0 to 1, not {presence}");
                object.set_presence(*number, presence);
            }
            (Property::Points, Value::Points(points)) => object.geometry.set_control_points(points)?,
            (Property::Parameter(name), Value::Number(number)) => {
                let mut parameters = object.geometry.parameters();
                match parameters.iter_mut().find(|parameter| parameter.name == *name) {
                    Some(parameter) => parameter.set(number),
                    None => {
                        let own: String =
                            parameters.iter().take(8).map(|parameter| format!(", {}", parameter.name)).collect();
                        bail!("it is none of the things that can be animated here: camera, depth, points, map N{own}")
                    }
                }
            }
            _ => bail!("a key holds the wrong sort of value"),
        }
        Ok(())
    }

    /// The present value of a property of the object at an index.
    pub fn value(&self, object: usize, property: &Property) -> Option<Value> {
        let object = self.objects.get(object);
        Some(match property {
            Property::Camera => Value::Camera(Camera { up: None, orthographic: false, ..self.camera }),
            Property::Depth => Value::Number(object?.depth?),
            Property::Points => Value::Points(object?.geometry.control_points().ok()?),
            Property::Map(number) => Value::Number(object?.presence(*number)),
            Property::Parameter(name) => {
                Value::Number(object?.geometry.clone().parameters().iter().find(|p| p.name == *name)?.get())
            }
        })
    }

    /// Takes over edits that turned `before`, this scene at `time`, into `after`. A property that has
    /// a track gets a key, since its track would hide any other change. A track that no longer fits is dropped.
    pub fn absorb(&mut self, before: &Self, mut after: Self, time: f64) {
        after.timeline = std::mem::take(&mut self.timeline);
        let mut tracks = std::mem::take(&mut after.timeline.tracks);
        tracks.retain_mut(|track| {
            let value = |scene: &Self| scene.value(track.object.wrapping_sub(1), &track.animate);
            match (value(before), value(&after)) {
                _ if track.animate == Property::Camera => {}
                (Some(Value::Points(old)), Some(Value::Points(new))) if old.len() != new.len() => return false,
                (_, None) => return false,
                (old, Some(new)) if old.as_ref() != Some(&new) => track.set_key(time, new),
                _ => {}
            }
            true
        });
        after.timeline.tracks = tracks;
        after.objects.iter_mut().for_each(|object| object.fading.clear());
        *self = Self { camera: self.camera, ..after };
    }
}

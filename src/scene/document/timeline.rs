//! Tracks of keyframes, and the values they give at a time.

use super::Camera;
use crate::base::{Point, Result, bail, ensure, limits, list};
use crate::scene::objects::values::{Shared, is_default, points};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Timeline {
    pub seconds: f64,
    pub fps: f64,
    #[serde(rename = "track", skip_serializing_if = "is_default", deserialize_with = "list")]
    pub tracks: Vec<Track>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self { seconds: 8.0, fps: 30.0, tracks: Vec::new() }
    }
}

/// What a track animates.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Property {
    Camera,
    Depth,
    Points,
    /// How far the pattern has come, from 0 to 1.
    Sweep,
    /// How present a map is, from 0 to 1.
    Map(usize),
    Parameter(String),
}

impl From<String> for Property {
    fn from(name: String) -> Self {
        match name.as_str() {
            "camera" => Self::Camera,
            "depth" => Self::Depth,
            "points" => Self::Points,
            "sweep" => Self::Sweep,
            _ => name
                .strip_prefix("map ")
                .and_then(|number| number.parse().ok())
                .map_or(Self::Parameter(name), Self::Map),
        }
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Camera => f.write_str("camera"),
            Self::Depth => f.write_str("depth"),
            Self::Points => f.write_str("points"),
            Self::Sweep => f.write_str("sweep"),
            Self::Map(number) => write!(f, "map {number}"),
            Self::Parameter(name) => f.write_str(name),
        }
    }
}

impl From<Property> for String {
    fn from(property: Property) -> Self {
        property.to_string()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Track {
    /// The number of the animated object, counted from 1. A camera's track ignores it.
    #[serde(default = "first_object", skip_serializing_if = "is_first_object")]
    pub object: usize,
    pub animate: Property,
    #[serde(deserialize_with = "list")]
    pub keys: Vec<Key>,
}

fn first_object() -> usize {
    1
}

fn is_first_object(number: &usize) -> bool {
    *number == 1
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Key {
    pub time: f64,
    /// How the value moves on to the next key.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ease: Ease,
    pub value: Value,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ease {
    #[default]
    Smooth,
    Linear,
    In,
    Out,
    Hold,
}

impl Ease {
    fn apply(self, t: f64) -> f64 {
        match self {
            Self::Smooth => t * t * (3.0 - 2.0 * t),
            Self::Linear => t,
            Self::In => t * t,
            Self::Out => t * (2.0 - t),
            Self::Hold => 0.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Points(#[serde(serialize_with = "points::serialize")] Shared<Vec<Point>>),
    Camera(Camera),
}

// This is written by hand, because an untagged enum would hide which key of a camera is wrong.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Visitor;
        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Value;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a number, a list of points or a camera")
            }
            fn visit_f64<E>(self, number: f64) -> std::result::Result<Value, E> {
                Ok(Value::Number(number))
            }
            fn visit_i64<E>(self, number: i64) -> std::result::Result<Value, E> {
                Ok(Value::Number(number as f64))
            }
            fn visit_seq<A: serde::de::SeqAccess<'de>>(self, list: A) -> std::result::Result<Value, A::Error> {
                points::deserialize(SeqAccessDeserializer::new(list)).map(|points| Value::Points(points.into()))
            }
            fn visit_map<A: serde::de::MapAccess<'de>>(self, table: A) -> std::result::Result<Value, A::Error> {
                Camera::deserialize(MapAccessDeserializer::new(table)).map(Value::Camera)
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

fn blend_cameras(a: &Camera, b: &Camera, t: f64) -> Camera {
    let lerp = |a: Option<f64>, b: Option<f64>| a.zip(b).map(|(a, b)| a + (b - a) * t).or(a);
    let zoom = (a.zoom() * (b.zoom() / a.zoom()).powf(t)).clamp(a.zoom().min(b.zoom()), a.zoom().max(b.zoom()));
    let span = a.span.zip(b.span).map(|(a, b)| [0, 1].map(|i| a[i] + (b[i] - a[i]) * t));
    let roll = a.roll.or(b.roll).and(lerp(a.roll.or(Some(0.0)), b.roll.or(Some(0.0))));
    let mut camera =
        Camera { roll, yaw: lerp(a.yaw, b.yaw), pitch: lerp(a.pitch, b.pitch), zoom: Some(zoom), span, ..*a };
    if a.look_at.is_some() && b.look_at.is_some() {
        // The focus moves in step with the size of the view, so a dive keeps its target in sight.
        // Measuring from the closer end keeps the digits that a deep zoom needs.
        let (near, far, from_near) = if a.zoom() > b.zoom() { (a, b, t) } else { (b, a, 1.0 - t) };
        let (here, end) = (near.zoom() / zoom - 1.0, near.zoom() / far.zoom() - 1.0);
        camera.look_at(near.focus() + (far.focus() - near.focus()) * if end > 1e-6 { here / end } else { from_near });
    }
    camera
}

impl Track {
    /// Returns the track's value at a time. `camera` supplies the fields that a camera's keys leave out.
    pub(super) fn value_at(&self, time: f64, camera: &Camera) -> Result<Value> {
        ensure!(!self.keys.is_empty(), "it has no keys");
        let after = self.keys.partition_point(|key| key.time <= time);
        let (a, b) = (&self.keys[after.max(1) - 1], &self.keys[after.min(self.keys.len() - 1)]);
        let t = if b.time > a.time { a.ease.apply((time - a.time) / (b.time - a.time)) } else { 0.0 };
        Ok(match (&a.value, &b.value) {
            (Value::Number(a), Value::Number(b)) => Value::Number(a + (b - a) * t),
            (Value::Points(a), Value::Points(b)) if a.len() == b.len() => {
                Value::Points(a.iter().zip(b.iter()).map(|(a, b)| a + (b - a) * t).collect::<Vec<_>>().into())
            }
            (Value::Camera(a), Value::Camera(b)) => Value::Camera(blend_cameras(&a.or(camera), &b.or(camera), t)),
            _ => bail!("its keys do not all hold the same sort of value"),
        })
    }

    /// Whether this animates the object at an index. The camera's track has a number too, but belongs to none.
    pub(super) fn is_of(&self, object: usize) -> bool {
        self.animate != Property::Camera && self.object == object + 1
    }

    pub(super) fn label(&self) -> String {
        format!("track \"{}\"", self.animate)
    }
}

impl Timeline {
    pub fn frame_count(&self) -> u32 {
        ((self.seconds * self.fps).round() as u32).max(1)
    }

    /// The time of a frame. The end itself is never shown, so a loop has no doubled frame.
    pub fn time_of(&self, frame: u32) -> f64 {
        self.seconds * f64::from(frame) / f64::from(self.frame_count())
    }

    pub fn check_length(&self) -> Result<()> {
        ensure!(self.seconds > 0.0, ["seconds"], "the length must be more than 0 seconds, not {}", self.seconds);
        ensure!((0.1..=240.0).contains(&self.fps), ["fps"], "the frame rate must be 0.1 to 240, not {}", self.fps);
        limits::FRAMES.check_estimate(self.seconds * self.fps)
    }

    /// Changes the length, and the keys' times with it.
    pub fn stretch(&mut self, seconds: f64) {
        self.tracks
            .iter_mut()
            .flat_map(|track| &mut track.keys)
            .for_each(|key| key.time = key.time / self.seconds * seconds);
        self.seconds = seconds;
    }

    /// Returns the camera at a time, if it has a track. `rest` supplies the fields that its keys leave out.
    pub fn camera_at(&self, time: f64, rest: &Camera) -> Option<Camera> {
        match self.tracks[self.find(0, &Property::Camera)?].value_at(time, rest) {
            Ok(Value::Camera(camera)) => Some(camera),
            _ => None,
        }
    }

    pub fn find(&self, object: usize, property: &Property) -> Option<usize> {
        let is_wanted = |track: &Track| *property == Property::Camera || track.is_of(object);
        self.tracks.iter().position(|track| track.animate == *property && is_wanted(track))
    }

    /// Returns the track of a property of the object at an index, and creates it if there is none.
    pub fn track(&mut self, object: usize, property: Property) -> &mut Track {
        let index = self.find(object, &property).unwrap_or(self.tracks.len());
        if index == self.tracks.len() {
            let object = if property == Property::Camera { 1 } else { object + 1 };
            self.tracks.push(Track { object, animate: property, keys: Vec::new() });
        }
        &mut self.tracks[index]
    }

    /// Removes some tracks of the object at an index. The camera's track always stays.
    pub fn remove(&mut self, object: usize, is_removed: impl Fn(&Property) -> bool) {
        self.tracks.retain(|track| !(track.is_of(object) && is_removed(&track.animate)));
    }
}

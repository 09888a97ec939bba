//! Moves the camera's whole path in the way that the view was moved at one moment of it.

use super::timeline::Value;
use super::{Camera, Scene};
use crate::base::limits;

/// Makes the scene show `seen` at a time. `rest` is the camera that filled the gaps in the track's keys.
pub fn reframe(scene: &mut Scene, rest: Camera, time: f64, seen: Camera) {
    let Some(on_track) = scene.timeline.camera_at(time, &rest) else {
        scene.camera = seen;
        return;
    };
    let follow = |camera: &mut Camera| camera.follow(&on_track, &seen);
    scene.camera = Camera { zoom: Some(rest.zoom()), ..rest };
    follow(&mut scene.camera);
    for key in scene.timeline.tracks.iter_mut().flat_map(|track| &mut track.keys) {
        if let Value::Camera(camera) = &mut key.value {
            follow(camera);
        }
    }
}

impl Camera {
    /// Applies the change between two cameras to the fields that are set. A pan keeps its share of the picture.
    fn follow(&mut self, from: &Self, to: &Self) {
        let rotate =
            |own: Option<f64>, from: Option<f64>, to: Option<f64>| Some(own? + to.unwrap_or(0.0) - from.unwrap_or(0.0));
        if self.look_at.is_some() {
            self.look_at(self.focus() + (to.focus() - from.focus()) * from.zoom() / self.zoom.unwrap_or(from.zoom()));
        }
        let widen = |(own, (from, to)): ([f64; 2], ([f64; 2], [f64; 2]))| [0, 1].map(|i| own[i] * (to[i] / from[i]));
        *self = Self {
            up: self.up.and(to.up),
            yaw: rotate(self.yaw, from.yaw, to.yaw),
            pitch: rotate(self.pitch, from.pitch, to.pitch),
            roll: rotate(self.roll, from.roll, to.roll),
            zoom: self.zoom.map(|zoom| (zoom * (to.zoom() / from.zoom())).clamp(Self::LEAST_ZOOM, limits::ZOOM)),
            span: self.span.zip(from.span.zip(to.span)).map(widen),
            orthographic: to.orthographic,
            look_at: self.look_at,
        };
    }
}

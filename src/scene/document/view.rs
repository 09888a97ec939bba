//! The projection that both renderers take from a camera.
//!
//! Zooming narrows the view and does not walk into the model, so nothing near the eye is clipped.

use super::Camera;
use crate::attractor::ifs::CameraRelativeFrame;
use crate::base::Point;
use nalgebra::{Matrix3, Vector2};

impl Camera {
    /// The projection onto a picture of `size` pixels.
    pub fn view(&self, size: [u32; 2]) -> View {
        let size = Vector2::from(size).cast::<f64>();
        let [width, height] = self.span.unwrap_or([2.0; 2]);
        // In picture heights, the eye recedes with the zoom until it is as far away as anything that is drawn.
        let eye = (View::EYE * self.zoom()).clamp(View::EYE, View::DEPTH);
        View {
            frame: CameraRelativeFrame {
                origin: self.focus(),
                scale: self.zoom() / height.max(width * size.y / size.x),
            },
            rotation: self.rotation(),
            inverse_eye_distance: if self.orthographic { 0.0 } else { 1.0 / eye },
            size,
            up: self.upright().row(1).transpose(),
            zoom: self.zoom(),
        }
    }
}

/// A projection. Its camera-relative frame has the world's axes, the focus as origin and the picture's height as unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    pub frame: CameraRelativeFrame,
    pub rotation: Matrix3<f64>,
    /// The inverse of the eye's distance from the focus. It is 0 for an orthographic view.
    pub inverse_eye_distance: f64,
    /// The picture's size in pixels.
    pub size: Vector2<f64>,
    /// The world's direction that points up.
    pub up: Point,
    pub zoom: f64,
}

impl View {
    /// The eye's distance at zoom 1.
    pub const EYE: f64 = 3.0;
    /// Nothing further than this behind or before the focus is drawn. That bounds the cost of a deep
    /// zoom along a grazing surface, and keeps depth precise.
    pub const DEPTH: f64 = 16.0;

    /// The distance from the focus to the near plane.
    pub fn near_plane(&self) -> f64 {
        (0.9 / self.inverse_eye_distance).min(Self::DEPTH)
    }

    /// The perspective magnification at a distance `z` in front of the focus.
    pub fn magnification(&self, z: f64) -> f64 {
        1.0 / (1.0 - z.min(self.near_plane()) * self.inverse_eye_distance)
    }

    /// Returns the pixel of a camera-relative point, from the top left, and its distance in front of the focus.
    pub fn project(&self, point: &Point) -> Point {
        let rotated = self.rotation * point;
        let scale = self.magnification(rotated.z) * self.size.y;
        Point::new(self.size.x / 2.0 + rotated.x * scale, self.size.y / 2.0 - rotated.y * scale, rotated.z)
    }

    /// The inverse of [`project`](Self::project).
    pub fn unproject(&self, pixel: &Point) -> Point {
        let scale = self.magnification(pixel.z) * self.size.y;
        self.rotation.transpose()
            * Point::new((pixel.x - self.size.x / 2.0) / scale, (self.size.y / 2.0 - pixel.y) / scale, pixel.z)
    }

    /// Projects a point of the world, unless it lies outside the near and far planes.
    pub fn pixel_of(&self, world: &Point) -> Option<Point> {
        Some(self.project(&self.frame.to_local(world)))
            .filter(|pixel| (-Self::DEPTH..self.near_plane()).contains(&pixel.z))
    }

    pub fn world_at(&self, pixel: &Point) -> Point {
        self.frame.to_world(&self.unproject(pixel))
    }
}

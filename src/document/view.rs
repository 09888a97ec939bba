//! The projection that both renderers take from a camera.

use super::Camera;
use crate::ifs::{Placement, Point};
use nalgebra::{Matrix3, Vector2};

impl Camera {
    /// The projection onto a picture of `size` pixels.
    pub fn view(&self, size: [u32; 2]) -> View {
        let size = Vector2::from(size).cast::<f64>();
        let [width, height] = self.span.unwrap_or([2.0; 2]);
        // Zooming narrows the view rather than walking into the model, until the eye is as far away,
        // in heights, as anything that is drawn.
        let eye = (View::EYE * self.zoom()).clamp(View::EYE, View::DEPTH);
        View {
            placement: Placement { origin: self.focus(), scale: self.zoom() / height.max(width * size.y / size.x) },
            rotation: self.rotation(),
            nearness: if self.orthographic { 0.0 } else { 1.0 / eye },
            size,
            up: self.upright().row(1).transpose(),
            zoom: self.zoom(),
        }
    }
}

/// A projection. *Placed* coordinates keep the world's axes, have the focus as their origin, and
/// have the picture's height as their unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    pub placement: Placement,
    pub rotation: Matrix3<f64>,
    /// One over the eye's distance from the focus. It is 0 for an orthographic view.
    pub nearness: f64,
    /// In pixels.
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

    /// How far before the focus things are drawn.
    pub fn front(&self) -> f64 {
        (0.9 / self.nearness).min(Self::DEPTH)
    }

    /// How much larger things look at a distance before the focus.
    pub fn magnification(&self, z: f64) -> f64 {
        1.0 / (1.0 - z.min(self.front()) * self.nearness)
    }
}

#[cfg(feature = "viewer")]
impl View {
    /// The pixel of a placed point, from the top left, and its distance before the focus.
    pub fn project(&self, placed: &Point) -> Point {
        let turned = self.rotation * placed;
        let scale = self.magnification(turned.z) * self.size.y;
        Point::new(self.size.x / 2.0 + turned.x * scale, self.size.y / 2.0 - turned.y * scale, turned.z)
    }

    /// The inverse of [`project`](Self::project).
    pub fn unproject(&self, pixel: &Point) -> Point {
        let scale = self.magnification(pixel.z) * self.size.y;
        self.rotation.transpose()
            * Point::new((pixel.x - self.size.x / 2.0) / scale, (self.size.y / 2.0 - pixel.y) / scale, pixel.z)
    }

    /// Where a point of the world appears, unless it is out of the range of depth.
    pub fn pixel_of(&self, world: &Point) -> Option<Point> {
        Some(self.project(&self.placement.place(world))).filter(|pixel| (-Self::DEPTH..self.front()).contains(&pixel.z))
    }

    pub fn world_at(&self, pixel: &Point) -> Point {
        self.placement.to_world(&self.unproject(pixel))
    }
}

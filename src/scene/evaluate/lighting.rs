//! Where the light comes from, and where the ground lies.

use crate::base::{Bounds, Point};
use crate::scene::document::Look;
use nalgebra::Matrix3;

/// A flat shape floats this share of its diagonal above its ground, or its shadow could not be seen.
const FLOAT: f64 = 0.045;
/// Any other shape stands this far above the ground, since its lowest point is known only that well.
const CLEARANCE: f64 = 0.002;
/// The light's least elevation above the ground, in degrees. A lower light would throw a shadow without end.
const LOWEST_LIGHT: f64 = 10.0;

/// The ground plane. All that is drawn stands on one side of it.
#[derive(Debug, Clone, Copy)]
pub struct Ground {
    pub normal: Point,
    /// A point on the plane.
    pub origin: Point,
    /// Whether the plane stands behind a flat shape.
    is_backdrop: bool,
}

impl Ground {
    pub fn under(points: &[Point], up: &Point) -> Self {
        let bounds = Bounds::of(points);
        let is_backdrop = bounds.is_flat();
        let normal = if is_backdrop { Point::z() } else { *up };
        let lowest = points.iter().map(|point| normal.dot(&(point - bounds.centre()))).fold(0.0, f64::min);
        let gap = bounds.diagonal() * if is_backdrop { FLOAT } else { CLEARANCE };
        Self { normal, origin: bounds.centre() + normal * (lowest - gap), is_backdrop }
    }

    /// Whether it is the ground of the same points when another direction is up.
    pub fn is_under(&self, up: &Point) -> bool {
        self.is_backdrop || self.normal == *up
    }

    pub fn height_of(&self, point: &Point) -> f64 {
        self.normal.dot(&(point - self.origin))
    }
}

/// The lighting of a view, with directions in world space.
#[derive(Debug, Clone, Copy)]
pub struct Lighting {
    /// The direction towards the key light.
    pub light: Point,
    /// The direction towards the top of the reflected environment.
    pub zenith: Point,
    pub ground: Option<Ground>,
}

impl Lighting {
    /// The light goes round with the camera, as if the shape stood on a turntable. Over a ground it keeps its
    /// height, and otherwise it follows the camera in that too.
    pub fn new(look: &Look, rotation: &Matrix3<f64>, ground: Option<Ground>) -> Self {
        let [right, up, front] = [0, 1, 2].map(|row| rotation.row(row).transpose());
        let (yaw, pitch) = (look.light_yaw.to_radians(), look.light_pitch.to_radians());
        let around = |right: Point, front: Point, zenith: Point, pitch: f64| {
            (right * yaw.sin() + front * yaw.cos()) * pitch.cos() + zenith * pitch.sin()
        };
        let Some(Ground { normal, is_backdrop, .. }) = ground else {
            return Self { light: around(right, front, up, pitch), zenith: up, ground };
        };
        let level = |direction: Point| (direction - normal * normal.dot(&direction)).try_normalize(1e-9);
        // A backdrop is lit from the top of the picture, wherever it is seen from.
        let (right, front) = match level(right) {
            _ if is_backdrop => (Point::x(), Point::y()),
            Some(right) => (right, right.cross(&normal)),
            None => (up, front),
        };
        let light = around(right, front, normal, pitch.max(LOWEST_LIGHT.to_radians()));
        Self { light, zenith: if is_backdrop { up } else { normal }, ground }
    }

    /// Returns where a point's shadow falls on the ground.
    pub fn shadow_of(&self, point: &Point) -> Option<Point> {
        self.ground.map(|ground| point - self.light * ground.height_of(point) / ground.normal.dot(&self.light))
    }
}

//! Where the light comes from, and where the ground lies.

use crate::document::Look;
use crate::ifs::{Bounds, Point};
use nalgebra::Matrix3;

/// A flat shape floats this share of its diagonal above its ground, or its shadow could not be seen.
const FLOAT: f64 = 0.045;
/// Any other stands this far clear of it. Its lowest point is known only that well.
const CLEARANCE: f64 = 0.002;
/// In degrees above the ground. A lower light would throw a shadow without end.
const LOWEST_LIGHT: f64 = 10.0;

/// All that is drawn stands on one side of it.
#[derive(Debug, Clone, Copy)]
pub struct Ground {
    pub normal: Point,
    /// A point of it.
    pub foot: Point,
    /// Whether it is a backdrop for a flat shape.
    is_behind: bool,
}

impl Ground {
    pub fn under(points: &[Point], up: &Point) -> Self {
        let bounds = Bounds::of(points);
        let is_behind = bounds.is_flat();
        let normal = if is_behind { Point::z() } else { *up };
        let lowest = points.iter().map(|point| normal.dot(&(point - bounds.centre()))).fold(0.0, f64::min);
        let gap = bounds.diagonal() * if is_behind { FLOAT } else { CLEARANCE };
        Self { normal, foot: bounds.centre() + normal * (lowest - gap), is_behind }
    }

    pub fn height_of(&self, point: &Point) -> f64 {
        self.normal.dot(&(point - self.foot))
    }
}

/// Directions are the world's.
#[derive(Debug, Clone, Copy)]
pub struct Lighting {
    /// Towards the key light.
    pub light: Point,
    /// Towards the top of the surroundings that are mirrored.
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
        let Some(Ground { normal, is_behind, .. }) = ground else {
            return Self { light: around(right, front, up, pitch), zenith: up, ground };
        };
        let level = |direction: Point| (direction - normal * normal.dot(&direction)).try_normalize(1e-9);
        // A backdrop is lit from the top of the picture, wherever it is seen from.
        let (right, front) = match level(right).filter(|_| !is_behind) {
            Some(right) => (right, right.cross(&normal)),
            None if is_behind => (Point::x(), Point::y()),
            None => (up, front),
        };
        let light = around(right, front, normal, pitch.max(LOWEST_LIGHT.to_radians()));
        Self { light, zenith: if is_behind { up } else { normal }, ground }
    }

    /// Where a point's shadow falls.
    pub fn shadow_of(&self, point: &Point) -> Option<Point> {
        self.ground.map(|ground| point - self.light * ground.height_of(point) / ground.normal.dot(&self.light))
    }
}

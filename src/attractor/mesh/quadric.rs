//! Sums of squared distances to planes, lines and points.
//! Garland and Heckbert, "Surface Simplification Using Quadric Error Metrics".

use crate::base::Point;
use nalgebra::Matrix3;

/// The function x·Ax − 2·b·x + c.
#[derive(Debug, Clone, Copy, Default)]
pub struct Quadric {
    a: Matrix3<f64>,
    b: Point,
    c: f64,
}

impl Quadric {
    /// Returns the squared distance from a point, as `metric` measures it.
    pub fn about(point: &Point, metric: Matrix3<f64>) -> Self {
        let b = metric * point;
        Self { a: metric, b, c: b.dot(point) }
    }

    pub fn at(&self, point: &Point) -> f64 {
        (point.dot(&(self.a * point - 2.0 * self.b)) + self.c).max(0.0)
    }

    /// Returns the point of least error, if it is unique.
    pub fn minimiser(&self) -> Option<Point> {
        let scale = 1.0 / self.a.trace();
        Some((self.a * scale).try_inverse()? * self.b * scale).filter(|point| point.iter().all(|x| x.is_finite()))
    }
}

impl std::ops::Add for Quadric {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { a: self.a + other.a, b: self.b + other.b, c: self.c + other.c }
    }
}

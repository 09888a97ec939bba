//! Points and boxes in space.

/// A point or a direction in space.
pub type Point = nalgebra::Vector3<f64>;

/// Returns a unit vector at a right angle to a direction.
pub fn perpendicular(direction: &Point) -> Point {
    direction.cross(&Point::ith(direction.iamin(), 1.0)).normalize()
}

/// An axis-aligned box. The default is empty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Point::repeat(f64::INFINITY), max: Point::repeat(f64::NEG_INFINITY) }
    }
}

impl Bounds {
    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        points.into_iter().fold(Self::default(), |bounds, p| Self { min: bounds.min.inf(p), max: bounds.max.sup(p) })
    }

    /// Returns the smallest box that holds both.
    pub fn join(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.min <= other.max && other.min <= self.max
    }

    /// Returns the box with a margin on every side.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub fn centre(&self) -> Point {
        if self.is_empty() { Point::zeros() } else { (self.min + self.max) / 2.0 }
    }

    pub fn size(&self) -> Point {
        if self.is_empty() { Point::zeros() } else { self.max - self.min }
    }

    /// Returns whether the box lies in a plane of constant z.
    pub fn is_flat(&self) -> bool {
        self.size().z <= 1e-9 * self.diagonal()
    }

    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }
}

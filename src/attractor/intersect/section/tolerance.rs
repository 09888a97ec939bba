//! How near two shapes must be to touch, and how much work is spent on finding out.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// The rounding of the given points, and that of the work on them, in units of the last place of their coordinates.
const UNITS_OF_INPUT: f64 = 3.0;
const UNITS_OF_WORK: f64 = 8.0;
const ROUNDING_OF_A_SKETCH: f64 = 1e-7;
/// No tile is split below this share of the smaller shape.
const LEAST_SHARE: f64 = 1e-10;

/// Lengths in a frame where the smaller shape has a size of about 1. The steps between them keep rounding from
/// deciding a question in two ways: what one test calls apart, no other needs to call touching.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// Shapes that are farther apart than this may be taken for apart.
    pub rounding: f64,
    pub is_for_a_sketch: bool,
}

impl Tolerance {
    /// Takes the greatest coordinate in the world, and that in the frame of the work.
    pub fn of_coordinates(in_world: f64, in_frame: f64) -> Self {
        Self { rounding: f64::EPSILON * (UNITS_OF_INPUT * in_world + UNITS_OF_WORK * in_frame), is_for_a_sketch: false }
    }

    pub fn for_a_sketch(self) -> Self {
        Self { rounding: self.rounding.max(ROUNDING_OF_A_SKETCH), is_for_a_sketch: true }
    }

    /// The error of the most exact evaluation.
    pub fn precision(&self) -> f64 {
        self.rounding / 16.0
    }

    /// Shapes that are nearer than this may be taken to touch.
    pub fn touching(&self) -> f64 {
        4.0 * self.rounding
    }

    /// Half way between two points that touch, shapes that are nearer than this may be taken to touch too.
    pub fn between_touches(&self) -> f64 {
        6.0 * self.rounding
    }

    /// Any point that was taken to touch a shape is found within this of it, in whichever tile.
    pub fn on_shape(&self) -> f64 {
        16.0 * self.rounding
    }

    /// Whatever is smaller than this is a point.
    pub fn speck(&self) -> f64 {
        LEAST_SHARE + 64.0 * self.rounding
    }
}

/// The work that is left, in evaluations of a point. It is a count and no clock, so every machine gives up alike.
pub struct WorkBudget(AtomicI64);

impl WorkBudget {
    pub fn new(evaluations: usize) -> Self {
        Self(AtomicI64::new(evaluations as i64))
    }

    pub fn add(&self, evaluations: usize) {
        self.0.fetch_add(evaluations as i64, Relaxed);
    }

    /// Returns whether there was that much left.
    pub fn spend(&self, evaluations: usize) -> bool {
        self.0.fetch_sub(evaluations as i64, Relaxed) >= evaluations as i64
    }

    pub fn is_spent(&self) -> bool {
        self.0.load(Relaxed) < 0
    }
}

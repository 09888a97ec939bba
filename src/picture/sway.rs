//! How far the control points of a figure move, and whether one choice of leaves serves all those poses.

use crate::base::{Bounds, Point};
use crate::scene::document::View;
use crate::scene::evaluate::Figure;

/// No point may be further from the middle of its range than this many heights of the picture.
const FARTHEST: f64 = 0.15;
/// No edge of the cage may differ from the middle of its range by more than this share of it, and these pixels.
const MOST_STRETCHED: f64 = 0.5;
const UNSEEN_PIXELS: f64 = 3.0;

#[derive(Clone)]
pub struct Sway<'a> {
    wires: &'a [[u32; 2]],
    /// The range of each point, and of the step along each wire.
    points: Vec<Bounds>,
    steps: Vec<Bounds>,
}

impl<'a> Sway<'a> {
    pub fn of(figure: &'a Figure) -> Self {
        let (wires, none) = (figure.wires(), Bounds::default());
        Self { wires, points: vec![none; figure.control_points.len()], steps: vec![none; wires.len()] }
            .with(&figure.control_points)
    }

    /// Adds a pose, which must have as many points.
    pub fn with(mut self, points: &[Point]) -> Self {
        let widen = |range: &mut Bounds, point: Point| *range = range.join(&Bounds { min: point, max: point });
        self.points.iter_mut().zip(points).for_each(|(range, point)| widen(range, *point));
        for (range, &[from, to]) in self.steps.iter_mut().zip(self.wires) {
            widen(range, points[to as usize] - points[from as usize]);
        }
        self
    }

    /// Returns the pose in the middle.
    pub fn middle(&self) -> Vec<Point> {
        self.points.iter().map(Bounds::centre).collect()
    }

    /// Returns how far any point gets from the middle.
    pub fn reach(&self) -> f64 {
        self.points.iter().map(|range| range.size().norm_squared()).fold(0.0, f64::max).sqrt() / 2.0
    }

    pub fn is_small(&self, view: &View) -> bool {
        let unseen = UNSEEN_PIXELS / (view.frame.scale * view.size.y);
        self.reach() * view.frame.scale <= FARTHEST
            && self.steps.iter().all(|range| range.diagonal() / 2.0 <= MOST_STRETCHED * range.centre().norm() + unseen)
    }
}

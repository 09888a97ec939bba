//! Kaplan, "Smooth Self-Similar Curves": copies of a curve redrawn in its own moving frame.
//!
//! The step is not linear in the control points, so these curves are not systems. They are built
//! as polylines from (0, 0) to (1, 0).

mod base;
mod flip;
pub mod polyline;
#[cfg(test)]
mod tests;

pub use base::{Base, Extension, Spline};
pub use flip::{Flip, Point2};

use crate::error::{Result, ensure};
use crate::limits;
use flip::normalised;

pub struct Iteration<'a> {
    pub multiplicity: f64,
    pub generations: u32,
    /// Applied to the copies in turn, starting over when it runs out.
    pub flips: &'a [Flip],
    /// How far the polyline may stray from the curve.
    pub tolerance: f64,
}

/// Lays out `multiplicity` copies of a path and hoists them onto the base, once per generation.
pub fn iterate(base: &Base, options: &Iteration) -> Result<Vec<Point2>> {
    let Iteration { multiplicity, generations, flips, tolerance } = *options;
    ensure!((1.0..=64.0).contains(&multiplicity), "the multiplicity must be 1 to 64, not {multiplicity}");
    limits::DEPTH.check(generations)?;
    limits::HOISTED.check_estimate(8.0 * multiplicity.powi(generations as i32))?;
    let mut path = base.polyline();
    for left in (1..=generations).rev() {
        // This path will be shrunk `left` more times, and so will whatever is left out of it now.
        let shrink = (base.length() / multiplicity).min(1.0);
        path = polyline::simplify(&path, (tolerance / shrink.powi(left as i32)).min(0.01));
        limits::HOISTED.check_estimate(path.len() as f64 * multiplicity.ceil())?;
        path =
            base.hoist(&multiply(&path, multiplicity, flips)?, (tolerance / shrink.powi(left as i32 - 1)).min(0.01))?;
    }
    Ok(path)
}

/// Copies end to end, the last one perhaps only begun, turned and scaled to end at (1, 0).
fn multiply(path: &[Point2], multiplicity: f64, flips: &[Flip]) -> Result<Vec<Point2>> {
    let mut row = vec![Point2::zeros()];
    for copy in 0..multiplicity.ceil() as usize {
        let flip = flips.iter().cycle().nth(copy).copied().unwrap_or_default();
        let mut points: Vec<Point2> = path.iter().map(|p| flip.apply(p) + Point2::x() * copy as f64).collect();
        if flip.reverses() {
            points.reverse();
        }
        polyline::keep_share(&mut points, multiplicity - copy as f64);
        row.extend(&points[1..]);
    }
    normalised(&row)
}

//! Measures each generation of a hoisted curve, and estimates its limit from those. Kaplan asks in section 4 when it
//! converges, what its dimension is, and when it avoids itself.

use super::Point2;
use super::crossings::self_crossings;
use super::polyline::{hausdorff_distance, length};
use serde::Serialize;

/// Changes that shrink by less than this in a generation leave it open whether they add up to a finite one.
const CLEARLY_SHRINKING: f64 = 0.85;
/// A change below this is within the error of the polylines.
const LEAST_CHANGE: f64 = 2.0 * super::TOLERANCE;

/// The measurements of one generation. Its field names, and those of [`LimitEstimate`], are those of `info --json`.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Generation {
    pub length: f64,
    /// The Hausdorff distance from the previous generation.
    pub change: Option<f64>,
    /// The number of self-crossings, or `None` if there are too many to count.
    pub crossings: Option<usize>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct LimitEstimate {
    /// The verdict is `None` if the changes neither clearly shrink nor grow.
    pub seems_to_converge: Option<bool>,
    /// The factor by which the change is multiplied in each generation.
    pub change_ratio: f64,
    /// Only a curve that seems to converge gets a dimension.
    pub dimension: Option<f64>,
}

/// Measures the polyline of each generation, starting with generation 0.
pub fn measure(polylines: impl Iterator<Item = Vec<Point2>>) -> Vec<Generation> {
    let next = |before: &mut Option<Vec<Point2>>, own: Vec<Point2>| {
        let generation = Generation {
            length: length(&own),
            change: before.as_ref().map(|before| hausdorff_distance(before, &own)),
            crossings: self_crossings(&own).map(|points| points.len()),
        };
        *before = Some(own);
        Some(generation)
    };
    polylines.scan(None, next).collect()
}

impl LimitEstimate {
    /// Needs at least two changes. It takes the trend of the last three, since flipped copies can make them alternate.
    pub fn new(generations: &[Generation], multiplicity: f64) -> Option<Self> {
        let recent = generations.get(generations.len().saturating_sub(3).max(1)..).filter(|recent| recent.len() > 1)?;
        let (first, last) = (recent[0], recent[recent.len() - 1]);
        let per_generation = |factor: f64| factor.powf(1.0 / (recent.len() - 1) as f64);
        let has_settled = last.change? < LEAST_CHANGE;
        let change_ratio = per_generation(last.change? / first.change?.max(LEAST_CHANGE));
        let seems_to_converge = match change_ratio {
            _ if has_settled || change_ratio < CLEARLY_SHRINKING && last.change < recent[recent.len() - 2].change => {
                Some(true)
            }
            ..1.0 => None,
            _ => Some(false),
        };
        // Each copy is shorter than the curve by the multiplicity over the growth of the length.
        let shrink = multiplicity / per_generation(last.length / first.length);
        let dimension =
            (seems_to_converge == Some(true) && shrink > 1.0).then(|| multiplicity.log(shrink).clamp(1.0, 2.0));
        Some(Self { seems_to_converge, change_ratio, dimension })
    }

    pub fn verdict(&self) -> &'static str {
        match self.seems_to_converge {
            Some(true) => "seems to converge",
            Some(false) => "does not seem to converge",
            None => "may or may not converge",
        }
    }
}

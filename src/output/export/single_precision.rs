//! Checks whether single precision is enough for a model.

use crate::base::{Result, Warning, Warnings, ensure};
use crate::model::io::write::pipeline::ModelStats;

/// Rounding shows once it is this share of the model's size, or of a typical edge.
const OF_MODEL: f64 = 1e-4;
const OF_EDGE: f64 = 0.1;

/// Fails if a format cannot hold the model at all, and warns if it cannot hold it where it lies.
pub fn check(stats: &ModelStats, format: &'static str, warnings: &mut Warnings) -> Result<()> {
    let (bounds, mut edges) = (stats.bounds, stats.edges.clone());
    let largest = bounds.min.amax().max(bounds.max.amax());
    ensure!(2.0 * largest <= f32::MAX.into(), "{format} cannot hold a coordinate of {largest:.1e}: write PLY or OBJ");
    let step = (largest * f64::from(f32::EPSILON)).max(f32::MIN_POSITIVE.into());
    edges.sort_by(f64::total_cmp);
    let allowed =
        edges.get(edges.len() / 2).map_or(f64::INFINITY, |median| OF_EDGE * median).min(OF_MODEL * bounds.diagonal());
    if step > allowed && bounds.diagonal() > 0.0 {
        warnings.push(Warning::TooFewDigits { format, step });
    }
    Ok(())
}

//! Refuses a system that has no attractor.

use crate::attractor::ifs::analysis::radius::{Effort, Verdict, spectral_bounds};
use crate::attractor::ifs::{ChaosGame, Map, Scaling, Subset, TileShape};
use crate::base::{Result, ensure};

/// A mean growth above this cannot be told from 1 by the steps that measure it.
const GREATEST_GROWTH: f64 = 0.9995;
/// A map with a ratio above this may not contract at all.
const DOUBTFUL_RATIO: f64 = 0.999;

/// A cloud of one kind need only contract on average, as many published systems do. Anything else must
/// contract along every address.
pub fn check(whole: &Subset) -> Result<()> {
    let system = &whole.system;
    let is_doubtful = |map: &Map| map.weights.has_negative() || map.ratio > DOUBTFUL_RATIO;
    if system.domain.tile_shape == TileShape::Cloud && system.kinds.len() == 1 {
        let growth = ChaosGame::new(whole).map_or(0.0, |game| game.mean_growth());
        ensure!(
            growth < GREATEST_GROWTH,
            ["tension", "mask", "maps", "file"],
            "the system diverges: a step scales distances by {growth:.3} on average, and that must be below 1"
        );
    } else if system.scaling != Scaling::Points && system.kinds.iter().flat_map(|kind| &kind.maps).any(is_doubtful) {
        let bounds = spectral_bounds(whole, Effort::Quick);
        ensure!(
            bounds.verdict != Verdict::Diverges,
            ["tension", "mask", "maps", "file"],
            "the system diverges: its joint spectral radius is at least {:.3}",
            bounds.lower
        );
    }
    Ok(())
}

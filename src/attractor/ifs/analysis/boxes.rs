//! Counts the boxes that the chaos game lands in.

use crate::attractor::ifs::{ChaosGame, ContextId, Homogeneous};
use crate::base::{Bounds, Point};
use rustc_hash::FxHashSet;

/// The slope of occupied boxes against their size, at the finest sizes that the samples still fill.
pub fn count_boxes(game: &ChaosGame, start: ContextId, net: &[Homogeneous]) -> f64 {
    const SAMPLES: usize = 120_000;
    let mut orbit = game.orbit(1, start);
    let points: Vec<Point> = (0..SAMPLES.min(40_000_000 / net.len().pow(2))).map(|_| orbit.point(net)).collect();
    let bounds = Bounds::of(&points);
    let width = bounds.size().max() * (1.0 + 1e-9);
    if width <= 1e-12 * bounds.centre().amax() {
        return 0.0;
    }
    let cell = |p: &Point| <[u16; 3]>::from((p - bounds.min).map(|x| (x / width * 4096.0) as u16));
    let mut cells: FxHashSet<[u16; 3]> = points.iter().map(cell).collect();
    let mut counts = Vec::new();
    while counts.len() < 3 {
        if cells.len() * 12 < points.len() || cells.len() <= 8 {
            counts.push(cells.len() as f64);
        }
        cells = cells.iter().map(|cell| cell.map(|x| x / 2)).collect();
    }
    (counts[0] / counts[2]).log2() / 2.0
}

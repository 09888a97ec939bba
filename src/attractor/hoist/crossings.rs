//! Where a polyline crosses itself.

use super::Point2;
use super::polyline::segment_tree;
use crate::base::Bounds;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The search gives up after this many pairs of segments, beyond the few that each segment always has.
const MOST_PAIRS: usize = 100_000_000;
const MOST_CROSSINGS: usize = 2_000_000;
/// An end that is off a line by less than this share of a segment's length lies on it.
const ROUNDING: f64 = 1e-9;

/// Returns `None` if there are too many crossings to find. The ends of a closed line meet, but do not cross.
pub fn self_crossings(path: &[Point2]) -> Option<Vec<Point2>> {
    let (tree, last) = (segment_tree(path), path.len() - 2);
    let is_closed = (path[0] - path[last + 1]).norm() < ROUNDING;
    let (pairs, crossings) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let with_later_segments = |segment: usize| {
        let (own, mut found, mut tried) = ([path[segment], path[segment + 1]], Vec::new(), 0);
        tree.meeting(&Bounds::of(&own.map(|end| end.push(0.0))), |other| {
            tried += 1;
            if other > segment + 1 && !(is_closed && (segment, other) == (0, last)) {
                found.extend(crossing(own, [path[other], path[other + 1]]));
            }
        });
        let is_within_limits = pairs.fetch_add(tried, Relaxed) + tried < MOST_PAIRS + 32 * path.len()
            && crossings.fetch_add(found.len(), Relaxed) + found.len() <= MOST_CROSSINGS;
        is_within_limits.then_some(found)
    };
    let found: Option<Vec<Vec<Point2>>> = (0..=last).into_par_iter().map(with_later_segments).collect();
    Some(found?.concat())
}

/// An end that lies on the other segment counts as to its right, so that a crossing at a vertex is found once.
fn crossing([a, b]: [Point2; 2], [c, d]: [Point2; 2]) -> Option<Point2> {
    let passage = |[from, to]: [Point2; 2], ends: [Point2; 2]| {
        let [before, after] = ends.map(|end| (to - from).perp(&(end - from)));
        let least = ROUNDING * (to - from).norm_squared();
        ((before > least) != (after > least)).then(|| before / (before - after))
    };
    passage([a, b], [c, d]).and(passage([c, d], [a, b])).map(|share| a.lerp(&b, share))
}

//! Tells whether some affine maps pick cells of a grid.

use crate::attractor::ifs::Stripe;

/// Ends that are this share of the whole apart are the same. It allows for six typed decimals.
const SAME: f64 = 3e-6;

/// The map x ↦ ratio·x + shift.
#[derive(Clone, Copy)]
pub(super) struct LineMap {
    pub ratio: f64,
    pub shift: f64,
}

/// The column and the row of each map, if no two share a cell.
pub(super) fn cells(maps: &[[LineMap; 2]]) -> Option<Vec<[Stripe; 2]>> {
    let [columns, rows] = [0, 1].map(|axis| stripes(&Vec::from_iter(maps.iter().map(|map| map[axis]))));
    let cells: Vec<[Stripe; 2]> = columns?.into_iter().zip(rows?).map(<[Stripe; 2]>::from).collect();
    let distinct: std::collections::BTreeSet<_> = cells.iter().map(|cell| cell.map(|stripe| stripe.number)).collect();
    (distinct.len() == cells.len()).then_some(cells)
}

/// The stripe of each map, if any two images of the attractor's extent are the same or side by side.
fn stripes(maps: &[LineMap]) -> Option<Vec<Stripe>> {
    if !maps.iter().all(|map| map.ratio > 0.0 && map.ratio < 1.0) {
        return None;
    }
    let fixed = maps.iter().map(|map| map.shift / (1.0 - map.ratio));
    let (low, high) = (fixed.clone().fold(f64::MAX, f64::min), fixed.fold(f64::MIN, f64::max));
    let start = |index: usize| (maps[index].ratio * low + maps[index].shift - low) / (high - low);
    let mut order: Vec<usize> = (0..maps.len()).collect();
    order.sort_by(|&a, &b| start(a).total_cmp(&start(b)));
    let mut found: Vec<Stripe> = maps.iter().map(|map| Stripe { number: 0, ratio: map.ratio }).collect();
    for pair in order.windows(2) {
        let (gap, [before, own]) = (start(pair[1]) - start(pair[0]), [found[pair[0]], found[pair[1]]]);
        let is_same = gap < SAME && (own.ratio - before.ratio).abs() < SAME;
        let is_beside = gap > before.ratio - SAME;
        if !is_same && !is_beside {
            return None;
        }
        found[pair[1]].number = before.number + usize::from(!is_same);
    }
    Some(found)
}

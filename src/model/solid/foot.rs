//! Gives a print a flat foot, if it would stand on too little. Nothing is cut off, so every neck keeps its width.
//!
//! All that is nearly as low as the lowest point is filled down to the bed. If that is still too little, as under the
//! corners of a sheet, each place that touches gets a pad.

use super::primitive::CsgPrimitive;
use super::spans::{BED, SpanGrid};
use crate::base::{Bounds, Colour, Point};
use rustc_hash::FxHashMap;

/// The side of a square with the area that a print stands on, as a share of its size. That gives 33 mm² at the usual
/// size, of which meshing may round off a little.
const SIDE: f64 = 0.072;
/// The least and the greatest height that is filled, and the height of a pad, as shares of the size.
const FILLED: [f64; 2] = [0.002, 0.01];
const PAD_HEIGHT: f64 = 0.018;
const MOST_PADS: usize = 6;
/// A print stands on what is within this many cells of its lowest point.
const LEVEL: f64 = 0.02;

/// `bounds` is the box of all that the grid holds, and a foot stays within its sides.
pub fn add_foot(grid: &mut SpanGrid, bounds: &Bounds) {
    let (size, cell) = (bounds.size().max(), grid.cell);
    let mut bottoms: Vec<(f64, [i32; 2], Colour)> =
        grid.bottoms().map(|(column, end)| (end.depth, column, end.colour)).collect();
    bottoms.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let Some(&(lowest, ..)) = bottoms.first() else { return };
    // A cell is flat on the bed only if all four lines at its corners reach that.
    let depths: FxHashMap<[i32; 2], f64> = bottoms.iter().map(|&(depth, column, _)| (column, depth)).collect();
    let of_cell = |&(own, [x, y], _): &(f64, [i32; 2], Colour)| {
        [[x + 1, y], [x, y + 1], [x + 1, y + 1]]
            .iter()
            .try_fold(own, |highest, column| Some(highest.max(*depths.get(column)?)))
    };
    let mut cells: Vec<f64> = bottoms.iter().filter_map(of_cell).collect();
    cells.sort_unstable_by(f64::total_cmp);
    let needed = cells.get((SIDE * size / cell).powi(2) as usize).map_or(f64::INFINITY, |depth| depth - lowest);
    if needed <= LEVEL {
        return;
    }
    let [least, most] = FILLED.map(|share| share * size / cell);
    bottoms.retain(|bottom| bottom.0 - lowest <= needed.clamp(least, most));
    bottoms.iter().for_each(|&(_, column, _)| grid.fill_down(column));
    if needed <= most {
        return;
    }
    let (half, mut pads) = (SIDE * size / 2.0, Vec::<Point>::new());
    for (_, [x, y], colour) in bottoms {
        let touching = grid.origin + Point::new(x.into(), y.into(), BED) * cell;
        if pads.len() == MOST_PADS || pads.iter().any(|other| (other - touching).norm() < 4.0 * half) {
            continue;
        }
        pads.push(touching);
        let within = |axis: usize| touching[axis].min(bounds.max[axis] - half).max(bounds.min[axis] + half);
        let up = Point::z() * (PAD_HEIGHT * size + (lowest - BED) * cell) / 2.0;
        let corner = |[x, y]: [f64; 2]| [Point::new(within(0) + x * half, within(1) + y * half, touching.z) + up, up];
        grid.add(&CsgPrimitive::slab([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner), colour));
    }
}

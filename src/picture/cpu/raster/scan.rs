//! Finds the samples that a span covers, and draws lines. Sample (i, j) has its centre at (i + ½, j + ½).

use crate::picture::cpu::lanes::whole;
use crate::picture::cpu::samples::{Cursor, pack};
use nalgebra::Vector2;
use std::ops::Range;

/// The samples of `within` whose centres lie from `low` to `high`. NaN gives none.
#[inline(always)]
pub(super) fn covered(low: f32, high: f32, within: Range<usize>) -> Range<usize> {
    let (first, last) = (within.start as i32 as f32, within.end as i32 as f32);
    let (start, end) = ((low - 0.5).ceil(), (high + 0.5).floor());
    let (start, end) = (if start < first { first } else { start }, if end > last { last } else { end });
    if start < end { whole(start) as usize..whole(end) as usize } else { 0..0 }
}

/// Draws a line with round ends.
#[inline(always)]
pub(super) fn line(cursor: &mut Cursor, from: [f32; 3], to: [f32; 3], colour: u32, width: f32) {
    let radius = width.max(1.0) / 2.0;
    let (start, along) = (Vector2::new(from[0], from[1]), Vector2::new(to[0] - from[0], to[1] - from[1]));
    let inverse = 1.0 / along.norm_squared().max(1e-12);
    for row in covered(from[1].min(to[1]) - radius, from[1].max(to[1]) + radius, cursor.samples.rows.clone()) {
        let y = row as f32 + 0.5 - start.y;
        // The stretch of the line that comes within the radius of this row.
        let column = |side: f32| {
            start.x
                + along.x
                    * if along.y.abs() > 1e-6 { ((y + side * radius) / along.y).clamp(0.0, 1.0) } else { side.max(0.0) }
        };
        let (one, other) = (column(-1.0), column(1.0));
        let columns = covered(one.min(other) - radius, one.max(other) + radius, cursor.columns());
        cursor.offer(row, columns, |column| {
            let offset = Vector2::new(column as f32 + 0.5 - start.x, y);
            let share = (offset.dot(&along) * inverse).clamp(0.0, 1.0);
            let is_covered = (offset - along * share).norm_squared() <= radius * radius;
            if is_covered { pack(from[2] + (to[2] - from[2]) * share, colour) } else { 0 }
        });
    }
}

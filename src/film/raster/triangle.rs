//! Fills a triangle block by block, testing and shading the samples of two rows side by side.

use super::scan::covered;
use crate::film::samples::{Cursor, LANES, STRIP_ROWS, blocks_of, pack};
use std::ops::Range;

/// Triangles are widened by this many samples. Leaves round their shared vertices separately, and a
/// sample could slip between them.
const SEAL: f32 = 0.004;
/// A very long side is widened by this share of its length besides, for the rounding of its own test.
const SEAL_PER_LENGTH: f32 = 2e-7;
/// Two rows of a block.
const PAIR: usize = 2 * LANES;
/// A triangle that is no higher than this many samples is tested over its whole box.
const LOW: usize = 12;

/// The samples in a triangle's box.
pub(super) struct Footprint {
    columns: Range<usize>,
    rows: Range<usize>,
    /// The box's longer side.
    pub span: f32,
}

impl Footprint {
    /// `None` if the box holds no sample.
    #[inline(always)]
    pub fn of(cursor: &Cursor, [a, b, c]: [[f32; 3]; 3]) -> Option<Self> {
        let ends = |i: usize| [lesser(lesser(a[i], b[i]), c[i]) - SEAL, greater(greater(a[i], b[i]), c[i]) + SEAL];
        let ([left, right], [top, bottom]) = (ends(0), ends(1));
        let (columns, rows) =
            (covered(left, right, cursor.columns()), covered(top, bottom, cursor.samples.rows.clone()));
        (!columns.is_empty() && !rows.is_empty()).then(|| Self {
            columns,
            rows,
            span: greater(right - left, bottom - top),
        })
    }
}

/// These take one instruction, where `min` and `max` take several to handle NaN.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// A function that is linear in the offset from the triangle's first corner.
#[derive(Clone, Copy)]
struct Ramp {
    at_corner: f32,
    per_column: f32,
    per_row: f32,
}

impl Ramp {
    #[inline(always)]
    fn at(&self, x: f32, y: f32) -> f32 {
        (self.at_corner + self.per_column * x) + self.per_row * y
    }

    /// It is positive on the inner side of the line from one offset to another. `turn` is the sign of the area.
    #[inline(always)]
    fn of_side([x, y]: [f32; 2], [to_x, to_y]: [f32; 2], turn: f32) -> Self {
        let (per_column, per_row) = ((y - to_y) * turn, (to_x - x) * turn);
        let length = per_column.abs() + per_row.abs();
        Self {
            at_corner: (SEAL + SEAL_PER_LENGTH * length) * length - per_column * x - per_row * y,
            per_column,
            per_row,
        }
    }
}

/// The offsets in y between which the sides let anything through, for offsets in x from `left` to `right`.
#[inline(always)]
fn opening(sides: &[Ramp; 3], left: f32, right: f32) -> [f32; 2] {
    let (mut top, mut bottom) = (f32::MIN, f32::MAX);
    for side in sides {
        let crossing = -side.at(if side.per_column > 0.0 { right } else { left }, 0.0) / side.per_row;
        top = if side.per_row > 0.0 { greater(crossing, top) } else { top };
        bottom = if side.per_row < 0.0 { lesser(crossing, bottom) } else { bottom };
    }
    [top, bottom]
}

/// `corners` are column, row and depth. `shade` makes a colour of the three `values` that are given at each.
#[inline(always)]
pub(super) fn fill(
    cursor: &mut Cursor,
    footprint: &Footprint,
    [a, b, c]: [[f32; 3]; 3],
    values: [[f32; 3]; 3],
    shade: impl Fn([f32; 3]) -> u32,
) {
    let (ab, ac) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
    let area = ab[0] * ac[1] - ac[0] * ab[1];
    if area.abs() < 1e-6 {
        return;
    }
    let (turn, inverse) = (1f32.copysign(area), 1.0 / area);
    let sides = [Ramp::of_side([0.0; 2], ab, turn), Ramp::of_side(ab, ac, turn), Ramp::of_side(ac, [0.0; 2], turn)];
    let through = |at_a: f32, at_b: f32, at_c: f32| {
        let (to_b, to_c) = ((at_b - at_a) * inverse, (at_c - at_a) * inverse);
        Ramp { at_corner: at_a, per_column: to_b * ac[1] - to_c * ab[1], per_row: to_c * ab[0] - to_b * ac[0] }
    };
    let value = |i: usize| through(values[0][i], values[1][i], values[2][i]);
    let (depth, values) = (through(a[2], b[2], c[2]), [value(0), value(1), value(2)]);
    // Just outside a sliver its plane is far from its corners.
    let nearest = greater(greater(a[2], b[2]), c[2]);

    let offset = |index: usize, corner: f32| index as i32 as f32 + 0.5 - corner;
    let (columns, first_row) =
        (footprint.columns.start as i32..footprint.columns.end as i32, cursor.samples.rows.start);
    for (strip, rows) in cursor.samples.strips_of(footprint.rows.clone()) {
        let top = first_row + strip * STRIP_ROWS;
        let blocks = &mut cursor.strip(strip).blocks[blocks_of(&footprint.columns)];
        for (left, block) in (footprint.columns.start / LANES * LANES..).step_by(LANES).zip(blocks) {
            let mut rows = top + rows.start..top + rows.end;
            if footprint.rows.len() > LOW {
                let [high, low] = opening(&sides, offset(left, a[0]), offset(left + LANES - 1, a[0]));
                rows = covered(a[1] + high - 0.5, a[1] + low + 0.5, rows);
            }
            let pairs = rows.start.saturating_sub(top) / 2..rows.end.saturating_sub(top).div_ceil(2);
            let cells = block.0.as_flattened_mut().as_chunks_mut::<PAIR>().0;
            for (pair, cells) in pairs.clone().zip(&mut cells[pairs]) {
                let mut words = [0; PAIR];
                for (lane, word) in words.iter_mut().enumerate() {
                    let (column, row) =
                        (left as i32 + (lane % LANES) as i32, (top + 2 * pair) as i32 + (lane / LANES) as i32);
                    let (x, y) = (column as f32 + 0.5 - a[0], row as f32 + 0.5 - a[1]);
                    let is_in_box = (column >= columns.start)
                        & (column < columns.end)
                        & (row >= rows.start as i32)
                        & (row < rows.end as i32);
                    let is_inside = lesser(lesser(sides[0].at(x, y), sides[1].at(x, y)), sides[2].at(x, y)) >= 0.0;
                    let packed = pack(
                        lesser(depth.at(x, y), nearest),
                        shade([values[0].at(x, y), values[1].at(x, y), values[2].at(x, y)]),
                    );
                    *word = if is_in_box & is_inside { packed } else { 0 };
                }
                for (cell, word) in cells.iter_mut().zip(words) {
                    *cell = word.max(*cell);
                }
            }
        }
    }
}

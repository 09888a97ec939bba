//! Linear functions over the samples, which is what the sides, the depth and the colours of a face are.

use super::scan::covered;
use crate::picture::cpu::lanes::{greater, lanes, lesser};
use crate::picture::cpu::samples::LANES;
use crate::picture::cpu::wide::F32x16;
use pulp::Simd;
use std::ops::Range;

/// Faces are widened by this many samples. Leaves round their shared vertices separately, and a
/// sample could slip between them.
pub const SEAL: f32 = 0.004;
/// A very long side is widened by this share of its length besides, for the rounding of its own test.
const SEAL_PER_LENGTH: f32 = 2e-7;
/// A triangle with less area than this, in square samples, is degenerate.
const LEAST_AREA: f32 = 1e-6;

/// A function that is linear in the offset from a face's first corner.
#[derive(Clone, Copy, Default)]
pub struct PlaneEquation {
    pub at_corner: f32,
    pub per_column: f32,
    pub per_row: f32,
}

impl PlaneEquation {
    /// The edge function of a side, which is positive on the inside. `winding` is the sign of the face's area.
    #[inline(always)]
    pub fn of_side([x, y]: [f32; 2], [to_x, to_y]: [f32; 2], winding: f32, seal: f32) -> Self {
        let side = Self { at_corner: 0.0, per_column: (y - to_y) * winding, per_row: (to_x - x) * winding };
        let margin = (seal + SEAL_PER_LENGTH * side.steepness()) * side.steepness();
        Self { at_corner: margin - side.per_column * x - side.per_row * y, ..side }
    }

    #[inline(always)]
    pub fn steepness(&self) -> f32 {
        self.per_column.abs() + self.per_row.abs()
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, x: F32x16<S>, y: F32x16<S>) -> F32x16<S> {
        y.mul_add(self.per_row, x.mul_add(self.per_column, self.at_corner))
    }

    #[inline(always)]
    pub fn at_one(&self, [x, y]: [f32; 2]) -> f32 {
        self.at_corner + self.per_column * x + self.per_row * y
    }
}

/// The second and third corners of a triangle, as offsets from its first.
#[derive(Clone, Copy)]
pub struct TriangleSetup {
    pub to_b: [f32; 2],
    pub to_c: [f32; 2],
    /// Twice the signed area. Rows grow downwards, so it is negative if the triangle faces the eye.
    pub area: f32,
}

impl TriangleSetup {
    #[inline(always)]
    pub fn new(a: [f32; 3], b: [f32; 3], c: [f32; 3]) -> Self {
        let (to_b, to_c) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
        Self { to_b, to_c, area: to_b[0] * to_c[1] - to_c[0] * to_b[1] }
    }

    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.area.abs() < LEAST_AREA
    }

    #[inline(always)]
    pub fn faces_the_eye(&self) -> bool {
        self.area < 0.0
    }

    /// The plane equation with these values at the corners.
    #[inline(always)]
    pub fn through(&self, at_a: f32, at_b: f32, at_c: f32) -> PlaneEquation {
        let (Self { to_b, to_c, .. }, inverse) = (self, 1.0 / self.area);
        let (rise_b, rise_c) = ((at_b - at_a) * inverse, (at_c - at_a) * inverse);
        PlaneEquation {
            at_corner: at_a,
            per_column: rise_b * to_c[1] - rise_c * to_b[1],
            per_row: rise_c * to_b[0] - rise_b * to_c[0],
        }
    }
}

/// The least and the greatest of some corners' columns, rows or depths.
#[inline(always)]
pub fn ends<const CORNERS: usize>(corners: &[[f32; 3]; CORNERS], axis: usize) -> [f32; 2] {
    let [mut least, mut most] = [corners[0][axis]; 2];
    for corner in &corners[1..] {
        least = lesser(least, corner[axis]);
        most = greater(most, corner[axis]);
    }
    [least, most]
}

/// The columns or rows of `within` that lie no further than `margin` from the box of some corners.
#[inline(always)]
pub fn span<const CORNERS: usize>(
    corners: &[[f32; 3]; CORNERS],
    axis: usize,
    margin: f32,
    within: Range<usize>,
) -> Range<usize> {
    let [least, most] = ends(corners, axis);
    covered(least - margin, most + margin, within)
}

/// The columns and the rows of the middles of sixteen squares of `SIDE` samples a side, which fill a block's width.
#[inline(always)]
pub fn middles<S: Simd, const SIDE: usize>(simd: S) -> [F32x16<S>; 2] {
    let middle = |square: usize| (square as f32 + 0.5) * SIDE as f32;
    [
        F32x16 { simd, lanes: lanes(|lane| middle(lane % (LANES / SIDE))) },
        F32x16 { simd, lanes: lanes(|lane| middle(lane / (LANES / SIDE))) },
    ]
}

/// Returns a value that is positive within a range of columns or rows.
#[inline(always)]
pub fn within<S: Simd>(at: F32x16<S>, range: &Range<usize>) -> F32x16<S> {
    (at - range.start as i32 as f32).min(at.mul_add(-1.0, range.end as i32 as f32))
}

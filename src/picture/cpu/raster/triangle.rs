//! Fills a triangle. Its cover and depth are tested at each sample, and its colour is found once for a
//! square of samples.

use super::equation::{PlaneEquation, TriangleSetup, ends, middles, span, within};
use super::layers::TranslucentTarget;
use super::scan::covered;
use crate::picture::cpu::lanes::{Lanes, WIDE, greater, lanes, lesser};
use crate::picture::cpu::samples::{Block, DEPTH_OFFSET, LANES, blocks_of};
use crate::picture::cpu::wide::{F32x16, U32x16, Widen};
use pulp::Simd;
use std::ops::Range;

/// A triangle that is no higher than this many samples is tested over its whole box.
const LOW: usize = 12;
/// The middle of a square of samples may lie outside the triangle. Barycentric weights overshoot by at most this.
const OVERSHOOT: f32 = 0.5;

/// How a triangle is widened, in samples.
#[derive(Clone, Copy)]
pub struct Dilation {
    pub seal: f32,
    /// The width of each side's skirt. A skirt has a depth bias, so that it shows only in a crack.
    pub skirts: [f32; 3],
    pub skirt_bias: f32,
}

/// One side. Its plane equation is positive on the inside, and falls to `-skirt` at the end of the skirt.
#[derive(Clone, Copy)]
struct Side {
    equation: PlaneEquation,
    skirt: f32,
}

impl Side {
    /// `winding` is the sign of the area.
    #[inline(always)]
    fn new(from: [f32; 2], to: [f32; 2], winding: f32, seal: f32, skirt: f32) -> Self {
        let equation = PlaneEquation::of_side(from, to, winding, seal);
        Self { equation, skirt: skirt * equation.steepness() }
    }
}

/// Where the fragments of a triangle go: a strip's own samples, or layers over them.
pub struct RasterTarget<'a> {
    pub blocks: &'a mut [Block],
    pub translucent: Option<TranslucentTarget<'a>>,
}

/// Packed colours and opacities.
#[derive(Clone, Copy)]
pub struct PackedColours<S> {
    pub colours: U32x16<S>,
    pub opacities: U32x16<S>,
}

pub trait Shade {
    /// Shades the points where the second and third corners have these barycentric weights.
    fn shade<S: Simd>(&mut self, weights: [F32x16<S>; 2]) -> PackedColours<S>;
}

/// Spreads the values of a patch's squares over the samples of one pair of its rows.
#[inline(always)]
fn spread<S: Simd, const SIDE: usize>(squares: U32x16<S>, pair: usize) -> U32x16<S> {
    if SIDE == 1 {
        return squares;
    }
    let row: [u32; LANES / 2] = squares.lanes.as_chunks().0[pair % (SIDE * SIDE)];
    U32x16 { lanes: lanes(|lane| row[lane % LANES / 2]), ..squares }
}

/// A triangle that is set up for rasterising.
pub struct ScreenTriangle {
    first: [f32; 2],
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    sides: [Side; 3],
    pub weights: [PlaneEquation; 2],
    depth: PlaneEquation,
    /// The greatest depth of the corners. It caps the plane, which strays far from them just outside a sliver.
    nearest: f32,
    skirt_bias: f32,
    pub faces_the_eye: bool,
}

impl ScreenTriangle {
    /// The corners are column, row and depth. Returns `None` if the triangle misses `columns` and `rows`.
    #[inline(always)]
    pub fn new(corners: [[f32; 3]; 3], dilation: &Dilation, columns: Range<usize>, rows: Range<usize>) -> Option<Self> {
        let (Dilation { seal, skirts, skirt_bias }, [a, b, c]) = (*dilation, corners);
        let margin = seal + greater(greater(skirts[0], skirts[1]), skirts[2]);
        let (columns, rows) = (span(&corners, 0, margin, columns), span(&corners, 1, margin, rows));
        let setup = TriangleSetup::new(a, b, c);
        if columns.is_empty() || rows.is_empty() || setup.is_flat() {
            return None;
        }
        let TriangleSetup { to_b, to_c, area } = setup;
        let side = |from, to, skirt| Side::new(from, to, 1f32.copysign(area), seal, skirt);
        Some(Self {
            first: [a[0], a[1]],
            columns,
            rows,
            sides: [side([0.0; 2], to_b, skirts[0]), side(to_b, to_c, skirts[1]), side(to_c, [0.0; 2], skirts[2])],
            weights: [setup.through(0.0, 1.0, 0.0), setup.through(0.0, 0.0, 1.0)],
            depth: setup.through(a[2], b[2], c[2]),
            nearest: ends(&corners, 2)[1],
            skirt_bias,
            faces_the_eye: setup.faces_the_eye(),
        })
    }

    /// The part of `rows` in which the triangle may touch the block that starts at the column `left`.
    #[inline(always)]
    fn opening(&self, left: usize, rows: Range<usize>) -> Range<usize> {
        let left = left as i32 as f32 + 0.5 - self.first[0];
        let (mut top, mut bottom) = (f32::MIN, f32::MAX);
        for Side { equation, skirt } in &self.sides {
            let best = if equation.per_column > 0.0 { left + (LANES - 1) as f32 } else { left };
            let crossing = -(equation.at_corner + equation.per_column * best + skirt) / equation.per_row;
            top = if equation.per_row > 0.0 { greater(crossing, top) } else { top };
            bottom = if equation.per_row < 0.0 { lesser(crossing, bottom) } else { bottom };
        }
        covered(self.first[1] + top - 0.5, self.first[1] + bottom + 0.5, rows)
    }

    /// The depth keys at two rows of a block. They are 0 outside the triangle, and where it is behind what is `held`.
    #[inline(always)]
    fn keys<S: Simd>(&self, simd: S, left: usize, top: usize, held: &Lanes<u64>) -> F32x16<S> {
        let ([a, b, c], [across, down]) = (&self.sides, middles::<S, 1>(simd));
        let (columns, rows) = (across + left as i32 as f32, down + top as i32 as f32);
        let (x, y) = (columns - self.first[0], rows - self.first[1]);
        let [in_a, in_b, in_c] = [a.equation.at(x, y), b.equation.at(x, y), c.equation.at(x, y)];
        let in_box = within(columns, &self.columns).min(within(rows, &self.rows));
        let covered = (in_a + a.skirt).min(in_b + b.skirt).min(in_c + c.skirt).min(in_box);
        let shift = in_a.min(in_b).min(in_c).if_less(0.0, DEPTH_OFFSET - self.skirt_bias, DEPTH_OFFSET);
        let keys = self.depth.at(x, y).min(self.nearest) + shift;
        covered.min(keys - U32x16::halves(simd, held)[0].as_floats()).if_less(0.0, 0.0, keys)
    }

    /// The weights of the second and third corners at the middles of a patch's squares.
    #[inline(always)]
    fn weights_at<S: Simd, const SIDE: usize>(&self, simd: S, left: usize, top: usize) -> [F32x16<S>; 2] {
        let ([across, down], [b, c]) = (middles::<S, SIDE>(simd), &self.weights);
        let (x, y) = (across + (left as i32 as f32 - self.first[0]), down + (top as i32 as f32 - self.first[1]));
        [b.at(x, y).clamp(-OVERSHOOT, 1.0 + OVERSHOOT), c.at(x, y).clamp(-OVERSHOOT, 1.0 + OVERSHOOT)]
    }

    /// Fills some `rows` of the strip that starts at the row `top`. A patch is sixteen squares of `SIDE` samples
    /// a side, which is 1 or 2. Only patches of which something shows are shaded.
    #[inline(always)]
    pub fn fill<S: Simd, const SIDE: usize>(
        &self,
        simd: S,
        target: &mut RasterTarget,
        top: usize,
        rows: Range<usize>,
        shader: &mut impl Shade,
    ) {
        let (per_patch, nothing) = (SIDE * SIDE, 0f32.widen(simd));
        let mut keys = [[0.0; WIDE]; 4];
        for block in blocks_of(&self.columns) {
            let (left, rows) = (block * LANES, top + rows.start..top + rows.end);
            let rows = if self.rows.len() > LOW { self.opening(left, rows) } else { rows };
            let pairs = rows.start.saturating_sub(top) / 2..rows.end.saturating_sub(top).div_ceil(2);
            for patch in pairs.start / per_patch..pairs.end.div_ceil(per_patch) {
                let pairs = pairs.start.max(patch * per_patch)..pairs.end.min((patch + 1) * per_patch);
                let mut shown = nothing;
                for pair in pairs.clone() {
                    let own = self.keys(simd, left, top + 2 * pair, target.blocks[block].pair(pair));
                    shown = shown.max(own);
                    keys[pair % per_patch] = own.lanes;
                }
                if shown.to_bits().is_zero() {
                    continue;
                }
                let PackedColours { colours, opacities } =
                    shader.shade(self.weights_at::<S, SIDE>(simd, left, top + 2 * patch * per_patch));
                for pair in pairs {
                    let (keys, colours) =
                        (F32x16 { simd, lanes: keys[pair % per_patch] }, spread::<S, SIDE>(colours, pair));
                    if let Some(translucent) = &mut target.translucent {
                        translucent.offer(block, pair, keys, colours, spread::<S, SIDE>(opacities, pair));
                    } else {
                        let keys = keys.to_bits();
                        keys.above(keys.if_equal(0, 0, colours)).raise(target.blocks[block].pair_mut(pair));
                    }
                }
            }
        }
    }
}

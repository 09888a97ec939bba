//! Fills the faces that are too small, or too evenly lit, to be shaded pixel by pixel. They take their colours
//! from their corners, and a flat quad is filled in one go.

use super::equation::{PlaneEquation, SEAL, TriangleSetup, ends, middles, span, within};
use super::skirts::FaceOrientation;
use crate::attractor::ifs::Coordinates;
use crate::picture::cpu::lanes::greater;
use crate::picture::cpu::samples::{BRIGHTEST, CHANNEL_BITS, Cursor, DEPTH_OFFSET, LANES, STRIP_ROWS, blocks_of};
use crate::picture::cpu::wide::{F32x16, U32x16, Widen};
use pulp::Simd;
use std::ops::Range;

/// A quad is flat if its last corner is this close to the plane of the others, in heights of the picture.
const FLAT: f32 = 2e-5;

/// The vertices of a batch, once they have been shaded.
pub struct LitVertices<'a> {
    pub screen: &'a Coordinates,
    /// The packed colours.
    pub colours: &'a [u32],
    /// The approximate cosines to the eye, which are negative where the back of the surface is seen.
    pub facings: &'a [f32],
    pub skirt: Option<Skirt>,
}

#[derive(Clone, Copy)]
pub struct Skirt {
    /// The width, in samples.
    pub width: f32,
    /// How far the skirt lies behind its face, in heights of the picture.
    pub depth_bias: f32,
}

/// The skirts of one face.
#[derive(Clone, Copy, Default)]
struct FaceSkirts {
    /// The width at each side, in samples.
    widths: [f32; 4],
    depth_bias: f32,
}

impl Skirt {
    #[inline(always)]
    fn of_face(&self, orientation: &FaceOrientation) -> FaceSkirts {
        let width = |side: usize| if orientation.may_be_outline(side) { 0.0 } else { self.width };
        FaceSkirts { widths: [width(0), width(1), width(2), self.width], depth_bias: self.depth_bias }
    }
}

/// The greatest sizes in samples of the faces that are filled here: those of one colour, and the others.
#[derive(Clone, Copy)]
pub struct SmallSizes {
    pub flat: f32,
    pub smooth: f32,
}

impl SmallSizes {
    /// Whether any of some triangles may be small enough.
    #[inline(always)]
    pub fn admit_any(&self, screen: &Coordinates, triangles: &[[u32; 3]]) -> bool {
        for &triangle in triangles {
            if size(&corners(screen, triangle)) < greater(self.flat, self.smooth) {
                return true;
            }
        }
        false
    }
}

#[inline(always)]
fn corners(screen: &Coordinates, [a, b, c]: [u32; 3]) -> [[f32; 3]; 3] {
    [screen.get(a as usize), screen.get(b as usize), screen.get(c as usize)]
}

#[inline(always)]
fn size(corners: &[[f32; 3]; 3]) -> f32 {
    let ([left, right], [top, bottom]) = (ends(corners, 0), ends(corners, 1));
    greater(right - left, bottom - top)
}

/// Fills those triangles that it can, and adds the others to `left_over`.
#[inline(always)]
pub fn draw<S: Simd>(
    simd: S,
    cursor: &mut Cursor,
    vertices: &LitVertices,
    triangles: &[[u32; 3]],
    sizes: SmallSizes,
    left_over: &mut Vec<[u32; 3]>,
) {
    let LitVertices { screen, colours, facings, skirt } = *vertices;
    let mut triangles = triangles.iter().peekable();
    while let Some(&[a, b, c]) = triangles.next() {
        let corners = corners(screen, [a, b, c]);
        let (setup, size) = (TriangleSetup::new(corners[0], corners[1], corners[2]), size(&corners));
        let own = [colours[a as usize], colours[b as usize], colours[c as usize]];
        if setup.is_flat() {
            continue;
        }
        let facings = [facings[a as usize], facings[b as usize], facings[c as usize]];
        let orientation = FaceOrientation { facings, faces_the_eye: setup.faces_the_eye() };
        if skirt.is_some() && orientation.is_behind_outline() {
            left_over.push([a, b, c]);
            continue;
        }
        let skirts = skirt.map(|skirt| skirt.of_face(&orientation));
        if own[0] == own[1] && own[0] == own[2] && size < sizes.flat {
            if let Some(&&[first, third, last]) = triangles.peek()
                && [first, third] == [a, c]
                && !(skirt.is_some() && orientation.is_grazing())
                && colours[last as usize] == own[0]
                && let Some(quad) = flat_quad(&corners, &setup, screen.get(last as usize), sizes.flat)
            {
                triangles.next();
                fill(simd, cursor, &quad, &setup, skirts, own[0]);
            } else {
                fill(simd, cursor, &corners, &setup, skirts, own[0]);
            }
            continue;
        }
        // At a silhouette, corners that are lit as opposite sides must not be mixed.
        let agreement = -setup.area.signum() * (facings[0].signum() + facings[1].signum() + facings[2].signum());
        if size < sizes.smooth && agreement == 3.0 {
            fill(simd, cursor, &corners, &setup, skirts, Gradient::new(&setup, own));
        } else {
            left_over.push([a, b, c]);
        }
    }
}

/// A triangle with one more corner, if that makes a small, flat and convex face.
#[inline(always)]
fn flat_quad(&[a, b, c]: &[[f32; 3]; 3], setup: &TriangleSetup, d: [f32; 3], most: f32) -> Option<[[f32; 3]; 4]> {
    let areas = [TriangleSetup::new(a, c, d).area, TriangleSetup::new(b, c, d).area, TriangleSetup::new(a, b, d).area];
    let is_convex = (areas[0] * setup.area > 0.0) & (areas[1] * setup.area > 0.0) & (areas[2] * setup.area > 0.0);
    let miss = setup.through(a[2], b[2], c[2]).at_one([d[0] - a[0], d[1] - a[1]]) - d[2];
    (is_convex && miss.abs() < FLAT && size(&[a, c, d]) < most).then_some([a, b, c, d])
}

trait Colours {
    /// The packed colours at some offsets from the first corner.
    fn at<S: Simd>(&self, x: F32x16<S>, y: F32x16<S>) -> U32x16<S>;
}

impl Colours for u32 {
    #[inline(always)]
    fn at<S: Simd>(&self, x: F32x16<S>, _: F32x16<S>) -> U32x16<S> {
        self.widen(x.simd)
    }
}

/// A plane equation for each channel, from the lowest.
struct Gradient([PlaneEquation; 3]);

impl Gradient {
    #[inline(always)]
    fn new(setup: &TriangleSetup, [a, b, c]: [u32; 3]) -> Self {
        let mut equations = [PlaneEquation::default(); 3];
        for (channel, equation) in (0..).zip(&mut equations) {
            let level = |colour: u32| (colour >> (channel * CHANNEL_BITS) & BRIGHTEST) as i32 as f32;
            *equation = setup.through(level(a), level(b), level(c));
        }
        Self(equations)
    }
}

impl Colours for Gradient {
    #[inline(always)]
    fn at<S: Simd>(&self, x: F32x16<S>, y: F32x16<S>) -> U32x16<S> {
        let mut packed = 0.widen(x.simd);
        for (channel, equation) in (0..).zip(&self.0) {
            packed = packed | equation.at(x, y).clamp(0.0, BRIGHTEST as f32).whole() << (channel * CHANNEL_BITS);
        }
        packed
    }
}

/// Tests every sample in the box of a convex face. `setup` is that of its first three corners.
#[inline(always)]
fn fill<S: Simd, const CORNERS: usize>(
    simd: S,
    cursor: &mut Cursor,
    corners: &[[f32; 3]; CORNERS],
    setup: &TriangleSetup,
    skirts: Option<FaceSkirts>,
    colours: impl Colours,
) {
    let (samples, first) = (cursor.samples, corners[0]);
    let FaceSkirts { widths, depth_bias } = skirts.unwrap_or_default();
    let seal = SEAL + widths[3];
    let (columns, rows) = (span(corners, 0, seal, cursor.columns()), span(corners, 1, seal, samples.rows.clone()));
    if columns.is_empty() || rows.is_empty() {
        return;
    }
    let [_, nearest] = ends(corners, 2);
    // Few of the faces that are turned towards the eye are hidden, and few of the others are not.
    if !setup.faces_the_eye() && cursor.hides(&columns, rows.clone(), nearest) {
        return;
    }
    let offset = |corner: usize| [corners[corner % CORNERS][0] - first[0], corners[corner % CORNERS][1] - first[1]];
    let mut sides = [PlaneEquation::default(); CORNERS];
    for (corner, side) in sides.iter_mut().enumerate() {
        *side = PlaneEquation::of_side(offset(corner), offset(corner + 1), 1f32.copysign(setup.area), SEAL);
    }
    let depth = setup.through(first[2], corners[1][2], corners[2][2]);
    let [across, down] = middles::<S, 1>(simd);
    for (strip, Range { start, end }) in samples.strips_of(rows.clone()) {
        let (top, blocks) = (samples.rows.start + strip * STRIP_ROWS, &mut cursor.strip(strip).blocks);
        for block in blocks_of(&columns) {
            let at_columns = across + (block * LANES) as i32 as f32;
            let (x, in_columns, block) = (at_columns - first[0], within(at_columns, &columns), &mut blocks[block]);
            for pair in start / 2..end.div_ceil(2) {
                let at_rows = down + (top + 2 * pair) as i32 as f32;
                let y = at_rows - first[1];
                let mut keys = depth.at(x, y).min(nearest) + DEPTH_OFFSET;
                let (mut inside, mut in_face) = (in_columns.min(within(at_rows, &rows)), 1f32.widen(simd));
                for (side, width) in sides.iter().zip(widths) {
                    let within_side = side.at(x, y);
                    (inside, in_face) = (inside.min(within_side + width * side.steepness()), in_face.min(within_side));
                }
                keys = keys - in_face.if_less(0.0, depth_bias, 0.0);
                let inside = inside.min(keys);
                let keys = inside.if_less(0.0, 0.0, keys).to_bits();
                keys.above(keys.if_equal(0, 0, colours.at(x, y))).raise(block.pair_mut(pair));
            }
        }
    }
}

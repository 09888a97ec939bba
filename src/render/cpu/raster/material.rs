//! The colours of a triangle.

use super::equation::{SEAL, TriangleSetup};
use super::lookup::Lookup;
use super::projection::SampleProjection;
use super::triangle::{Dilation, Facet, RasterTarget, Shade, Shades};
use crate::colour::Linear;
use crate::draw::coverage::CoverageMap;
use crate::draw::{Batch, Cutout, Finish, Outside, Paint};
use crate::render::cpu::samples::{GHOST, OPAQUE, UNLIT, pack_colours};
use crate::render::cpu::shading::ShadingPoints;
use crate::render::cpu::wide::{Trio, Wide, Widen, apart, trio};
use crate::render::light::constants::{PLAIN_RIM, RIM, WIDEST_RIM};
use pulp::Simd;
use std::ops::Range;
use std::sync::Arc;

/// How many pixels a rim lies behind the leaves whose cracks it closes. One of cover that adds up is level with its leaf.
const RIM_SETBACK: f32 = 3.0;
/// Where a face is seen at a cosine below this, its rim would reach past the outline. One that is turned away would show
/// the inside there, and one of a plain surface a bump, so those have none.
const GRAZING: f32 = 0.15;

#[derive(Clone, Copy, Default)]
pub struct FacetCorner {
    /// Column, row and depth.
    pub at: [f32; 3],
    /// In the camera's frame.
    pub point: [f32; 3],
    pub normal: [f32; 3],
    pub colour: Linear,
    /// On the coverage map.
    pub place: [f32; 2],
    pub is_on_border: bool,
}

impl FacetCorner {
    /// About the cosine between its normal and the way to the eye.
    #[inline(always)]
    fn facing(&self, projection: &SampleProjection) -> f32 {
        let ([a, b, c], [x, y, z]) = (self.normal, self.point);
        c - projection.nearness * (a * x + b * y + c * z)
    }

    /// Its values some share of the way to another's, at a place that is given.
    pub fn towards(&self, other: &Self, share: f32, at: [f32; 3]) -> Self {
        fn mixed<const N: usize>(a: [f32; N], b: [f32; N], share: f32) -> [f32; N] {
            std::array::from_fn(|i| a[i] + (b[i] - a[i]) * share)
        }
        Self {
            at,
            point: mixed(self.point, other.point, share),
            normal: mixed(self.normal, other.normal, share),
            colour: mixed(self.colour, other.colour, share),
            place: mixed(self.place, other.place, share),
            is_on_border: self.is_on_border && other.is_on_border,
        }
    }
}

/// What the triangles of a batch share.
pub struct BatchMaterial {
    finish: Finish,
    outside: Outside,
    has_one_colour: bool,
    coverage: Option<Arc<CoverageMap>>,
    tint_gain: f32,
    /// The ghost's opacity.
    backing: f32,
    pub adds: bool,
    /// What its samples are marked with.
    mark: u32,
}

impl BatchMaterial {
    pub fn of(batch: &Batch) -> Self {
        let Batch { finish, outside, cutout, .. } = *batch;
        let mark = if finish == Finish::Ghost && batch.lift < 0.0 { GHOST } else { 0 };
        let has_one_colour = matches!(batch.paint, Paint::One(_));
        let plain =
            Self { finish, outside, has_one_colour, coverage: None, tint_gain: 0.0, backing: 1.0, adds: false, mark };
        let Some(Cutout { coverage, tint_gain, backing, adds, .. }) = cutout else { return plain };
        Self { coverage: coverage.cloned(), tint_gain, backing, adds, ..plain }
    }

    pub fn is_opaque(&self) -> bool {
        self.backing == 1.0
    }

    #[inline(always)]
    pub fn triangle(
        &self,
        projection: &SampleProjection,
        corners: [&FacetCorner; 3],
        columns: Range<usize>,
        rows: Range<usize>,
    ) -> Option<Facet> {
        let ([a, b, c], is_plain) = (corners, self.coverage.is_none() && self.finish != Finish::Ghost);
        let width = match () {
            () if self.adds => WIDEST_RIM,
            () if is_plain => PLAIN_RIM,
            () => RIM,
        };
        let rim = |from: &FacetCorner, to: &FacetCorner| {
            let is_behind_outline = || {
                from.facing(projection).abs() + to.facing(projection).abs() < 2.0 * GRAZING
                    && (is_plain || !TriangleSetup::new(a.at, b.at, c.at).faces_the_eye())
            };
            if from.is_on_border & to.is_on_border && !is_behind_outline() { width * projection.per_pixel } else { 0.0 }
        };
        let rims = [rim(a, b), rim(b, c), rim(c, a)];
        // Cover that adds up must not be counted twice.
        let dilation = if self.adds {
            Dilation { seal: 0.0, rims, setback: 0.0 }
        } else {
            Dilation { seal: SEAL, rims, setback: projection.in_heights(RIM_SETBACK) }
        };
        Facet::new([a.at, b.at, c.at], &dilation, columns, rows)
    }
}

/// One triangle in its material.
pub struct TriangleShader<'a> {
    projection: &'a SampleProjection,
    material: &'a BatchMaterial,
    triangle: &'a Facet,
    corners: [&'a FacetCorner; 3],
    /// Made once anything of the triangle shows.
    lookup: Option<Lookup<'a>>,
}

impl<'a> TriangleShader<'a> {
    #[inline(always)]
    pub fn new(
        projection: &'a SampleProjection,
        material: &'a BatchMaterial,
        triangle: &'a Facet,
        corners: [&'a FacetCorner; 3],
    ) -> Self {
        Self { projection, material, triangle, corners, lookup: None }
    }

    /// Fills some rows of the strip that starts at the row `top`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, target: &mut RasterTarget, top: usize, rows: Range<usize>) {
        // Stripes have sharp edges of their own.
        if self.projection.per_pixel == 1.0 || self.material.finish == Finish::Zebra {
            self.triangle.fill::<S, 1>(simd, target, top, rows, self);
        } else {
            self.triangle.fill::<S, 2>(simd, target, top, rows, self);
        }
    }

    #[inline(always)]
    fn across<S: Simd>(&self, [to_b, to_c]: [Wide<S>; 2], value: impl Fn(&FacetCorner) -> f32) -> Wide<S> {
        let [a, b, c] = [value(self.corners[0]), value(self.corners[1]), value(self.corners[2])];
        to_b.mul_add(b - a, to_c.mul_add(c - a, a))
    }

    #[inline(always)]
    fn lookup(&self, coverage: &'a CoverageMap) -> Lookup<'a> {
        let ([a, b, c], [to_b, to_c]) = (self.corners, self.triangle.shares);
        let change = |axis: usize| {
            let (along_b, along_c) = (b.place[axis] - a.place[axis], c.place[axis] - a.place[axis]);
            [along_b * to_b.per_column + along_c * to_c.per_column, along_b * to_b.per_row + along_c * to_c.per_row]
        };
        Lookup::new(coverage, [change(0), change(1)], self.projection.per_pixel)
    }
}

impl Shade for TriangleShader<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&mut self, shares: [Wide<S>; 2]) -> Shades<S> {
        apart(
            shares[0].simd,
            #[inline(always)]
            || self.shades(shares),
        )
    }
}

impl TriangleShader<'_> {
    #[inline(always)]
    fn shades<S: Simd>(&mut self, shares: [Wide<S>; 2]) -> Shades<S> {
        let (material, simd) = (self.material, shares[0].simd);
        let mut colours = if material.has_one_colour {
            Trio::splat(simd, self.corners[0].colour)
        } else {
            trio!(i => self.across(shares, |corner| corner.colour[i]))
        };
        let mut cover = 1f32.widen(simd);
        match (material.finish, &material.coverage) {
            (Finish::Flat, _) => {
                return Shades { colours: pack_colours(colours) | UNLIT, opacities: OPAQUE.widen(simd) };
            }
            (Finish::Ghost, _) => {
                cover = 0f32.widen(simd);
                colours = Trio([cover; 3]);
            }
            (_, Some(coverage)) => {
                let lookup = match self.lookup {
                    Some(lookup) => lookup,
                    None => *self.lookup.insert(self.lookup(coverage)),
                };
                let tint;
                (cover, tint) =
                    lookup.read([self.across(shares, |at| at.place[0]), self.across(shares, |at| at.place[1])]);
                if material.backing == 0.0 && cover.to_bits().is_zero() {
                    return Shades { colours: cover.to_bits(), opacities: cover.to_bits() };
                }
                colours = colours * cover + tint * material.tint_gain;
            }
            (_, None) => {}
        }
        let Some(illumination) = &self.projection.illumination else {
            let opacities = cover.complement().mul_add(material.backing, cover);
            return Shades {
                colours: UNLIT.widen(simd),
                opacities: (opacities.clamp(0.0, 1.0) * OPAQUE as f32).whole(),
            };
        };
        let (normals, is_front) =
            (trio!(i => self.across(shares, |corner| corner.normal[i])), self.triangle.faces_the_eye);
        let sign: f32 = if is_front { 1.0 } else { -1.0 };
        let spots = ShadingPoints {
            points: if illumination.is_even() {
                Trio::splat(simd, [0.0; 3])
            } else {
                trio!(i => self.across(shares, |corner| corner.point[i]))
            },
            normals: normals * (sign.widen(simd) / (normals.dot(normals.0) + 1e-20).sqrt()),
            inside: inside(material.outside, is_front).widen(simd),
            is_lace: material.backing == 0.0,
            cover,
            colours,
            backing: if material.finish == Finish::Ghost || material.coverage.is_some() {
                material.backing
            } else {
                0.0
            },
        };
        let shaded = illumination.shade(&spots, material.finish);
        Shades {
            colours: pack_colours(shaded.colours) | material.mark,
            opacities: (shaded.opacities.clamp(0.0, 1.0) * OPAQUE as f32).whole(),
        }
    }
}

/// 1 if a side is the inside, and 0 if not.
#[inline(always)]
pub fn inside(outside: Outside, is_front: bool) -> f32 {
    if outside == if is_front { Outside::Back } else { Outside::Front } { 1.0 } else { 0.0 }
}

//! The colours of a triangle.

use super::equation::{SEAL, TriangleSetup};
use super::lookup::Lookup;
use super::projection::SampleProjection;
use super::skirts::{FaceOrientation, SKIRT_BIAS};
use super::triangle::{Dilation, PackedColours, RasterTarget, ScreenTriangle, Shade};
use crate::base::Linear;
use crate::model::texturing::Texture;
use crate::picture::cpu::lanes::WIDE;
use crate::picture::cpu::samples::{GHOST, OPAQUE, UNLIT, pack_colours};
use crate::picture::cpu::shading::ShadingPoints;
use crate::picture::cpu::wide::{F32x16, Vec3x16, Widen, out_of_line, vec3x16};
use crate::picture::draw::coverage::CoverageMap;
use crate::picture::draw::{AlphaMask, Batch, FrontFace, Paint, ShadingMode};
use crate::picture::light::constants::{GRAZING, MIPMAP_BIAS, OUTLINE_WIDTH, PLAIN_SKIRT, SKIRT, WIDEST_SKIRT};
use pulp::Simd;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct FacetCorner {
    /// The column, the row and the depth.
    pub at: [f32; 3],
    /// The position in the camera's frame.
    pub point: [f32; 3],
    pub normal: [f32; 3],
    pub colour: Linear,
    /// The uv on the coverage map.
    pub uv: [f32; 2],
    pub texture_uv: [f32; 2],
    pub is_on_border: bool,
}

impl FacetCorner {
    /// The approximate cosine between the normal and the direction to the eye.
    #[inline(always)]
    fn facing(&self, projection: &SampleProjection) -> f32 {
        let ([a, b, c], [x, y, z]) = (self.normal, self.point);
        c - projection.inverse_eye_distance * (a * x + b * y + c * z)
    }

    /// Interpolates every attribute towards another corner, except the projected position, which is given.
    pub fn towards(&self, other: &Self, share: f32, at: [f32; 3]) -> Self {
        fn mixed<const N: usize>(a: [f32; N], b: [f32; N], share: f32) -> [f32; N] {
            std::array::from_fn(|i| a[i] + (b[i] - a[i]) * share)
        }
        Self {
            at,
            point: mixed(self.point, other.point, share),
            normal: mixed(self.normal, other.normal, share),
            colour: mixed(self.colour, other.colour, share),
            uv: mixed(self.uv, other.uv, share),
            texture_uv: mixed(self.texture_uv, other.texture_uv, share),
            is_on_border: self.is_on_border && other.is_on_border,
        }
    }
}

/// What the triangles of a batch share.
pub struct BatchMaterial {
    shading: ShadingMode,
    front_face: FrontFace,
    has_one_colour: bool,
    coverage: Option<Arc<CoverageMap>>,
    texture: Option<Arc<Texture>>,
    tint_gain: f32,
    ghost_opacity: f32,
    pub is_additive: bool,
    /// The flag that the batch's samples carry: [`GHOST`] or none.
    mark: u32,
}

impl BatchMaterial {
    pub fn of(batch: &Batch) -> Self {
        let mark = if batch.shading == ShadingMode::Ghost && batch.depth_bias < 0.0 { GHOST } else { 0 };
        let has_one_colour = matches!(batch.paint, Paint::One(_));
        let texture = batch.paint.texture().cloned();
        let AlphaMask { coverage, tint_gain, ghost_opacity, is_additive, .. } =
            batch.alpha_mask.unwrap_or(AlphaMask::whole(&[], &[]));
        let (shading, front_face, coverage) = (batch.shading, batch.front_face, coverage.cloned());
        Self { shading, front_face, has_one_colour, coverage, texture, tint_gain, ghost_opacity, is_additive, mark }
    }

    pub fn is_opaque(&self) -> bool {
        self.ghost_opacity == 1.0
    }

    #[inline(always)]
    pub fn triangle(
        &self,
        projection: &SampleProjection,
        corners: [&FacetCorner; 3],
        columns: Range<usize>,
        rows: Range<usize>,
    ) -> Option<ScreenTriangle> {
        let ([a, b, c], is_plain) = (corners, self.coverage.is_none() && self.shading != ShadingMode::Ghost);
        let width = if self.is_additive {
            WIDEST_SKIRT
        } else if is_plain {
            PLAIN_SKIRT
        } else {
            SKIRT
        };
        let has_skirts = a.is_on_border | b.is_on_border | c.is_on_border;
        let orientation = has_skirts.then(|| FaceOrientation {
            facings: [a.facing(projection), b.facing(projection), c.facing(projection)],
            faces_the_eye: TriangleSetup::new(a.at, b.at, c.at).faces_the_eye(),
        });
        let is_behind_outline = orientation.is_some_and(|orientation| orientation.is_behind_outline());
        let skirt = |side: usize| {
            let is_open = is_behind_outline || is_plain && orientation.is_some_and(|own| own.may_be_outline(side));
            let is_border = corners[side].is_on_border & corners[(side + 1) % 3].is_on_border;
            if is_border && !is_open { width * projection.per_pixel } else { 0.0 }
        };
        let skirts = [skirt(0), skirt(1), skirt(2)];
        // Cover that adds up must not be counted twice.
        let dilation = if self.is_additive {
            Dilation { seal: 0.0, skirts, skirt_bias: 0.0 }
        } else {
            Dilation { seal: SEAL, skirts, skirt_bias: projection.in_heights(SKIRT_BIAS) }
        };
        ScreenTriangle::new([a.at, b.at, c.at], &dilation, columns, rows)
    }
}

/// One triangle in its material.
pub struct TriangleShader<'a> {
    projection: &'a SampleProjection,
    material: &'a BatchMaterial,
    triangle: &'a ScreenTriangle,
    corners: [&'a FacetCorner; 3],
    /// The lookup into the coverage map, which is made once anything of the triangle shows.
    lookup: Option<Lookup<'a>>,
}

impl<'a> TriangleShader<'a> {
    #[inline(always)]
    pub fn new(
        projection: &'a SampleProjection,
        material: &'a BatchMaterial,
        triangle: &'a ScreenTriangle,
        corners: [&'a FacetCorner; 3],
    ) -> Self {
        Self { projection, material, triangle, corners, lookup: None }
    }

    /// Fills some rows of the strip that starts at the row `top`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, target: &mut RasterTarget, top: usize, rows: Range<usize>) {
        // Zebra stripes have sharp edges of their own, so they are shaded at every sample.
        if self.projection.per_pixel == 1.0 || self.material.shading == ShadingMode::Zebra {
            self.triangle.fill::<S, 1>(simd, target, top, rows, self);
        } else {
            self.triangle.fill::<S, 2>(simd, target, top, rows, self);
        }
    }

    #[inline(always)]
    fn interpolate<S: Simd>(&self, [to_b, to_c]: [F32x16<S>; 2], value: impl Fn(&FacetCorner) -> f32) -> F32x16<S> {
        let [a, b, c] = [value(self.corners[0]), value(self.corners[1]), value(self.corners[2])];
        to_b.mul_add(b - a, to_c.mul_add(c - a, a))
    }

    /// How a value changes from column to column, and from row to row.
    #[inline(always)]
    fn slopes(&self, value: impl Fn(&FacetCorner) -> f32) -> [f32; 2] {
        let ([a, b, c], [to_b, to_c]) = (self.corners, self.triangle.weights);
        let (along_b, along_c) = (value(b) - value(a), value(c) - value(a));
        [along_b * to_b.per_column + along_c * to_c.per_column, along_b * to_b.per_row + along_c * to_c.per_row]
    }

    #[inline(always)]
    fn lookup(&self, coverage: &'a CoverageMap) -> Lookup<'a> {
        let slopes = [self.slopes(|at| at.uv[0]), self.slopes(|at| at.uv[1])];
        Lookup::new(coverage, slopes, self.projection.per_pixel)
    }

    #[inline(always)]
    fn texels<S: Simd>(&self, texture: &Texture, weights: [F32x16<S>; 2]) -> Vec3x16<S> {
        let ([width, height], simd) = (texture.size(), weights[0].simd);
        let [u, v] = [self.slopes(|at| at.texture_uv[0] * width), self.slopes(|at| at.texture_uv[1] * height)];
        let footprint =
            (u[0] * u[0] + u[1] * u[1] + v[0] * v[0] + v[1] * v[1]) / 2.0 * self.projection.per_pixel.powi(2);
        let mipmap = footprint.log2() / 2.0 + MIPMAP_BIAS;
        let (across, down) =
            (self.interpolate(weights, |at| at.texture_uv[0]), self.interpolate(weights, |at| at.texture_uv[1]));
        let mut texels = [[0.0; WIDE]; 3];
        for (lane, (across, down)) in across.lanes.into_iter().zip(down.lanes).enumerate() {
            [texels[0][lane], texels[1][lane], texels[2][lane]] = texture.sample([across, down], mipmap);
        }
        vec3x16!(i => F32x16 { simd, lanes: texels[i] })
    }

    /// Whether the surface turns away within a fraction of a pixel of the triangle.
    #[inline(always)]
    fn is_on_outline(&self) -> bool {
        let [a, b, c] = self.corners;
        let least =
            a.facing(self.projection).abs().min(b.facing(self.projection).abs()).min(c.facing(self.projection).abs());
        least < GRAZING && {
            let [across, down] = self.slopes(|corner| corner.facing(self.projection));
            least < (across.abs() + down.abs()) * OUTLINE_WIDTH * self.projection.per_pixel
        }
    }

    #[inline(always)]
    fn is_front(&self) -> bool {
        let [a, b, c] = self.corners;
        let facings = [a.facing(self.projection), b.facing(self.projection), c.facing(self.projection)];
        FaceOrientation { facings, faces_the_eye: self.triangle.faces_the_eye }.is_front()
    }
}

impl Shade for TriangleShader<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&mut self, weights: [F32x16<S>; 2]) -> PackedColours<S> {
        out_of_line(
            weights[0].simd,
            #[inline(always)]
            || self.packed_colours(weights),
        )
    }
}

impl TriangleShader<'_> {
    #[inline(always)]
    fn packed_colours<S: Simd>(&mut self, weights: [F32x16<S>; 2]) -> PackedColours<S> {
        let (material, simd) = (self.material, weights[0].simd);
        let mut colours = if material.has_one_colour {
            Vec3x16::splat(simd, self.corners[0].colour)
        } else {
            vec3x16!(i => self.interpolate(weights, |corner| corner.colour[i]))
        };
        if let Some(texture) = &material.texture
            && self.projection.illumination.is_some()
        {
            let texels = self.texels(texture, weights);
            colours = vec3x16!(i => colours.0[i] * texels.0[i]);
        }
        // Only a model's colours differ across a leaf that has a ghost.
        let (model_colours, mut cover) = ((!material.has_one_colour).then_some(colours), 1f32.widen(simd));
        match (material.shading, &material.coverage) {
            (ShadingMode::Flat, _) => {
                return PackedColours { colours: pack_colours(colours) | UNLIT, opacities: OPAQUE.widen(simd) };
            }
            (ShadingMode::Ghost, _) => {
                cover = 0f32.widen(simd);
                colours = Vec3x16([cover; 3]);
            }
            (_, Some(coverage)) => {
                let lookup = match self.lookup {
                    Some(lookup) => lookup,
                    None => *self.lookup.insert(self.lookup(coverage)),
                };
                let tint;
                (cover, tint) =
                    lookup.read([self.interpolate(weights, |at| at.uv[0]), self.interpolate(weights, |at| at.uv[1])]);
                if material.ghost_opacity == 0.0 && cover.to_bits().is_zero() {
                    return PackedColours { colours: cover.to_bits(), opacities: cover.to_bits() };
                }
                colours = colours * cover + tint * material.tint_gain;
            }
            (_, None) => {}
        }
        let Some(illumination) = &self.projection.illumination else {
            let opacities = cover.complement().mul_add(material.ghost_opacity, cover);
            return PackedColours {
                colours: UNLIT.widen(simd),
                opacities: (opacities.clamp(0.0, 1.0) * OPAQUE as f32).whole(),
            };
        };
        let (normals, is_front) =
            (vec3x16!(i => self.interpolate(weights, |corner| corner.normal[i])), self.is_front());
        let sign: f32 = if is_front { 1.0 } else { -1.0 };
        let spots = ShadingPoints {
            points: if illumination.is_even() {
                Vec3x16::splat(simd, [0.0; 3])
            } else {
                vec3x16!(i => self.interpolate(weights, |corner| corner.point[i]))
            },
            normals: normals * (sign.widen(simd) / (normals.dot(normals.0) + 1e-20).sqrt()),
            inside: f32::from(inside(material.front_face, is_front) > 0.0 && !self.is_on_outline()).widen(simd),
            is_lace: material.ghost_opacity == 0.0,
            cover,
            colours,
            model_colours,
            ghost_opacity: if material.shading == ShadingMode::Ghost || material.coverage.is_some() {
                material.ghost_opacity
            } else {
                0.0
            },
        };
        let shaded = illumination.shade(&spots, material.shading);
        PackedColours {
            colours: pack_colours(shaded.colours) | material.mark,
            opacities: (shaded.opacities.clamp(0.0, 1.0) * OPAQUE as f32).whole(),
        }
    }
}

/// Returns 1 if the side that is seen is the inside, and 0 if not.
#[inline(always)]
pub fn inside(front_face: FrontFace, is_front: bool) -> f32 {
    if front_face == if is_front { FrontFace::AgainstNormals } else { FrontFace::AlongNormals } { 1.0 } else { 0.0 }
}

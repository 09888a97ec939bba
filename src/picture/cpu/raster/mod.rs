//! Projects a batch's vertices, and hands its primitives to the scan converters.
//!
//! The walk goes roughly from front to back, so many tiles are already hidden when it reaches them, and are skipped.

use super::lanes::{WIDE, lanes};
use super::samples::{Cursor, Extent, STRIP_ROWS, Samples, Strip, UNLIT, pack_colour, pack_colours};
use super::shading::ShadingPoints;
use super::wide::{F32x16, Vec3x16, Widen, vec3x16};
use crate::attractor::ifs::Coordinates;
use crate::base::{Cancel, Point, vectorised, with_simd};
use crate::picture::draw::{Batch, Canvas, Paint, Primitive, ShadingMode};
use crate::picture::light::constants::{PLAIN_SKIRT, WIDEST_SKIRT};
use bins::{ProjectedBatch, TriangleBins};
use material::{BatchMaterial, FacetCorner, TriangleShader, inside};
use nalgebra::Vector3;
use pulp::{Simd, WithSimd};
use small::{LitVertices, SmallSizes};
use std::cell::RefCell;
use triangle::RasterTarget;

mod bins;
mod dots;
mod equation;
mod layers;
mod lookup;
mod material;
mod projection;
mod scan;
mod skirts;
mod small;
mod triangle;

pub use projection::SampleProjection;

/// A leaf with an alpha mask that is lower than this many pixels is drawn at once, to hide others from the walk.
const WORTH_WAITING: f32 = 16.0;

/// Faces up to these sizes in pixels take their colours from their corners: in even light, and in any other.
const SMALL_IN_EVEN_LIGHT: SmallSizes = SmallSizes { flat: 48.0, smooth: 10.0 };
const SMALL_IN_UNEVEN_LIGHT: SmallSizes = SmallSizes { flat: 5.0, smooth: 0.0 };

pub struct Raster<'a> {
    samples: &'a Samples,
    cancel: &'a Cancel,
    projection: SampleProjection,
    bins: TriangleBins,
}

/// One thread's vertices.
#[derive(Default)]
struct Scratch {
    /// The positions and the normals in the camera's frame.
    rotated: Coordinates,
    normals: Coordinates,
    /// The column, the row and the depth of each vertex.
    screen: Coordinates,
    colours: Vec<u32>,
    facings: Vec<f32>,
    squares: dots::Squares,
    corners: Vec<FacetCorner>,
    /// What is left of a batch's triangles: the large ones, or their parts behind the near plane.
    left_over: Vec<[u32; 3]>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The work on one batch.
struct BatchRaster<'a> {
    raster: &'a Raster<'a>,
    batch: &'a Batch<'a>,
    scratch: &'a mut Scratch,
}

impl WithSimd for BatchRaster<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.raster.draw_with(simd, self.batch, self.scratch);
    }
}

impl Canvas for Raster<'_> {
    fn draw(&self, batch: &Batch) {
        SCRATCH.with_borrow_mut(|scratch| with_simd(BatchRaster { raster: self, batch, scratch }));
    }

    fn hides(&self, centre: &Point, radius: f64, width: f64) -> bool {
        let at = self.projection.rotation * centre.cast();
        vectorised(
            #[inline(always)]
            || match self.projection.extent_of_ball(self.samples, at, radius as f32, width as f32) {
                Some(extent) => self.samples.hide(&extent),
                None => false,
            },
        )
    }

    fn is_done(&self) -> bool {
        self.cancel.is_requested()
    }
}

#[inline(always)]
fn transform(from: &Coordinates, to: &mut Coordinates, map: impl Fn([f32; 3]) -> [f32; 3]) {
    to.set_len(from.len());
    let ([x, y, z], [a, b, c]) = (from.axes(), to.axes_mut());
    for (((x, y), z), ((a, b), c)) in x.iter().zip(y).zip(z).zip(a.iter_mut().zip(b).zip(c)) {
        [*a, *b, *c] = map([*x, *y, *z]);
    }
}

impl<'a> Raster<'a> {
    pub fn new(samples: &'a Samples, projection: SampleProjection, cancel: &'a Cancel) -> Self {
        Self { samples, cancel, projection, bins: TriangleBins::new(samples) }
    }

    /// Draws what has waited for one strip. A strip of the light's view is then emptied into its rows of `casters`.
    pub fn finish(&self, index: usize, strip: &mut Strip, casters: Option<[&mut [f32]; 3]>) {
        self.bins.draw(self.samples, &self.projection, index, strip, casters);
    }

    #[inline(always)]
    fn draw_with<S: Simd>(&self, simd: S, batch: &Batch, scratch: &mut Scratch) {
        let projection = &self.projection;
        let (m, depth_bias) = (projection.rotation, projection.in_heights(batch.depth_bias));
        let rotate = |[x, y, z]: [f32; 3]| {
            [m.m11 * x + m.m12 * y + m.m13 * z, m.m21 * x + m.m22 * y + m.m23 * z, m.m31 * x + m.m32 * y + m.m33 * z]
        };
        transform(batch.positions, &mut scratch.rotated, rotate);
        transform(&scratch.rotated, &mut scratch.screen, |point| projection.project(point, depth_bias));
        let margin = match batch.primitive {
            Primitive::Dots { width } | Primitive::Lines { width, .. } => width * projection.per_pixel / 2.0 + 1.0,
            Primitive::Triangles(_) if batch.alpha_mask.is_some() || batch.has_skirts => {
                WIDEST_SKIRT * projection.per_pixel + 0.5
            }
            Primitive::Triangles(_) => 0.5,
        };
        let Some(extent) = projection::extent_of(self.samples, &scratch.screen, margin) else { return };
        if self.samples.hide(&extent) {
            return;
        }
        transform(batch.normals, &mut scratch.normals, rotate);
        let cursor = &mut Cursor::new(self.samples, extent.columns.clone());
        match batch.primitive {
            Primitive::Dots { width } => {
                self.shade_vertices(simd, batch, scratch);
                let Scratch { squares, screen, colours, .. } = scratch;
                dots::draw(cursor, squares, screen, colours, width * projection.per_pixel);
            }
            Primitive::Lines { ends, width } => {
                for ends in ends {
                    let rotated = ends.map(|end| Vector3::from(scratch.rotated.get(end as usize)));
                    if let Some(shares) = projection.clip_to_near_plane(rotated) {
                        let [from, to] = shares.map(|share| projection.project_along(rotated, share, depth_bias));
                        let colour = UNLIT | pack_colour(batch.paint.at(ends[0] as usize));
                        scan::line(cursor, from, to, colour, width * projection.per_pixel);
                    }
                }
            }
            Primitive::Triangles(triangles) => self.triangles(simd, cursor, batch, triangles, extent, scratch),
        }
    }

    #[inline(always)]
    fn triangles<S: Simd>(
        &self,
        simd: S,
        cursor: &mut Cursor,
        batch: &Batch,
        triangles: &[[u32; 3]],
        extent: Extent,
        scratch: &mut Scratch,
    ) {
        let has_small = extent.nearest.is_finite() && self.small_faces(simd, cursor, batch, triangles, scratch);
        let Scratch { rotated, normals, screen, corners, left_over, .. } = scratch;
        if has_small && left_over.is_empty() {
            return;
        }
        corners.clear();
        corners.extend((0..screen.len()).map(|vertex| FacetCorner {
            at: screen.get(vertex),
            point: rotated.get(vertex),
            normal: if batch.shading == ShadingMode::Flat { [0.0; 3] } else { normals.get(vertex) },
            colour: batch.paint.at(vertex),
            uv: batch.alpha_mask.map_or([0.0; 2], |mask| mask.uvs[vertex]),
            texture_uv: batch.paint.texture_uv(vertex),
            is_on_border: batch.alpha_mask.map_or(batch.has_skirts, |mask| mask.border[vertex]),
        }));
        if !extent.nearest.is_finite() {
            *left_over = self.clip(triangles, rotated, corners, self.projection.in_heights(batch.depth_bias));
        }
        let triangles = if has_small || !extent.nearest.is_finite() { &left_over[..] } else { triangles };
        let material = BatchMaterial::of(batch);
        if !material.is_opaque()
            || batch.alpha_mask.is_some() && extent.rows.len() as f32 > WORTH_WAITING * self.projection.per_pixel
        {
            let projected =
                ProjectedBatch { material, corners: corners.clone(), triangles: triangles.to_vec(), extent };
            return self.bins.add(self.samples, projected);
        }
        for &[a, b, c] in triangles {
            let corners = [&corners[a as usize], &corners[b as usize], &corners[c as usize]];
            let Some(triangle) = material.triangle(&self.projection, corners, cursor.columns(), extent.rows.clone())
            else {
                continue;
            };
            let mut shader = TriangleShader::new(&self.projection, &material, &triangle, corners);
            for (strip, rows) in self.samples.strips_of(triangle.rows.clone()) {
                let target = &mut RasterTarget { blocks: &mut cursor.strip(strip).blocks, translucent: None };
                shader.fill(simd, target, self.samples.rows.start + strip * STRIP_ROWS, rows);
            }
        }
    }

    /// Fills the small faces, and leaves the others in the scratch space. Returns whether it did.
    #[inline(always)]
    fn small_faces<S: Simd>(
        &self,
        simd: S,
        cursor: &mut Cursor,
        batch: &Batch,
        triangles: &[[u32; 3]],
        scratch: &mut Scratch,
    ) -> bool {
        let is_even = self.projection.illumination.as_ref().is_none_or(|illumination| illumination.is_even());
        let SmallSizes { flat, smooth } = if is_even { SMALL_IN_EVEN_LIGHT } else { SMALL_IN_UNEVEN_LIGHT };
        // Corners that are alike say nothing of the pixels between them, unless their face is flat.
        let flat = if matches!(batch.paint, Paint::Each(_)) { flat } else { smooth };
        let sizes = SmallSizes { flat: flat * self.projection.per_pixel, smooth: smooth * self.projection.per_pixel };
        if batch.shading != ShadingMode::Lit
            || batch.alpha_mask.is_some()
            || !sizes.admit_any(&scratch.screen, triangles)
        {
            return false;
        }
        self.shade_vertices(simd, batch, scratch);
        let Scratch { screen, colours, facings, left_over, .. } = scratch;
        left_over.clear();
        let skirt = batch.has_skirts.then(|| small::Skirt {
            width: PLAIN_SKIRT * self.projection.per_pixel,
            depth_bias: self.projection.in_heights(skirts::SKIRT_BIAS),
        });
        small::draw(simd, cursor, &LitVertices { screen, colours, facings, skirt }, triangles, sizes, left_over);
        true
    }

    /// Clips triangles to the near plane. The corners of the parts that remain are added to `corners`.
    #[cold]
    fn clip(
        &self,
        triangles: &[[u32; 3]],
        rotated: &Coordinates,
        corners: &mut Vec<FacetCorner>,
        depth_bias: f32,
    ) -> Vec<[u32; 3]> {
        let mut parts = Vec::new();
        for triangle in triangles {
            let first = corners.len() as u32;
            for side in 0..3 {
                let ends = [side, (side + 1) % 3].map(|end| triangle[end] as usize);
                let (points, [from, to]) = (ends.map(|end| rotated.get(end).into()), ends.map(|end| corners[end]));
                let shares =
                    self.projection.clip_to_near_plane(points).into_iter().flatten().filter(|&share| share < 1.0);
                corners.extend(
                    shares.map(|share| {
                        from.towards(&to, share, self.projection.project_along(points, share, depth_bias))
                    }),
                );
            }
            parts.extend((first + 2..corners.len() as u32).map(|last| [first, last - 1, last]));
        }
        parts
    }

    #[inline(always)]
    fn shade_vertices<S: Simd>(&self, simd: S, batch: &Batch, scratch: &mut Scratch) {
        let Scratch { rotated, normals, colours, facings, .. } = scratch;
        let count = rotated.len();
        colours.resize(count.next_multiple_of(WIDE), 0);
        facings.resize(colours.len(), 1.0);
        for (first, packed) in (0..).step_by(WIDE).zip(colours.as_chunks_mut().0) {
            let colours = match batch.paint {
                Paint::One(colour) => Vec3x16::splat(simd, colour),
                each => vec3x16!(i => F32x16 { simd, lanes: lanes(|lane| each.at((first + lane).min(count - 1))[i]) }),
            };
            let illumination = match &self.projection.illumination {
                Some(illumination) if batch.shading != ShadingMode::Flat => illumination,
                _ => {
                    *packed = (pack_colours(colours) | UNLIT).lanes;
                    continue;
                }
            };
            let (points, normals) = (rotated.run(first), normals.run(first));
            let (points, normals) =
                (vec3x16!(i => F32x16 { simd, lanes: points[i] }), vec3x16!(i => F32x16 { simd, lanes: normals[i] }));
            let facing = normals.0[2] - normals.dot(points.0) * self.projection.inverse_eye_distance;
            let sign = facing.if_less(0.0, -1.0, 1.0);
            facings[first..][..WIDE].copy_from_slice(&facing.lanes);
            let inside = sign.if_less(0.0, inside(batch.front_face, false), inside(batch.front_face, true));
            let spots = ShadingPoints {
                points,
                normals: normals * sign,
                inside,
                cover: 1f32.widen(simd),
                colours,
                ghost_opacity: 0.0,
                model_colours: None,
                is_lace: false,
            };
            *packed = pack_colours(illumination.shade(&spots, batch.shading).colours).lanes;
        }
        colours.truncate(count);
    }
}

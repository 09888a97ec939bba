//! Triangles that wait until their strip is resolved. Translucent ones must, since they go over all that is
//! opaque, and their layers are too large to keep for a whole picture. Opaque ones gain a strip that is in the cache.

use super::layers::Layers;
use super::material::{BatchMaterial, FacetCorner, TriangleShader};
use super::projection::SampleProjection;
use super::triangle::RasterTarget;
use crate::base::{lock, with_simd};
use crate::picture::cpu::samples::{Extent, STRIP_ROWS, Samples, Strip};
use pulp::{Simd, WithSimd};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// Translucent triangles that face the same way and are within this many pixels in depth are of one surface.
const THICKNESS: f32 = 5.0;

/// The projected triangles of a batch.
pub struct ProjectedBatch {
    pub material: BatchMaterial,
    pub corners: Vec<FacetCorner>,
    pub triangles: Vec<[u32; 3]>,
    pub extent: Extent,
}

/// The batches that wait for each strip.
pub struct TriangleBins(Vec<Mutex<Vec<Arc<ProjectedBatch>>>>);

thread_local! {
    static LAYERS: RefCell<Layers> = RefCell::default();
}

impl TriangleBins {
    pub fn new(samples: &Samples) -> Self {
        Self(samples.strips_of(samples.rows.clone()).map(|_| Mutex::default()).collect())
    }

    pub fn add(&self, samples: &Samples, projected: ProjectedBatch) {
        let projected = Arc::new(projected);
        for (strip, _) in samples.strips_of(projected.extent.rows.clone()) {
            lock(&self.0[strip]).push(projected.clone());
        }
    }

    /// Draws all that waits for one strip. The result goes into the strip, or into the rows of `casters`.
    pub fn draw(
        &self,
        samples: &Samples,
        projection: &SampleProjection,
        index: usize,
        strip: &mut Strip,
        casters: Option<[&mut [f32]; 3]>,
    ) {
        let mut batches = std::mem::take(&mut *lock(&self.0[index]));
        // The opaque ones go first, and from the front, so that they hide as much as they can.
        batches.sort_by(|a, b| {
            b.material.is_opaque().cmp(&a.material.is_opaque()).then(b.extent.nearest.total_cmp(&a.extent.nearest))
        });
        let top = samples.rows.start + index * STRIP_ROWS;
        let rows = top..samples.rows.end.min(top + STRIP_ROWS);
        if !batches.is_empty() || casters.is_some() {
            LAYERS.with_borrow_mut(|layers| {
                with_simd(BinFlush { batches: &batches, samples, projection, strip, rows, layers, casters })
            });
        }
    }
}

/// The work of drawing the bin of one strip.
struct BinFlush<'a, 'b> {
    casters: Option<[&'b mut [f32]; 3]>,
    batches: &'a [Arc<ProjectedBatch>],
    samples: &'a Samples,
    projection: &'a SampleProjection,
    strip: &'a mut Strip,
    rows: Range<usize>,
    layers: &'a mut Layers,
}

impl WithSimd for BinFlush<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { batches, samples, projection, strip, rows, layers, casters } = self;
        let within_strip =
            |own: &Range<usize>| own.start.saturating_sub(rows.start)..own.end.min(rows.end) - rows.start;
        let (top, bottom) = (rows.start as f32 - projection.per_pixel, rows.end as f32 + projection.per_pixel);
        for ProjectedBatch { material, corners, triangles, extent } in batches.iter().map(Arc::as_ref) {
            if strip.hides(&extent.columns, within_strip(&extent.rows), extent.nearest) {
                continue;
            }
            samples.open(strip, &extent.columns);
            for &[a, b, c] in triangles {
                let corners = [&corners[a as usize], &corners[b as usize], &corners[c as usize]];
                let [a, b, c] = [corners[0].at[1], corners[1].at[1], corners[2].at[1]];
                if (a < top) & (b < top) & (c < top) | (a > bottom) & (b > bottom) & (c > bottom) {
                    continue;
                }
                let Some(triangle) = material.triangle(projection, corners, extent.columns.clone(), rows.clone())
                else {
                    continue;
                };
                let translucent = (!material.is_opaque())
                    .then(|| layers.over(&strip.blocks, triangle.faces_the_eye, material.is_additive));
                let target = &mut RasterTarget { blocks: &mut strip.blocks, translucent };
                TriangleShader::new(projection, material, &triangle, corners).fill(
                    simd,
                    target,
                    rows.start,
                    within_strip(&triangle.rows),
                );
            }
        }
        let thickness = projection.in_heights(THICKNESS);
        match casters {
            Some(casters) => layers.cast(simd, strip, thickness, casters, samples.width),
            None => layers.flatten(simd, &mut strip.blocks, thickness),
        }
    }
}

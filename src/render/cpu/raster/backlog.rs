//! Triangles that wait until their strip is developed. Translucent ones must, since they go over all that is
//! opaque, and their layers are too large to keep for a whole picture. Opaque ones gain a strip that is in the cache.

use super::layers::Layers;
use super::optics::Optics;
use super::skin::{FacetCorner, Shader, Skin};
use super::triangle::Receiver;
use crate::ifs::with_simd;
use crate::render::cpu::samples::{Extent, STRIP_ROWS, Samples, Strip};
use crate::sync::lock;
use pulp::{Simd, WithSimd};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// Translucent triangles that face the same way and are within this many pixels in depth are of one surface.
const THICKNESS: f32 = 5.0;

/// The projected triangles of a batch.
pub struct Sheet {
    pub skin: Skin,
    pub corners: Vec<FacetCorner>,
    pub triangles: Vec<[u32; 3]>,
    pub extent: Extent,
}

/// By strip.
pub struct Backlog(Vec<Mutex<Vec<Arc<Sheet>>>>);

thread_local! {
    static LAYERS: RefCell<Layers> = RefCell::default();
}

impl Backlog {
    pub fn new(samples: &Samples) -> Self {
        Self(samples.strips_of(samples.rows.clone()).map(|_| Mutex::default()).collect())
    }

    pub fn add(&self, samples: &Samples, sheet: Sheet) {
        let sheet = Arc::new(sheet);
        for (strip, _) in samples.strips_of(sheet.extent.rows.clone()) {
            lock(&self.0[strip]).push(sheet.clone());
        }
    }

    /// Draws all that waits for one strip. The result goes into the strip, or into the rows of `casters`.
    pub fn draw(
        &self,
        samples: &Samples,
        optics: &Optics,
        index: usize,
        strip: &mut Strip,
        casters: Option<[&mut [f32]; 3]>,
    ) {
        let mut sheets = std::mem::take(&mut *lock(&self.0[index]));
        // The opaque ones go first, and from the front, so that they hide as much as they can.
        sheets.sort_by(|a, b| {
            b.skin.is_opaque().cmp(&a.skin.is_opaque()).then(b.extent.nearest.total_cmp(&a.extent.nearest))
        });
        let top = samples.rows.start + index * STRIP_ROWS;
        let rows = top..samples.rows.end.min(top + STRIP_ROWS);
        if !sheets.is_empty() || casters.is_some() {
            LAYERS.with_borrow_mut(|layers| {
                with_simd(Catching { sheets: &sheets, samples, optics, strip, rows, layers, casters })
            });
        }
    }
}

/// The work of catching up on one strip.
struct Catching<'a, 'b> {
    casters: Option<[&'b mut [f32]; 3]>,
    sheets: &'a [Arc<Sheet>],
    samples: &'a Samples,
    optics: &'a Optics,
    strip: &'a mut Strip,
    rows: Range<usize>,
    layers: &'a mut Layers,
}

impl WithSimd for Catching<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { sheets, samples, optics, strip, rows, layers, casters } = self;
        let within_strip =
            |own: &Range<usize>| own.start.saturating_sub(rows.start)..own.end.min(rows.end) - rows.start;
        let (top, bottom) = (rows.start as f32 - optics.per_pixel, rows.end as f32 + optics.per_pixel);
        for Sheet { skin, corners, triangles, extent } in sheets.iter().map(Arc::as_ref) {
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
                let Some(triangle) = skin.triangle(optics, corners, extent.columns.clone(), rows.clone()) else {
                    continue;
                };
                let veiling =
                    (!skin.is_opaque()).then(|| layers.over(&strip.blocks, triangle.faces_the_eye, skin.adds));
                let target = &mut Receiver { blocks: &mut strip.blocks, veiling };
                Shader::new(optics, skin, &triangle, corners).fill(
                    simd,
                    target,
                    rows.start,
                    within_strip(&triangle.rows),
                );
            }
        }
        let thickness = optics.in_heights(THICKNESS);
        match casters {
            Some(casters) => layers.cast(simd, strip, thickness, casters, samples.width),
            None => layers.flatten(simd, &mut strip.blocks, thickness),
        }
    }
}

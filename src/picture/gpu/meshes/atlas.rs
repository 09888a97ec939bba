//! Packs the coverage images of one object into one texture.
//!
//! A pattern's images lie side by side from the smallest, up to the largest that its leaves need. Each is painted for
//! its own size and is no average of the next, and they grow by √2, so they cannot be a texture's mip levels.

use super::upload::{Digest, Upload, Uploads};
use crate::picture::draw::coverage::{CoverageMap, IMAGES, IMAGES_PER_OCTAVE};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// An orbit can show a leaf this many times as large as it was measured.
const MAGNIFIED: f32 = 1.4;
/// No atlas is wider or higher, whatever the adapter allows.
const LONGEST_SIDE: usize = 4096;

/// A leaf's pattern, and the number of the largest image that it may read.
#[derive(Clone)]
pub struct PatternUse {
    coverage: Arc<CoverageMap>,
    largest_image: usize,
}

impl PatternUse {
    pub fn new(coverage: Arc<CoverageMap>, pixels: f32) -> Self {
        let number = (IMAGES_PER_OCTAVE * (MAGNIFIED * pixels).log2()).ceil() as usize;
        Self { coverage, largest_image: number.clamp(1, IMAGES - 1) }
    }

    fn key(&self) -> usize {
        Arc::as_ptr(&self.coverage).addr()
    }

    fn width(&self) -> usize {
        (0..=self.largest_image).map(|number| self.coverage.image(number).width).sum()
    }

    fn height(&self) -> usize {
        self.coverage.image(self.largest_image).height
    }
}

/// Where one size of image lies within any pattern's, in texels, and the texels along a side of its tile.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ImageRect {
    left: f32,
    width: f32,
    height: f32,
    scale: f32,
}

pub struct Atlas {
    pub image: Arc<Upload<Image>>,
    pub rects: [ImageRect; IMAGES],
}

#[derive(Clone, Copy, Default)]
pub struct AtlasSlot {
    pub corner: [u16; 2],
    pub largest_image: u8,
}

pub struct AtlasLayout {
    /// The distinct patterns, from the tallest.
    patterns: Vec<PatternUse>,
    slots: FxHashMap<usize, AtlasSlot>,
    size: [usize; 2],
}

impl AtlasLayout {
    /// Paints whatever images are missing. If they do not fit, all patterns lose their largest images.
    /// Returns `None` if not even the smallest fit.
    pub fn new<'a>(uses: impl Iterator<Item = &'a PatternUse>, longest_side: usize) -> Option<Self> {
        let mut needs: FxHashMap<usize, PatternUse> = FxHashMap::default();
        for pattern in uses {
            let need = needs.entry(pattern.key()).or_insert_with(|| pattern.clone());
            need.largest_image = need.largest_image.max(pattern.largest_image);
        }
        let patterns: Vec<PatternUse> = needs.into_values().collect();
        // All patterns of an object have images of the same sizes, so one can be measured for all.
        let side = longest_side.min(LONGEST_SIDE);
        let limit = (1..IMAGES).rev().find(|&limit| {
            let measured = |pattern: &PatternUse| PatternUse {
                coverage: patterns[0].coverage.clone(),
                largest_image: pattern.largest_image.min(limit),
            };
            let mut sizes: Vec<PatternUse> = patterns.iter().map(measured).collect();
            sizes.sort_by_key(|pattern| Reverse(pattern.largest_image));
            shelves(&sizes, side).1[1] <= side
        })?;
        // An order that follows from the content gives the same atlas each time.
        let with_digest = |pattern: PatternUse| {
            let pattern = PatternUse { largest_image: pattern.largest_image.min(limit), ..pattern };
            let images = (0..=pattern.largest_image).into_par_iter().map(|number| pattern.coverage.image(number));
            let digests = images.map(|image| Digest::of(&image.texels().collect::<Vec<_>>()));
            (Digest::in_any_order(digests.collect::<Vec<_>>()), pattern)
        };
        let mut sorted: Vec<(Digest, PatternUse)> = patterns.into_par_iter().map(with_digest).collect();
        sorted.sort_by_key(|(digest, pattern)| (Reverse(pattern.largest_image), *digest));
        // States that differ often have the same pattern.
        let runs: Vec<_> = sorted.chunk_by(|one, other| one.0 == other.0).collect();
        let patterns: Vec<PatternUse> = runs.iter().map(|run| run[0].1.clone()).collect();
        let (corners, size) = shelves(&patterns, side);
        let slots = runs.iter().zip(corners).flat_map(|(run, corner)| {
            run.iter().map(move |(_, own)| (own.key(), AtlasSlot { corner, largest_image: own.largest_image as u8 }))
        });
        Some(Self { slots: slots.collect(), patterns, size })
    }

    pub fn slot_of(&self, pattern: &PatternUse) -> AtlasSlot {
        self.slots[&pattern.key()]
    }

    pub fn atlas(&self, images: &Uploads<Image>) -> Atlas {
        let ([width, height], mut rects) = (self.size, [ImageRect::zeroed(); IMAGES]);
        let mut texels = vec![[0u8; 4]; width * height];
        for pattern in &self.patterns {
            let ([first, top], mut left) = (self.slot_of(pattern).corner.map(usize::from), 0);
            for (number, rect) in rects.iter_mut().enumerate().take(pattern.largest_image + 1) {
                let image = pattern.coverage.image(number);
                let rows = texels[top * width..].chunks_mut(width).map(|row| &mut row[first + left..][..image.width]);
                rows.flatten().zip(image.texels()).for_each(|(texel, own)| *texel = own);
                *rect = ImageRect {
                    left: left as f32,
                    width: image.width as f32,
                    height: image.height as f32,
                    scale: image.scale,
                };
                left += image.width;
            }
        }
        Atlas { image: images.image(&texels, width, TextureFormat::Rgba8Unorm), rects }
    }
}

/// Lays patterns of falling height out in rows. Returns their corners, and the size of the whole.
fn shelves(patterns: &[PatternUse], widest: usize) -> (Vec<[u16; 2]>, [usize; 2]) {
    let (mut corner, mut size) = ([0, 0], [1, 1]);
    let place = |pattern: &PatternUse| {
        if corner[0] + pattern.width() > widest {
            corner = [0, size[1]];
        }
        let own = corner.map(|at| at as u16);
        corner[0] += pattern.width();
        size = [size[0].max(corner[0]), size[1].max(corner[1] + pattern.height())];
        own
    };
    (patterns.iter().map(place).collect(), size)
}

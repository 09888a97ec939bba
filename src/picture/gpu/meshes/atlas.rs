//! Packs the coverage images of one list into one texture, to which later lists add what they lack.
//!
//! A pattern's images lie side by side from the smallest, up to the largest that its leaves need. Each is painted for
//! its own size and is no average of the next, and they grow by √2, so they cannot be a texture's mip levels.

use crate::base::lock;
use crate::picture::draw::coverage::{CoverageMap, IMAGES, IMAGES_PER_OCTAVE};
use crate::picture::gpu::data::DataTexture;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::{Arc, Mutex};
use xxhash_rust::xxh3::xxh3_128;

const LONGEST_SIDE: u32 = 4096;

/// A leaf's pattern, and the number of the largest image that it may read.
#[derive(Clone, Copy)]
pub struct PatternUse<'a> {
    coverage: &'a Arc<CoverageMap>,
    largest_image: usize,
}

impl<'a> PatternUse<'a> {
    pub fn new(coverage: &'a Arc<CoverageMap>, pixels: f64) -> Self {
        let number = (IMAGES_PER_OCTAVE * (pixels as f32).log2()).ceil() as usize;
        Self { coverage, largest_image: number.clamp(1, IMAGES - 1) }
    }
}

fn key_of(coverage: &Arc<CoverageMap>) -> usize {
    Arc::as_ptr(coverage).addr()
}

/// Where one size of image lies within any pattern's, in texels, and the texels along a side of its tile.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct ImageRect {
    left: f32,
    width: f32,
    height: f32,
    scale: f32,
}

#[derive(Clone, Copy, Default)]
pub struct AtlasSlot {
    pub corner: [u16; 2],
    pub largest_image: u8,
}

/// The slot of each pattern of one list.
#[derive(Default)]
pub struct AtlasSlots(FxHashMap<usize, AtlasSlot>);

impl AtlasSlots {
    pub fn of(&self, coverage: &Arc<CoverageMap>) -> AtlasSlot {
        self.0[&key_of(coverage)]
    }
}

/// Lays rectangles out in rows.
#[derive(Clone, Copy, Default)]
struct Shelves {
    next: UVec2,
    bottom: u32,
}

impl Shelves {
    /// Returns the corner for the images up to one.
    fn place(&mut self, last: ImageRect, widest: u32) -> UVec2 {
        let width = (last.left + last.width) as u32;
        if self.next.x + width > widest {
            self.next = UVec2::new(0, self.bottom);
        }
        self.bottom = self.bottom.max(self.next.y + last.height as u32);
        self.next.x += width;
        self.next - UVec2::X * width
    }
}

#[derive(Default)]
struct Layout {
    shelves: Shelves,
    /// Each pattern is held, so that no other can come to have its address.
    slots: FxHashMap<usize, (Arc<CoverageMap>, AtlasSlot)>,
    /// States that differ often have the same pattern.
    by_content: FxHashMap<u128, UVec2>,
    rects: [ImageRect; IMAGES],
}

pub struct Atlas {
    /// A texel is the coverage, and then the tint if any pattern has one.
    pub texture: DataTexture,
    has_tint: bool,
    layout: Mutex<Layout>,
}

impl Atlas {
    /// Returns an atlas with some patterns, if there are any. That is one of some `others` if it has one of them, and
    /// room for the rest. If they do not fit a new one, all lose their largest images.
    /// Returns `None` if not even the smallest fit.
    pub fn holding<'a>(
        uses: impl Iterator<Item = PatternUse<'a>>,
        mut others: impl Iterator<Item = &'a Arc<Self>>,
        longest_side: usize,
    ) -> Option<(Option<Arc<Self>>, AtlasSlots)> {
        // In the order of their first use, the patterns of one frame of a fade get the slots of those of the last.
        let (mut needs, mut numbers) = (Vec::<PatternUse>::new(), FxHashMap::default());
        for pattern in uses {
            let number = *numbers.entry(key_of(pattern.coverage)).or_insert(needs.len());
            match needs.get_mut(number) {
                Some(need) => need.largest_image = need.largest_image.max(pattern.largest_image),
                None => needs.push(pattern),
            }
        }
        needs.sort_by_key(|pattern| Reverse(pattern.largest_image));
        let Some(&tallest) = needs.first() else { return Some(default()) };
        let (side, has_tint) =
            (LONGEST_SIDE.min(longest_side as u32), needs.iter().any(|pattern| pattern.coverage.has_tint()));
        if let Some(atlas) = others.find(|atlas| atlas.has_tint == has_tint && atlas.has_any_of(&needs))
            && let Some(slots) = atlas.add(&needs, side)
        {
            return Some((Some(atlas.clone()), slots));
        }
        let format = if has_tint { TextureFormat::Rgba8Unorm } else { TextureFormat::R8Unorm };
        let atlas = Self { texture: DataTexture::filtered(format), has_tint, layout: default() };
        let slots = (1..=tallest.largest_image).rev().find_map(|limit| {
            needs.iter_mut().for_each(|pattern| pattern.largest_image = pattern.largest_image.min(limit));
            atlas.add(&needs, side)
        })?;
        Some((Some(Arc::new(atlas)), slots))
    }

    fn has_any_of(&self, needs: &[PatternUse]) -> bool {
        let layout = lock(&self.layout);
        needs.iter().any(|pattern| layout.slots.contains_key(&key_of(pattern.coverage)))
    }

    pub fn rects(&self) -> [ImageRect; IMAGES] {
        lock(&self.layout).rects
    }

    /// Paints and adds whatever images are missing, unless they do not fit. `needs` begins with the largest.
    fn add(&self, needs: &[PatternUse], side: u32) -> Option<AtlasSlots> {
        // All patterns of an object have images of the same sizes, so one can be measured for all.
        let (mut rects, mut left) = (self.rects(), 0.0);
        for (number, rect) in rects.iter_mut().enumerate().take(needs[0].largest_image + 1) {
            if rect.width == 0.0 {
                let image = needs[0].coverage.image(number);
                *rect = ImageRect { left, width: image.width as f32, height: image.height as f32, scale: image.scale };
            }
            left += rect.width;
        }
        let (mut shelves, missing) = {
            let layout = lock(&self.layout);
            let held = |pattern: &PatternUse| Some(layout.slots.get(&key_of(pattern.coverage))?.1.largest_image.into());
            (layout.shelves, Vec::from_iter(needs.iter().filter(|pattern| held(pattern) < Some(pattern.largest_image))))
        };
        missing.iter().for_each(|pattern| _ = shelves.place(rects[pattern.largest_image], side));
        if shelves.bottom > side {
            return None;
        }
        let images_of = |pattern: &&PatternUse| -> Vec<Vec<u8>> {
            let numbers = (0..=pattern.largest_image).into_par_iter();
            numbers.map(|number| pattern.coverage.image(number).bytes(self.has_tint)).collect()
        };
        let painted: Vec<_> = missing.par_iter().map(images_of).collect();

        let Layout { shelves, slots, by_content, rects: kept_rects } = &mut *lock(&self.layout);
        *kept_rects = rects;
        for (pattern, images) in missing.into_iter().zip(painted) {
            let corner = *by_content.entry(xxh3_128(&images.concat())).or_insert_with(|| {
                let corner = shelves.place(rects[pattern.largest_image], side);
                for (rect, image) in rects.iter().zip(&images) {
                    self.texture.write(corner + UVec2::X * rect.left as u32, rect.width as usize, image);
                }
                corner
            });
            let slot = AtlasSlot { corner: corner.as_u16vec2().into(), largest_image: pattern.largest_image as u8 };
            slots.insert(key_of(pattern.coverage), (pattern.coverage.clone(), slot));
        }
        // A leaf reads no larger image than its list needs, so it looks the same whatever the atlas held before.
        let slot = |pattern: &PatternUse| {
            let key = key_of(pattern.coverage);
            (key, AtlasSlot { largest_image: pattern.largest_image as u8, ..slots[&key].1 })
        };
        Some(AtlasSlots(needs.iter().map(slot).collect()))
    }
}

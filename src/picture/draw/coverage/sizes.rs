//! A coverage map in all its sizes.

use super::builder::TilePattern;
use super::image::CoverageImage;
use std::sync::OnceLock;

/// Image `i` is made for a tile whose sides are √2 to the power `i` pixels long.
pub const IMAGES_PER_OCTAVE: f32 = 2.0;
pub const IMAGES: usize = 14;

pub struct CoverageMap {
    pattern: TilePattern,
    images: [OnceLock<CoverageImage>; IMAGES],
}

impl CoverageMap {
    pub(super) fn new(pattern: TilePattern) -> Self {
        Self { pattern, images: Default::default() }
    }

    pub fn has_tint(&self) -> bool {
        self.pattern.tint.is_some()
    }

    /// Returns the image of one size, which is made when it is first needed.
    #[inline]
    pub fn image(&self, index: usize) -> &CoverageImage {
        self.images[index].get_or_init(|| self.pattern.rasterise((index as f64 / f64::from(IMAGES_PER_OCTAVE)).exp2()))
    }
}

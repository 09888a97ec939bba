//! A stencil in all its sizes.

use super::cutter::Design;
use super::image::StencilImage;
use std::sync::OnceLock;

/// Image `i` is made for a tile whose sides are √2 to the power `i` pixels long.
pub const IMAGES_PER_OCTAVE: f32 = 2.0;
pub const IMAGES: usize = 14;

pub struct Stencil {
    design: Design,
    images: [OnceLock<StencilImage>; IMAGES],
}

impl Stencil {
    pub(super) fn new(design: Design) -> Self {
        Self { design, images: Default::default() }
    }

    /// Each is made when it is first needed.
    #[inline]
    pub fn image(&self, index: usize) -> &StencilImage {
        self.images[index].get_or_init(|| self.design.cut((index as f64 / f64::from(IMAGES_PER_OCTAVE)).exp2()))
    }
}

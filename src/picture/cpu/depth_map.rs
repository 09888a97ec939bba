//! The depth at each pixel of a picture, which is what ambient occlusion works from.

use super::samples::OPAQUE;

/// A run of whole rows. Each texel holds the upper bits of a sample's depth above the share of the pixel that it
/// stands for, and is 0 where nothing lit is seen.
#[derive(Default)]
pub struct DepthMapStrip {
    pub first_column: usize,
    /// The width is a whole number of vectors. The columns to either side are empty.
    pub width: usize,
    pub texels: Vec<u32>,
}

pub struct DepthMap {
    pub size: [usize; 2],
    pub rows_per_strip: usize,
    pub strips: Vec<DepthMapStrip>,
}

impl DepthMap {
    /// The first stored column of a row, and the texels from there on.
    pub fn row(&self, row: usize) -> (usize, &[u32]) {
        let strip = &self.strips[row / self.rows_per_strip];
        (strip.first_column, &strip.texels[row % self.rows_per_strip * strip.width..][..strip.width])
    }
}

/// The bits of a texel that hold its depth.
pub const DEPTH: u32 = !OPAQUE;

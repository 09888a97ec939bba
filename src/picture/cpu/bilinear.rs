//! Bilinear lookups at sixteen places at once, in coverage images and shadow maps.

use super::wide::{F32x16, U32x16};
use pulp::Simd;

/// Sixteen positions among the centres of an image's texels.
#[derive(Clone, Copy)]
pub struct BilinearTap<S> {
    /// The index of the texel above and to the left of each.
    pub texels: U32x16<S>,
    pub across: F32x16<S>,
    pub down: F32x16<S>,
}

impl<S: Simd> BilinearTap<S> {
    /// `x` and `y` are in texels, and are clamped to `last`.
    #[inline(always)]
    pub fn new([x, y]: [F32x16<S>; 2], width: f32, last: [f32; 2]) -> Self {
        let (x, y) = (x.clamp(0.5, last[0]), y.clamp(0.5, last[1]));
        let (column, row) = ((x - 0.5).round(), (y - 0.5).round());
        Self { texels: row.mul_add(width, column).whole(), across: x - column, down: y - row }
    }

    /// Returns values from 0 to 255. A texel holds four bytes: its own, and those to its right, below and below right.
    #[inline(always)]
    pub fn read(&self, image: &[u32]) -> F32x16<S> {
        let bytes = self.texels.gather(image);
        let upper = bytes.field(0, 8).lerp(bytes.field(8, 8), self.across);
        upper.lerp(bytes.field(16, 8).lerp(bytes.field(24, 8), self.across), self.down)
    }
}

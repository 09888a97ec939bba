//! Reads an image at sixteen places at once.

use crate::base::vectorised;
use crate::picture::cpu::bilinear::BilinearTap;
use crate::picture::cpu::lanes::{between, whole};
use crate::picture::cpu::wide::{F32x16, Vec3x16};
use crate::picture::light::constants::MAP_FADE;
use crate::picture::light::{LinearForm, ScalarImage};
use pulp::Simd;

impl ScalarImage {
    /// Packs the values from 0 to 1 as bytes. Each texel holds a square of four, as in a coverage map.
    pub fn packed(&self) -> PackedImage {
        let level = |value: &f32| whole(between(*value, 0.0, 1.0) * 255.0);
        let levels: Vec<u32> = vectorised(
            #[inline(always)]
            || self.values.iter().map(level).collect(),
        );
        let rows = levels.iter().zip(&levels[1..]).zip(levels[self.side..].iter().zip(&levels[self.side + 1..]));
        PackedImage { side: self.side, texels: rows.map(|((a, b), (c, d))| a | b << 8 | c << 16 | d << 24).collect() }
    }
}

impl LinearForm {
    #[inline(always)]
    pub fn at<S: Simd>(&self, points: Vec3x16<S>) -> F32x16<S> {
        points.dot(self.slope) + self.offset
    }
}

/// A bilinear lookup at sixteen positions of a square image.
pub struct MapLookup<S> {
    pub tap: BilinearTap<S>,
    /// A weight that falls to 0 towards the border, so that the end of the image shows no edge.
    pub presence: F32x16<S>,
}

impl<S: Simd> MapLookup<S> {
    /// Returns `None` if all positions are outside the image.
    #[inline(always)]
    pub fn new(x: F32x16<S>, y: F32x16<S>, side: usize) -> Option<Self> {
        let last = side as i32 as f32 - 2.0;
        let inset = x.min(y).min(x.max(y).mul_add(-1.0, last));
        let presence = (inset * (1.0 / (MAP_FADE * last))).clamp(0.0, 1.0);
        if presence.to_bits().is_zero() {
            return None;
        }
        Some(Self { tap: BilinearTap::new([x, y], last + 2.0, [last; 2]), presence })
    }
}

/// A square image in the form that [`BilinearTap::read`] takes.
pub struct PackedImage {
    side: usize,
    texels: Vec<u32>,
}

impl PackedImage {
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: F32x16<S>, y: F32x16<S>) -> Option<F32x16<S>> {
        let lookup = MapLookup::new(x, y, self.side)?;
        Some(lookup.tap.read(&self.texels) * lookup.presence * (1.0 / 255.0))
    }
}

//! Reads a coverage map over the footprint of a pixel.

use crate::picture::cpu::bilinear::BilinearTap;
use crate::picture::cpu::lanes::{between, lesser};
use crate::picture::cpu::wide::{F32x16, Vec3x16, Widen, vec3x16};
use crate::picture::draw::coverage::{CoverageImage, CoverageMap, IMAGE_ORIGIN, IMAGES, IMAGES_PER_OCTAVE};
use crate::picture::light::constants::{FILTER_SPREAD, IMAGE_CROSSING, LONGEST_FOOTPRINT, WIDEST_FOOTPRINT};
use pulp::Simd;

/// Two images, each read at two places along the footprint.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    images: [&'a CoverageImage; 2],
    /// The weight of the second image.
    share: f32,
    offset: [f32; 2],
}

impl<'a> Lookup<'a> {
    /// `u` and `v` hold the derivatives of the uv by the column and by the row of samples, of which there are
    /// `per_pixel` along a pixel.
    #[inline(always)]
    pub fn new(coverage: &'a CoverageMap, [u, v]: [[f32; 2]; 2], per_pixel: f32) -> Self {
        let dot = |a: [f32; 2], b: [f32; 2]| (a[0] * b[0] + a[1] * b[1]) * per_pixel * per_pixel;
        // The squares of the footprint's axes are the eigenvalues of these products.
        let (mean, unevenness, skew) = ((dot(u, u) + dot(v, v)) / 2.0, (dot(u, u) - dot(v, v)) / 2.0, dot(u, v));
        let half_gap = (unevenness * unevenness + skew * skew).sqrt();
        let (long, short) = (mean + half_gap, mean - half_gap);
        let width = between(
            long / (LONGEST_FOOTPRINT * LONGEST_FOOTPRINT),
            short,
            short * (WIDEST_FOOTPRINT * WIDEST_FOOTPRINT),
        );
        let image = between(-IMAGES_PER_OCTAVE * width.log2() / 2.0, 0.0, IMAGES as f32 - 1.001);
        let [x, y] = if unevenness > 0.0 { [half_gap + unevenness, skew] } else { [skew, half_gap - unevenness] };
        let reach = FILTER_SPREAD
            * (lesser(long - width, 2.0 * LONGEST_FOOTPRINT * LONGEST_FOOTPRINT * width)
                / (x * x + y * y + f32::MIN_POSITIVE))
                .sqrt();
        let first = image as i32;
        Self {
            images: [coverage.image(first as usize), coverage.image(first as usize + 1)],
            share: between((image - first as f32 - 0.5) / IMAGE_CROSSING + 0.5, 0.0, 1.0),
            offset: [x * reach, y * reach],
        }
    }

    /// Returns the cover at some uvs, and the tint times that.
    #[inline(always)]
    pub fn read<S: Simd>(&self, uvs: [F32x16<S>; 2]) -> (F32x16<S>, Vec3x16<S>) {
        let mut cover = 0f32.widen(uvs[0].simd);
        let mut tint = Vec3x16([cover; 3]);
        for (image, weight) in self.images.into_iter().zip([1.0 - self.share, self.share]) {
            if weight == 0.0 {
                continue;
            }
            for side in [-1.0, 1.0] {
                let tap = tap(image, uvs, [side * self.offset[0], side * self.offset[1]]);
                let weight = weight / 2.0 / f32::from(u8::MAX);
                cover = tap.read(&image.cover).mul_add(weight, cover);
                if let Some(planes) = &image.tint {
                    tint = vec3x16!(i => tap.read(&planes[i]).mul_add(weight, tint.0[i]));
                }
            }
        }
        (cover, tint)
    }
}

#[inline(always)]
fn tap<S: Simd>(image: &CoverageImage, [u, v]: [F32x16<S>; 2], offset: [f32; 2]) -> BilinearTap<S> {
    let (width, height) = (image.width as i32 as f32, image.height as i32 as f32);
    let x = u.mul_add(image.scale, IMAGE_ORIGIN + image.scale * offset[0]);
    let y = v.mul_add(image.scale, IMAGE_ORIGIN + image.scale * offset[1]);
    BilinearTap::new([x, y], width, [width - 1.0, height - 1.0])
}

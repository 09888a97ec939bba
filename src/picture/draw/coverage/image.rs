//! One size of a coverage map: filtered, and packed for quick lookups.

use super::area::{Areas, Premultiplied};
use crate::attractor::ifs::Uv;

/// The texels per pixel, along each axis, at the size that an image is made for.
const FINENESS: f64 = 2.0;
/// The texels around the tile's box. The pattern at the tile's border goes on into them.
const MARGIN: usize = 4;
/// A uv on the coverage map is at `IMAGE_ORIGIN + scale · uv` in an image, where texel centres are whole numbers.
pub const IMAGE_ORIGIN: f32 = MARGIN as f32 - 0.5;
/// The share of each neighbour in a texel. With the texel's own area and the interpolation of a lookup,
/// this makes a filter that is a little wider than a pixel, which is what keeps a moving pattern calm.
const BLUR: f32 = 0.16;
/// A texel with less of the tile in it than this copies one further in.
const LEAST_INSIDE: f32 = 0.05;

pub struct CoverageImage {
    pub width: usize,
    pub height: usize,
    /// The number of texels along a side of the tile.
    pub scale: f32,
    /// Each texel holds four bytes: its own, the one to its right, and the two that follow those in the
    /// next row. So one load serves an interpolation.
    pub cover: Vec<u32>,
    /// Red, green and blue times the coverage, packed in the same way, unless the tile has one colour.
    pub tint: Option<[Vec<u32>; 3]>,
}

impl CoverageImage {
    /// Returns the texels row by row, as premultiplied red, green and blue, and the coverage.
    pub fn texels(&self) -> impl Iterator<Item = [u8; 4]> {
        (0..self.width * self.height).map(|texel| {
            let [r, g, b] = self.tint.as_ref().map_or([0; 3], |planes| planes.each_ref().map(|plane| plane[texel]));
            [r, g, b, self.cover[texel]].map(|packed| packed as u8)
        })
    }
}

/// An image that is being painted.
pub struct UnfilteredImage {
    width: usize,
    height: usize,
    scale: f64,
    pattern: Areas,
}

impl UnfilteredImage {
    /// `size` is that of the tile's box in sides, and a side is `pixels` long.
    pub fn new(size: &Uv, pixels: f64) -> Self {
        let scale = FINENESS * pixels;
        let [width, height] = [size.x, size.y].map(|side| (side * scale).ceil() as usize + 2 * MARGIN);
        Self { width, height, scale, pattern: Areas::new(width, height) }
    }

    fn in_texels(&self, corners: impl Iterator<Item = Uv>) -> smallvec::SmallVec<[Uv; 6]> {
        corners.map(|corner| (corner * self.scale).add_scalar(MARGIN as f64)).collect()
    }

    pub fn add(&mut self, corners: impl Iterator<Item = Uv>, colour: &Premultiplied) {
        self.pattern.add(&self.in_texels(corners), colour);
    }

    /// Filters and packs the image. Its opacity applies `strength` times, so a thin line looks as strong as in print.
    /// The pattern goes on past an outline, and without one it fades there as at any other edge.
    pub fn finish(self, outline: Option<Vec<Uv>>, strength: f32, is_tinted: bool) -> CoverageImage {
        let Self { width, height, scale, .. } = self;
        let inside = outline.map_or(vec![1.0; width * height], |outline| {
            let mut tile = Areas::new(width, height);
            tile.add(&self.in_texels(outline.into_iter()), &Premultiplied::repeat(1.0));
            blurred(tile.cells().iter().map(|colour| colour.w).collect(), width)
        });
        let sources: Vec<usize> = (0..width * height).map(|texel| nearest_inside(texel, width, &inside)).collect();
        let pattern = self.pattern.cells();
        let colour = |channel: usize| blurred(pattern.iter().map(|colour| colour[channel]).collect(), width);
        let cover = colour(3);
        let gain = |(&cover, &inside): (&f32, &f32)| {
            let clear = (1.0 - cover / inside.max(LEAST_INSIDE)).clamp(0.0, 1.0);
            if cover > 1e-4 { 255.0 * (1.0 - clear.powf(strength)) / cover } else { 0.0 }
        };
        let gains: Vec<f32> = cover.iter().zip(&inside).map(gain).collect();
        let plane = |colour: &[f32]| {
            let byte = |&texel: &usize| (colour[texel] * gains[texel] + 0.5) as u8;
            let bytes: Vec<u8> = sources.iter().map(byte).chain(std::iter::repeat_n(0, width + 1)).collect();
            let packed = |(own, next): (&[u8], &[u8])| u32::from_le_bytes([own[0], own[1], next[0], next[1]]);
            bytes.windows(2).zip(bytes[width..].windows(2)).map(packed).collect()
        };
        let tint = is_tinted.then(|| [0, 1, 2].map(|channel| plane(&colour(channel))));
        CoverageImage { width, height, scale: scale as f32, cover: plane(&cover), tint }
    }
}

/// Blurs along both axes. The margin is empty, so rows may run into each other.
fn blurred(mut texels: Vec<f32>, width: usize) -> Vec<f32> {
    for step in [1, width] {
        let sharp = texels.clone();
        for (texel, (before, after)) in texels[step..].iter_mut().zip(sharp.iter().zip(&sharp[2 * step..])) {
            *texel += BLUR * (before + after - 2.0 * *texel);
        }
    }
    texels
}

/// Steps towards the middle of the image until it meets the tile, but not far.
fn nearest_inside(texel: usize, width: usize, inside: &[f32]) -> usize {
    if inside[texel] >= LEAST_INSIDE {
        return texel;
    }
    let size = [width, inside.len() / width].map(|side| side as isize);
    let start = [texel % width, texel / width].map(|at| at as isize);
    let offset = |axis: usize, steps: isize| (size[axis] / 2 - start[axis]).clamp(-steps, steps);
    let is_beside_box = |axis: usize| !(MARGIN as isize..size[axis] - MARGIN as isize).contains(&start[axis]);
    // Beside the box it goes straight across, so that the pattern is not sheared.
    let moves = [0, 1].map(|axis| isize::from(is_beside_box(axis) || !is_beside_box(1 - axis)));
    let after = |steps| texel.wrapping_add_signed(moves[0] * offset(0, steps) + moves[1] * offset(1, steps) * size[0]);
    (1..=MARGIN as isize).map(after).find(|&other| inside[other] >= LEAST_INSIDE).unwrap_or(texel)
}

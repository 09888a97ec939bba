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
/// A share of a texel that is no more than rounding.
const NEGLIGIBLE: f32 = 1e-4;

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
    /// Returns the texels row by row: the coverage, and then premultiplied red, green and blue if it is `with_tint`.
    pub fn bytes(&self, with_tint: bool) -> Vec<u8> {
        let covers = self.cover[..self.width * self.height].iter().map(|&packed| packed as u8);
        if !with_tint {
            return covers.collect();
        }
        let texel = |(texel, cover): (usize, u8)| {
            let [r, g, b] = self.tint.as_ref().map_or([0; 3], |planes| planes.each_ref().map(|own| own[texel] as u8));
            [cover, r, g, b]
        };
        covers.enumerate().flat_map(texel).collect()
    }
}

/// The size of an image, and how much of its tile each texel has. All patterns of a domain share these.
pub struct ImageFrame {
    width: usize,
    height: usize,
    scale: f64,
    inside: Vec<f32>,
    /// The texels that copy another, each with that other.
    copies: Vec<[u32; 2]>,
}

impl ImageFrame {
    /// `size` is that of the tile's box in sides, and a side is `pixels` long. The pattern goes on past an `outline`,
    /// and without one it fades there as at any other edge.
    pub fn new(size: &Uv, pixels: f64, outline: Option<&[Uv]>) -> Self {
        let scale = FINENESS * pixels;
        let [width, height] = [size.x, size.y].map(|side| (side * scale).ceil() as usize + 2 * MARGIN);
        let mut frame = Self { width, height, scale, inside: vec![1.0; width * height], copies: Vec::new() };
        if let Some(outline) = outline {
            let mut tile = frame.areas::<1>();
            tile.add(
                &Vec::from_iter(outline.iter().map(|corner| frame.in_texels(corner))),
                &Premultiplied::repeat(1.0),
            );
            frame.inside = blurred(tile.cells(0), width);
        }
        let with_source = |texel: usize| [texel, nearest_inside(texel, width, &frame.inside)].map(|own| own as u32);
        frame.copies = (0..width * height).map(with_source).filter(|[texel, source]| texel != source).collect();
        frame
    }

    pub fn areas<const CHANNELS: usize>(&self) -> Areas<CHANNELS> {
        Areas::new(self.width, self.height)
    }

    /// Converts a uv on the coverage map.
    #[inline]
    pub fn in_texels(&self, uv: &Uv) -> Uv {
        (uv * self.scale).add_scalar(MARGIN as f64)
    }

    /// Filters and packs a pattern. Its opacity applies `strength` times, so a thin line looks as strong as in print.
    pub fn finish<const CHANNELS: usize>(&self, pattern: &Areas<CHANNELS>, strength: f32) -> CoverageImage {
        let Self { width, height, scale, .. } = *self;
        let colour = |channel: usize| blurred(pattern.cells(channel), width);
        let cover = colour(CHANNELS - 1);
        let gain = |(&cover, &inside): (&f32, &f32)| {
            let clear = (1.0 - cover / inside.max(LEAST_INSIDE)).clamp(0.0, 1.0);
            // Most texels are empty or full, and are spared the power.
            if cover <= NEGLIGIBLE {
                0.0
            } else if clear < NEGLIGIBLE {
                255.0 / cover
            } else {
                255.0 * (1.0 - clear.powf(strength)) / cover
            }
        };
        let gains: Vec<f32> = cover.iter().zip(&self.inside).map(gain).collect();
        let plane = |colour: &[f32]| {
            let mut bytes: Vec<u8> =
                colour.iter().zip(&gains).map(|(colour, gain)| (colour * gain + 0.5) as u8).collect();
            self.copies.iter().for_each(|&[texel, source]| bytes[texel as usize] = bytes[source as usize]);
            bytes.resize(bytes.len() + width + 1, 0);
            let (row, next) = (bytes.iter().zip(&bytes[1..]), bytes[width..].iter().zip(&bytes[width + 1..]));
            row.zip(next).map(|((&a, &b), (&c, &d))| u32::from_le_bytes([a, b, c, d])).collect()
        };
        let tint = (CHANNELS > 1).then(|| [0, 1, 2].map(|channel| plane(&colour(channel))));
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

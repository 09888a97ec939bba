//! Ambient occlusion from a small copy of the depth map.
//!
//! Taps come in opposite pairs. On a plane, however it slopes, their elevations cancel, so only
//! hollows and places behind an edge darken.

use super::depth_map::{self, DepthMap};
use super::lanes::{WIDE, lanes};
use super::samples::{OPACITY_BITS, OPAQUE};
use super::wide::{F32x16, U32x16, Widen};
use crate::base::{vectorised, with_simd};
use crate::picture::light::constants::*;
use pulp::{Simd, WithSimd};
use rayon::prelude::*;

const PAIRS: usize = OCCLUSION_PAIRS as usize;
/// The depth of an empty cell.
const NOTHING: f32 = -1e4;

pub struct Occlusion {
    width: usize,
    height: usize,
    /// The number of pixels along the side of a cell.
    cell: usize,
    /// Each cell holds its depth, as the depth map has it, above the share by which it is darkened.
    cells: Vec<u32>,
}

impl Occlusion {
    pub fn new(depth_map: &DepthMap, strength: f64) -> Self {
        let cell = depth_map.size[1].div_ceil(OCCLUSION_ROWS);
        let [width, height] = depth_map.size.map(|side| side.div_ceil(cell));
        let margin = (OCCLUSION_REACH * height as f32) as usize + 2;
        let stride = width + 2 * margin;
        let mut depths = vec![NOTHING; stride * (height + 2 * margin)];
        depths.par_chunks_mut(stride).skip(margin).take(height).enumerate().for_each(|(row, depths)| {
            let (first, texels) = depth_map.row((row * cell + cell / 2).min(depth_map.size[1] - 1));
            let used = first / cell..(first + texels.len()).div_ceil(cell).min(width);
            for (index, depth) in used.clone().zip(&mut depths[margin..][used]) {
                let run =
                    &texels[(index * cell).saturating_sub(first)..(index * cell + cell - first).min(texels.len())];
                // Keeping the nearest depth of a run closes the small gaps of a fractal.
                let nearest = run.iter().copied().max().unwrap_or(0);
                *depth = if nearest == 0 { NOTHING } else { f32::from_bits(nearest & depth_map::DEPTH) };
            }
        });
        let at = |row: usize, [right, down]: [isize; 2]| {
            &depths[((row + margin) * stride + margin).wrapping_add_signed(down * stride as isize + right)..][..width]
        };

        let mut shade = vec![0.0; depths.len()];
        shade.par_chunks_mut(stride).skip(margin).take(height).enumerate().for_each(|(row, shade)| {
            let is_seen = |depth: &f32| *depth > NOTHING;
            let Some(first) = at(row, [0, 0]).iter().position(is_seen) else { return };
            let used = first..=at(row, [0, 0]).iter().rposition(is_seen).unwrap_or(first);
            let at = |row, tap| &at(row, tap)[used.clone()];
            for pair in 0..PAIRS {
                // A golden-angle spiral spreads the taps evenly over direction and distance.
                let (length, angle) = (
                    OCCLUSION_REACH * (pair as f32 + 1.5) / (PAIRS as f32 + 0.5) * height as f32,
                    pair as f32 * GOLDEN_ANGLE,
                );
                let tap = [angle.cos(), angle.sin()].map(|part| (part * length).round() as isize);
                let distance = ((tap[0].pow(2) + tap[1].pow(2)) as f32).sqrt().max(1.0) / height as f32;
                add_pair(
                    &mut shade[margin..][used.clone()],
                    at(row, [0, 0]),
                    at(row, tap),
                    at(row, tap.map(|part| -part)),
                    distance,
                );
            }
        });

        let darkest = strength as f32 / OCCLUSION_PAIRS;
        let mut cells = vec![0; width * height];
        cells.par_chunks_mut(width).enumerate().for_each(|(row, cells)| {
            let first = (row + margin) * stride + margin;
            with_simd(Smoothing { depths: &depths, shade: &shade, stride, first, darkest, cells });
        });
        Self { width, height, cell, cells }
    }

    /// Darkens pixels that are already encoded as sRGB.
    pub fn darken(&self, depth_map: &DepthMap, pixels: &mut [[u8; 4]]) {
        pixels.par_chunks_mut(depth_map.size[0]).enumerate().for_each(|(row, pixels)| {
            let (first, texels) = depth_map.row(row);
            with_simd(Darkening { occlusion: self, row, first, texels, pixels: &mut pixels[first..] });
        });
    }
}

/// The work of averaging one row of cells with those around them on the same surface.
struct Smoothing<'a> {
    depths: &'a [f32],
    shade: &'a [f32],
    stride: usize,
    first: usize,
    darkest: f32,
    cells: &'a mut [u32],
}

impl WithSimd for Smoothing<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let run = |all: &[f32], first: usize| F32x16 {
            simd,
            lanes: all[first..].first_chunk().copied().unwrap_or([NOTHING; WIDE]),
        };
        for (here, cells) in (self.first..).step_by(WIDE).zip(self.cells.chunks_mut(WIDE)) {
            let (depths, mut sum, mut count) = (run(self.depths, here), 0f32.widen(simd), 0f32.widen(simd));
            for middle in [here - self.stride, here, here + self.stride] {
                for other in middle - 1..middle + 2 {
                    let is_alike = (run(self.depths, other) - depths).abs().if_less(SAME_SURFACE, 1.0, 0.0);
                    sum = run(self.shade, other).max(0.0).mul_add(is_alike, sum);
                    count = count + is_alike;
                }
            }
            // The first three terms of its series stand in for the exponential function.
            let exponent = sum / count * self.darkest;
            let light = 1f32.widen(simd) / exponent.mul_add(0.5, 1.0).mul_add(exponent, 1.0);
            let texels = depths.max(0.0).to_bits() | (light.complement() * OPAQUE as f32).whole();
            cells.copy_from_slice(&texels.lanes[..cells.len()]);
        }
    }
}

/// The work of darkening one row of pixels, from the neighbouring cells on the same surface.
struct Darkening<'a> {
    occlusion: &'a Occlusion,
    row: usize,
    first: usize,
    texels: &'a [u32],
    pixels: &'a mut [[u8; 4]],
}

impl WithSimd for Darkening<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Occlusion { width, height, cell, ref cells } = *self.occlusion;
        let per_pixel = 1.0 / cell as f32;
        let place = |pixel: usize| ((pixel as f32 + 0.5) * per_pixel - 0.5).max(0.0);
        let y = place(self.row);
        let rows = [(y as usize, 1.0 - y.fract()), (y as usize + 1, y.fract())]
            .map(|(row, weight)| (&cells[row.min(height - 1) * width..][..width], weight));
        let steps = F32x16 { simd, lanes: lanes(|lane| lane as f32) };
        for (first, (pixels, texels)) in
            (self.first..).step_by(WIDE).zip(self.pixels.chunks_mut(WIDE).zip(self.texels.as_chunks().0))
        {
            let (texels, near) =
                (U32x16 { simd, lanes: *texels }, place(first) as usize..(place(first + WIDE) as usize + 2).min(width));
            let all = |cells: &[u32]| cells[near.clone()].iter().fold(0, |all, cell| all | cell);
            if texels.is_zero() || (all(rows[0].0) | all(rows[1].0)) & OPAQUE == 0 {
                continue;
            }
            let x = (steps + (first as f32 + 0.5)).mul_add(per_pixel, -0.5).max(0.0);
            let left = (x - 0.499).max(0.0).round();
            let (mut sum, mut total) = (0f32.widen(simd), 1e-9f32.widen(simd));
            for (cells, down) in rows {
                for (column, across) in [(left, (x - left).complement()), (left + 1.0, x - left)] {
                    let cell = column.whole().gather(cells);
                    let is_alike = (cell.as_floats() - texels.as_floats()).abs().if_less(SAME_SURFACE, 1.0, 1e-3);
                    let weight = across.max(0.0).mul_add(down, 1e-3) * is_alike;
                    sum = cell.field(0, OPACITY_BITS).mul_add(weight, sum);
                    total = total + weight;
                }
            }
            let light = (sum / total * texels.field(0, OPACITY_BITS)).mul_add(-1.0 / (OPAQUE * OPAQUE) as f32, 1.0);
            let mut own = [[0; 4]; WIDE];
            own[..pixels.len()].copy_from_slice(pixels);
            let own = U32x16 { simd, lanes: own.map(u32::from_le_bytes) };
            let mut darkened = own & (0xff << 24);
            for lowest in [0, 8, 16] {
                darkened = darkened | (own.field(lowest, 8) * light).whole() << lowest;
            }
            pixels.copy_from_slice(&darkened.lanes.map(u32::to_le_bytes)[..pixels.len()]);
        }
    }
}

fn add_pair(shade: &mut [f32], here: &[f32], one: &[f32], other: &[f32], distance: f32) {
    vectorised(
        #[inline(always)]
        || {
            for ((shade, here), (one, other)) in shade.iter_mut().zip(here).zip(one.iter().zip(other)) {
                // The sine of a tap's elevation. Whatever floats far in front, or lies far behind, counts less.
                let elevation = |rise: f32| {
                    let rise = rise - rise.clamp(-FLUSH, FLUSH);
                    rise / (rise * rise + distance * distance).sqrt() / (1.0 + rise * rise * RISE_FALLOFF)
                };
                let sum = elevation(one - here) + elevation(other - here) - LEAST_ELEVATION;
                *shade += if sum > 0.0 && *one > NOTHING && *other > NOTHING { sum } else { 0.0 };
            }
        },
    );
}

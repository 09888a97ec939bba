//! Averages samples into pixels, in linear light, and empties the buffer for the next picture.

use super::Shot;
use super::occlusion::Occlusion;
use super::samples::{BRIGHTEST, Block, CHANNEL_BITS, LANES, STRIP_ROWS, Samples, Strip, UNLIT, depth_of, whole};
use crate::colour::{Linear, encode};
use crate::document::View;
use crate::ifs::vectorised;
use rayon::prelude::*;
use std::sync::LazyLock;

/// Pixels that go through each step side by side.
const RUN: usize = 64;
const LEVELS: usize = 4096;
static ENCODED: LazyLock<[u8; LEVELS]> =
    LazyLock::new(|| std::array::from_fn(|i| encode(i as f32 / (LEVELS - 1) as f32)));

pub struct Resolver<'a> {
    occlusion: Option<&'a Occlusion>,
    per_pixel: usize,
    /// Occlusion cells per pixel.
    cells: f32,
    background: Linear,
    empty: [u8; 4],
    /// Things fade out between these depths, so that the end of the range shows no edge.
    fog: [f32; 2],
}

impl<'a> Resolver<'a> {
    pub fn new(shot: &Shot, occlusion: Option<&'a Occlusion>) -> Self {
        let look = &shot.snapshot.look;
        let [r, g, b] = look.background.0;
        Self {
            occlusion,
            per_pixel: shot.quality.samples(),
            cells: 1.0 / Occlusion::cell(shot.view.size.y as usize) as f32,
            background: look.background.linear(),
            empty: [r, g, b, if look.transparent { 0 } else { 255 }],
            fog: [-0.98, -0.7].map(|share| (share * View::DEPTH * shot.view.magnification(share * View::DEPTH)) as f32),
        }
    }

    pub fn develop(&self, samples: &mut Samples, first_row: usize, pixels: &mut [[u8; 4]]) {
        let (width, rows) = (samples.width / self.per_pixel, STRIP_ROWS / self.per_pixel);
        let strips = samples.strips_mut().into_par_iter().zip(pixels.par_chunks_mut(width * rows));
        strips.enumerate().for_each(|(index, (strip, pixels))| {
            let first_row = first_row + index * rows;
            vectorised(
                #[inline(always)]
                || match self.per_pixel {
                    1 => self.strip::<1>(strip, first_row, width, pixels),
                    2 => self.strip::<2>(strip, first_row, width, pixels),
                    _ => self.strip::<4>(strip, first_row, width, pixels),
                },
            )
        });
    }

    #[inline(always)]
    fn strip<const SIDE: usize>(&self, strip: &mut Strip, first_row: usize, width: usize, pixels: &mut [[u8; 4]]) {
        pixels.fill(self.empty);
        let used = std::mem::take(&mut strip.used);
        let columns = (used.start * LANES / SIDE..).step_by(RUN);
        for (column, blocks) in columns.zip(strip.blocks[used].chunks_mut(RUN * SIDE / LANES)) {
            for (row, pixels) in pixels.chunks_mut(width).enumerate() {
                let mut sums = Sums::EMPTY;
                for line in row * SIDE..row * SIDE + SIDE {
                    sums.add::<SIDE>(blocks, line);
                }
                if sums.hits != Sums::EMPTY.hits {
                    self.paint::<SIDE>(&sums, &self.lights(&sums, column, first_row + row), &mut pixels[column..]);
                }
            }
            blocks.fill(Block::EMPTY);
        }
    }

    /// The share of light that reaches each pixel of a run.
    #[inline(always)]
    fn lights(&self, sums: &Sums, first_column: usize, row: usize) -> [f32; RUN] {
        let mut lights = [1.0; RUN];
        let place = |at: usize| (at as f32 + 0.5) * self.cells;
        let is_shaded =
            |occlusion: &&Occlusion| !occlusion.is_clear(place(first_column)..place(first_column + RUN), place(row));
        let Some(occlusion) = self.occlusion.filter(is_shaded) else { return lights };
        for (column, (light, &nearest)) in (first_column..).zip(lights.iter_mut().zip(&sums.nearest)) {
            if nearest != 0 && nearest as u32 & UNLIT == 0 {
                *light = occlusion.light([place(column), place(row)], nearest);
            }
        }
        lights
    }

    #[inline(always)]
    fn paint<const SIDE: usize>(&self, sums: &Sums, lights: &[f32; RUN], pixels: &mut [[u8; 4]]) {
        let (encoded, is_transparent, [far, near]) = (&*ENCODED, self.empty[3] == 0, self.fog);
        let mut levels = [[0; RUN]; 4];
        for i in 0..RUN {
            let depth = depth_of(sums.nearest[i]);
            let clear = if depth < near { ((depth - far) / (near - far)).max(0.0) } else { 1.0 };
            let cover = clear * sums.hits[i] as i32 as f32 / (SIDE * SIDE) as f32;
            let gain = lights[i] / (sums.hits[i].max(1) * BRIGHTEST) as i32 as f32;
            for (channel, background) in self.background.into_iter().enumerate() {
                let own = sums.channels[channel][i] as i32 as f32 * gain;
                let seen = if is_transparent { own } else { background + (own - background) * cover };
                levels[channel][i] = rounded(seen * (LEVELS - 1) as f32).min(LEVELS as u32 - 1);
            }
            levels[3][i] = if is_transparent { rounded(cover * 255.0) } else { 255 };
        }
        for (i, pixel) in pixels.iter_mut().enumerate().take(RUN) {
            let channel = |channel: usize| encoded[levels[channel][i] as usize % LEVELS];
            let painted = [channel(0), channel(1), channel(2), levels[3][i] as u8];
            *pixel = if sums.hits[i] == 0 { self.empty } else { painted };
        }
    }
}

#[inline(always)]
fn rounded(value: f32) -> u32 {
    whole((value + 0.5).floor())
}

/// Over the samples of each pixel of a run.
struct Sums {
    channels: [[u32; RUN]; 3],
    hits: [u32; RUN],
    nearest: [u64; RUN],
}

impl Sums {
    const EMPTY: Self = Self { channels: [[0; RUN]; 3], hits: [0; RUN], nearest: [0; RUN] };

    /// Adds one row of some blocks.
    #[inline(always)]
    fn add<const SIDE: usize>(&mut self, blocks: &[Block], row: usize) {
        let mut line = [[0; SIDE]; RUN];
        for (run, block) in line.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(blocks) {
            *run = block.0[row];
        }
        for (i, samples) in line.iter().enumerate() {
            for &sample in samples {
                for (channel, sums) in (0..).zip(&mut self.channels) {
                    sums[i] += sample as u32 >> ((2 - channel) * CHANNEL_BITS) & BRIGHTEST;
                }
                self.hits[i] += u32::from(sample != 0);
                self.nearest[i] = self.nearest[i].max(sample);
            }
        }
    }
}

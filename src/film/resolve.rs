//! Averages samples into pixels, in linear light, and empties the buffer for the next picture.

use super::Shot;
use super::occlusion::Occlusion;
use super::samples::{BRIGHTEST, CHANNEL_BITS, Samples, UNLIT, depth_of};
use crate::colour::{Linear, encode};
use crate::document::View;
use crate::ifs::vectorised;
use rayon::prelude::*;
use std::sync::LazyLock;
use std::sync::atomic::AtomicU64;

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
            per_pixel: look.quality.samples(),
            cells: 1.0 / Occlusion::cell(shot.view.size.y as usize) as f32,
            background: look.background.linear(),
            empty: [r, g, b, if look.transparent { 0 } else { 255 }],
            fog: [-0.98, -0.7].map(|share| (share * View::DEPTH * shot.view.magnification(share * View::DEPTH)) as f32),
        }
    }

    pub fn develop(&self, samples: &mut Samples, first_row: usize, pixels: &mut [[u8; 4]]) {
        let (width, side) = (samples.width, self.per_pixel);
        let rows = samples.cells_mut().par_chunks_mut(width * side).zip(pixels.par_chunks_mut(width / side));
        rows.enumerate().for_each(|(row, (cells, pixels))| {
            vectorised(
                #[inline(always)]
                || match side {
                    1 => self.row::<1>(cells, first_row + row, pixels),
                    2 => self.row::<2>(cells, first_row + row, pixels),
                    _ => self.row::<4>(cells, first_row + row, pixels),
                },
            )
        });
    }

    #[inline(always)]
    fn row<const SIDE: usize>(&self, cells: &mut [AtomicU64], row: usize, pixels: &mut [[u8; 4]]) {
        let (encoded, width) = (&*ENCODED, pixels.len() * SIDE);
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let block: [[u64; SIDE]; SIDE] =
                std::array::from_fn(|j| std::array::from_fn(|i| *cells[j * width + column * SIDE + i].get_mut()));
            let nearest = block.as_flattened().iter().fold(0, |nearest, &sample| sample.max(nearest));
            if nearest == 0 {
                *pixel = self.empty;
                continue;
            }
            (0..SIDE).for_each(|j| {
                cells[j * width + column * SIDE..][..SIDE].iter_mut().for_each(|cell| *cell.get_mut() = 0)
            });
            let (mut sum, mut hits) = ([0; 3], 0);
            for &sample in block.as_flattened() {
                sum = [0, 1, 2].map(|i| sum[i] + (sample as u32 >> ((2 - i as u32) * CHANNEL_BITS) & BRIGHTEST));
                hits += u32::from(sample != 0);
            }
            let depth = depth_of(nearest);
            let light = match self.occlusion {
                Some(occlusion) if nearest as u32 & UNLIT == 0 => {
                    occlusion.light([column, row].map(|at| (at as f32 + 0.5) * self.cells), depth)
                }
                _ => 1.0,
            };
            let clear =
                if depth < self.fog[1] { ((depth - self.fog[0]) / (self.fog[1] - self.fog[0])).max(0.0) } else { 1.0 };
            let (cover, gain) = (clear * hits as f32 / (SIDE * SIDE) as f32, light / (hits * BRIGHTEST) as f32);
            let transparent = self.empty[3] == 0;
            let channel = |i: usize| {
                let own = sum[i] as f32 * gain;
                let seen = if transparent { own } else { self.background[i] + (own - self.background[i]) * cover };
                encoded[((seen * (LEVELS - 1) as f32 + 0.5) as i32 as usize).min(LEVELS - 1)]
            };
            *pixel = [channel(0), channel(1), channel(2), if transparent { (cover * 255.0 + 0.5) as u8 } else { 255 }];
        }
    }
}

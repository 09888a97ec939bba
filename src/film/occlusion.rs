//! Ambient occlusion from a small copy of the depth buffer.
//!
//! Taps come in opposite pairs. On a plane, however it slopes, their elevations cancel, so only
//! hollows and places behind an edge darken.

use super::samples::{GHOST, LANES, STRIP_ROWS, Samples, UNLIT, depth_of};
use crate::document::View;
use crate::draw::Tally;
use crate::ifs::vectorised;
use rayon::prelude::*;

/// The map has about this many rows, whatever the picture's size.
const ROWS: usize = 300;
const PAIRS: usize = 14;
/// The longest tap, as a share of the picture's height.
const REACH: f32 = 0.07;
/// A step this low casts no shadow. A subset lies about this far before its ghost.
const FLUSH: f32 = 0.012;
/// The depth of an empty cell.
const NOTHING: f32 = -1e4;

pub struct Occlusion {
    width: usize,
    height: usize,
    /// Per cell: the depth, and the share of light that arrives.
    cells: Vec<[f32; 2]>,
    /// Whether nothing darkens a cell or those to its right and below, which holds for most.
    clear: Vec<bool>,
    ghost_dip: GhostDip,
}

/// How far a ghost has been set back, which must not put it in its own subset's shadow.
#[derive(Clone, Copy)]
pub struct GhostDip {
    /// In heights of the picture.
    heights: f32,
    nearness: f32,
}

impl GhostDip {
    pub fn of(tally: &Tally, view: &View) -> Self {
        Self { heights: tally.ghost_dip() / view.size.y as f32, nearness: view.nearness as f32 }
    }

    /// The depth that a sample would have without it. Perspective magnifies a step in depth twice over.
    #[inline(always)]
    fn true_depth(self, sample: u64) -> f32 {
        let (depth, dip) = (depth_of(sample), if sample as u32 & GHOST != 0 { self.heights } else { 0.0 });
        depth + dip * (1.0 + (depth + dip) * self.nearness).powi(2)
    }
}

impl Occlusion {
    /// Pixels along the side of a cell.
    pub fn cell(height: usize) -> usize {
        height.div_ceil(ROWS)
    }

    /// `cell` is in samples here.
    pub fn new(samples: &Samples, cell: usize, strength: f64, ghost_dip: GhostDip) -> Self {
        let (width, height) = (samples.width.div_ceil(cell), samples.rows.len().div_ceil(cell));
        let margin = (REACH * height as f32) as usize + 2;
        let stride = width + 2 * margin;
        let mut depths = vec![NOTHING; stride * (height + 2 * margin)];
        depths.par_chunks_mut(stride).skip(margin).take(height).enumerate().for_each(|(row, depths)| {
            let row = (row * cell + cell / 2).min(samples.rows.len() - 1);
            let mut strip = samples.lock(row / STRIP_ROWS);
            let used = strip.used.start * LANES / cell..(strip.used.end * LANES).div_ceil(cell).min(width);
            for (index, depth) in used.clone().zip(&mut depths[margin..][used]) {
                let run =
                    (index * cell..(index * cell + cell).min(samples.width)).map(|column| *strip.cell(column, row));
                // The nearest of a run closes the small gaps of a fractal.
                let nearest = run
                    .fold(0, |nearest, sample| if sample as u32 & UNLIT == 0 { sample.max(nearest) } else { nearest });
                *depth = if nearest == 0 { NOTHING } else { ghost_dip.true_depth(nearest) };
            }
        });
        let at = |row: usize, [right, down]: [isize; 2]| {
            &depths[((row + margin) * stride + margin).wrapping_add_signed(down * stride as isize + right)..][..width]
        };

        let mut shade = vec![0.0; depths.len()];
        shade.par_chunks_mut(stride).skip(margin).take(height).enumerate().for_each(|(row, shade)| {
            for pair in (0..PAIRS).take_while(|_| at(row, [0, 0]).iter().any(|&depth| depth > NOTHING)) {
                // A golden-angle spiral spreads the taps evenly over direction and distance.
                let (length, angle) =
                    (REACH * (pair as f32 + 1.5) / (PAIRS as f32 + 0.5) * height as f32, pair as f32 * 2.399_963);
                let tap = [angle.cos(), angle.sin()].map(|part| (part * length).round() as isize);
                let distance = ((tap[0].pow(2) + tap[1].pow(2)) as f32).sqrt().max(1.0) / height as f32;
                add_pair(
                    &mut shade[margin..][..width],
                    at(row, [0, 0]),
                    at(row, tap),
                    at(row, tap.map(|part| -part)),
                    distance,
                );
            }
        });

        let darkest = 2.2 * strength as f32 / PAIRS as f32;
        let smoothed = |row: usize, column: usize| {
            let here = (row + margin) * stride + column + margin;
            if depths[here] == NOTHING {
                return [NOTHING, 1.0];
            }
            let around = [here - stride, here, here + stride].into_iter().flat_map(|middle| middle - 1..middle + 2);
            let alike = around.filter(|&other| (depths[other] - depths[here]).abs() < Self::SAME_SURFACE);
            let (sum, count) = alike.fold((0.0, 0.0), |(sum, count), other| (sum + shade[other], count + 1.0));
            [depths[here], (-darkest * sum / count).exp()]
        };
        let mut cells = vec![[0.0; 2]; width * height];
        cells.par_chunks_mut(width).enumerate().for_each(|(row, cells)| {
            cells.iter_mut().enumerate().for_each(|(column, cell)| *cell = smoothed(row, column));
        });
        let is_clear = |index: usize| {
            [0, 1, width, width + 1].iter().all(|step| cells.get(index + step).is_none_or(|cell| cell[1] > 0.998))
        };
        Self { width, height, clear: (0..cells.len()).map(is_clear).collect(), cells, ghost_dip }
    }

    /// Depths closer than this belong to one surface.
    const SAME_SURFACE: f32 = 0.03;

    /// Whether nothing darkens a stretch of a row, given in cells.
    #[inline(always)]
    pub fn is_clear(&self, columns: std::ops::Range<f32>, row: f32) -> bool {
        let cell = |at: f32, count: usize| ((at - 0.5).max(0.0) as usize).min(count - 1);
        let cells = &self.clear[cell(row, self.height) * self.width..];
        cells[cell(columns.start, self.width)..=cell(columns.end, self.width)].iter().all(|&is_clear| is_clear)
    }

    /// The light at a place given in cells, from the neighbouring cells on the same surface.
    #[inline(always)]
    pub fn light(&self, [x, y]: [f32; 2], sample: u64) -> f32 {
        let depth = self.ghost_dip.true_depth(sample);
        let split = |at: f32, count: usize| {
            let at = (at - 0.5).max(0.0);
            let low = (at as i32 as usize).min(count - 1);
            [(low, 1.0 - (at - low as f32)), ((low + 1).min(count - 1), at - low as f32)]
        };
        let (rows, columns) = (split(y, self.height), split(x, self.width));
        if self.clear[rows[0].0 * self.width + columns[0].0] {
            return 1.0;
        }
        let (mut sum, mut total) = (1e-6, 1e-6);
        for (row, down) in rows {
            for (column, across) in columns {
                let [other, light] = self.cells[row * self.width + column];
                let weight =
                    (down * across + 1e-3) * if (other - depth).abs() < Self::SAME_SURFACE { 1.0 } else { 1e-3 };
                sum += weight * light;
                total += weight;
            }
        }
        sum / total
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
                    rise / (rise * rise + distance * distance).sqrt() / (1.0 + rise * rise * 12.0)
                };
                let sum = elevation(one - here) + elevation(other - here) - 0.06;
                *shade += if sum > 0.0 && *one > NOTHING && *other > NOTHING { sum } else { 0.0 };
            }
        },
    );
}

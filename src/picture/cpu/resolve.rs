//! Averages the samples of a strip into pixels, in linear light, and empties it.

use super::depth_map::{self, DepthMapStrip};
use super::lanes::{WIDE, lanes};
use super::samples::{
    BRIGHTEST, Block, CHANNEL_BITS, COLOUR, DEPTH_OFFSET, GHOST, LANES, OPAQUE, Strip, UNLIT, opacity_of,
};
use super::shadow::{Backdrop, Floor};
use super::wide::{F32x16, U32x16, Vec3x16, Widen, vec3x16};
use crate::base::{Linear, with_simd};
use crate::picture::Shot;
use crate::picture::draw::DrawStats;
use crate::picture::light::constants::{FOG, GRAIN, VIGNETTE};
use crate::scene::document::View;
use pulp::{Simd, WithSimd};

/// The number of pixels whose samples are summed at a time.
const RUN: usize = 4 * WIDE;

pub struct Resolver<'a> {
    floor: Option<&'a Floor>,
    per_pixel: usize,
    width: usize,
    height: usize,
    background: Linear,
    empty: [u8; 4],
    /// Things fade out between these depths, so that the end of the range shows no edge.
    fog: [f32; 2],
    /// The ghost's depth bias in heights of the picture. The depth map undoes it, or the subset would shade the ghost.
    ghost_bias: f32,
    inverse_eye_distance: f32,
}

/// The work on one strip.
struct StripResolve<'a> {
    resolver: &'a Resolver<'a>,
    first_row: usize,
    strip: &'a mut Strip,
    pixels: &'a mut [[u8; 4]],
}

impl WithSimd for StripResolve<'_> {
    type Output = DepthMapStrip;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> DepthMapStrip {
        let Self { resolver, first_row, strip, pixels } = self;
        let (side, used) = (resolver.per_pixel, strip.used.clone());
        let (first_column, width) = (used.start * LANES / side, (used.len() * LANES / side).next_multiple_of(RUN));
        let mut texels = vec![0; width * pixels.len() / resolver.width];
        pixels.fill(resolver.empty);
        if resolver.floor.is_some() {
            for (row, pixels) in (first_row..).zip(pixels.chunks_mut(resolver.width)) {
                let (before, rest) = pixels.split_at_mut(first_column);
                let after = rest.get_mut(width..).unwrap_or_default();
                for (first, pixels) in [(0, before), (first_column + width, after)] {
                    for (column, pixels) in (first..).step_by(WIDE).zip(pixels.chunks_mut(WIDE)) {
                        resolver.paint(&Totals::none(simd), [column, row], pixels);
                    }
                }
            }
        }
        for (start, blocks) in (0..).step_by(RUN).zip(strip.blocks[used].chunks_mut(RUN * side / LANES)) {
            for (row, (pixels, texels)) in pixels.chunks_mut(resolver.width).zip(texels.chunks_mut(width)).enumerate() {
                let sums = match side {
                    1 => Sums::of::<1>(blocks, row),
                    2 => Sums::of::<2>(blocks, row),
                    _ => Sums::of::<4>(blocks, row),
                };
                let outputs =
                    pixels[first_column + start..].chunks_mut(WIDE).zip(texels[start..][..RUN].as_chunks_mut().0);
                for (part, (pixels, texels)) in outputs.enumerate() {
                    let totals = sums.part(simd, part, side);
                    resolver.paint(&totals, [first_column + start + part * WIDE, first_row + row], pixels);
                    *texels = resolver.depth_map(&totals).lanes;
                }
            }
            blocks.fill(Block::EMPTY);
        }
        DepthMapStrip { first_column, width, texels }
    }
}

impl<'a> Resolver<'a> {
    pub fn new(shot: &Shot, stats: &DrawStats, floor: Option<&'a Floor>) -> Self {
        let look = &shot.snapshot.look;
        let [r, g, b] = look.background.0;
        Self {
            floor,
            height: shot.view.size.y as usize,
            per_pixel: shot.quality.samples(),
            width: shot.view.size.x as usize,
            background: look.background.linear(),
            empty: [r, g, b, if look.transparent { 0 } else { 255 }],
            fog: FOG.map(|share| (share * View::DEPTH * shot.view.magnification(share * View::DEPTH)) as f32),
            ghost_bias: stats.ghost_bias() / shot.view.size.y as f32,
            inverse_eye_distance: shot.view.inverse_eye_distance as f32,
        }
    }

    /// `pixels` are the strip's rows of the picture.
    pub fn resolve_strip(&self, strip: &mut Strip, first_row: usize, pixels: &mut [[u8; 4]]) -> DepthMapStrip {
        with_simd(StripResolve { resolver: self, first_row, strip, pixels })
    }

    fn is_transparent(&self) -> bool {
        self.empty[3] == 0
    }

    /// Paints the pixels from a column and a row on, unless they stay empty.
    #[inline(always)]
    fn paint<S: Simd>(&self, totals: &Totals<S>, [column, row]: [usize; 2], pixels: &mut [[u8; 4]]) {
        let (simd, [far, near]) = (totals.cover.simd, self.fog);
        let (steps, per_pixel) = (F32x16 { simd, lanes: lanes(|lane| lane as f32) }, 1.0 / self.height as f32);
        let x = (steps + (column as f32 + 0.5 - self.width as f32 / 2.0)) * per_pixel;
        let y = 0.5 - (row as f32 + 0.5) * per_pixel;
        let backdrop = match self.floor {
            Some(floor) => floor.at(x, y),
            None => None,
        };
        if backdrop.is_none() && totals.cover.to_bits().is_zero() {
            return;
        }
        let none = 0f32.widen(simd);
        let Backdrop { light, pool } =
            backdrop.unwrap_or(Backdrop { light: none.complement(), pool: Vec3x16([none; 3]) });
        let clear = ((totals.depth - far) * (1.0 / (near - far))).clamp(0.0, 1.0);
        let (colours, cover) = (totals.colours * clear, totals.cover * clear);
        let (seen, alpha) = if self.is_transparent() {
            // Other programs lay a picture over a page in its encoded colours, where light goes by about its root.
            let shadow = light.sqrt().complement();
            let inset = x.abs().mul_add(-1.0, self.width as f32 * per_pixel / 2.0).min(0.5 - y.abs());
            let alpha = cover.complement().mul_add(shadow * (inset * (1.0 / VIGNETTE)).clamp(0.0, 1.0), cover);
            (colours * (none.complement() / alpha.max(1e-9)), (alpha * 255.0).whole())
        } else {
            (
                vec3x16!(i => (pool.0[i] + self.background[i]).mul_add(light * cover.complement(), colours.0[i])),
                255.widen(simd),
            )
        };
        let grain = (steps + (column % 4096) as f32).mul_add(GRAIN[0], (row % 4096) as f32 * GRAIN[1]);
        let grain = (grain - grain.round()) * (pool.0[2] * 1e4).min(1.0);
        let Vec3x16([r, g, b]) = vec3x16!(i => (encoded(seen.0[i]) + grain).clamp(0.0, 255.0));
        let painted = r.whole() | g.whole() << 8 | b.whole() << 16 | alpha << 24;
        let painted = alpha.if_equal(0, u32::from_le_bytes(self.empty), painted).lanes.map(u32::to_le_bytes);
        match pixels.first_chunk_mut() {
            Some(whole) => *whole = painted,
            None => pixels.copy_from_slice(&painted[..pixels.len()]),
        }
    }

    #[inline(always)]
    fn depth_map<S: Simd>(&self, totals: &Totals<S>) -> U32x16<S> {
        let bias = totals.mark.if_equal(GHOST, self.ghost_bias.to_bits(), 0).as_floats();
        // Perspective magnifies a step in depth twice over.
        let magnified = (totals.depth + bias).mul_add(self.inverse_eye_distance, 1.0);
        let depth = (bias * magnified).mul_add(magnified, totals.depth + DEPTH_OFFSET);
        let share =
            if self.is_transparent() { OPAQUE.widen(bias.simd) } else { (totals.cover * OPAQUE as f32).whole() };
        let texel = totals.mark.if_equal(UNLIT, 0, depth.to_bits() & depth_map::DEPTH | share);
        totals.cover.to_bits().if_equal(0, 0, texel)
    }
}

/// Encodes linear light as sRGB from 0 to 255, by a polynomial in the fourth root that is right to a tenth of a level.
#[inline(always)]
fn encoded<S: Simd>(linear: F32x16<S>) -> F32x16<S> {
    let linear = linear.clamp(0.0, 1.0);
    let root = linear.sqrt().sqrt();
    let curve =
        root.mul_add(0.077_564, -0.324_850).mul_add(root, 1.112_072).mul_add(root, 0.200_495).mul_add(root, -0.065_227);
    linear.if_less(0.003_130_8, linear * 12.92, curve) * 255.0
}

/// The mean colour and cover of some pixels, and the depth and the mark of the nearest sample of each.
struct Totals<S> {
    colours: Vec3x16<S>,
    cover: F32x16<S>,
    depth: F32x16<S>,
    mark: U32x16<S>,
}

impl<S: Simd> Totals<S> {
    #[inline(always)]
    fn none(simd: S) -> Self {
        let none = 0f32.widen(simd);
        Self { colours: Vec3x16([none; 3]), cover: none, depth: none, mark: none.to_bits() }
    }
}

/// The sums over the samples of each pixel of a run.
struct Sums {
    channels: [[u32; RUN]; 3],
    opacity: [u32; RUN],
    nearest: [u64; RUN],
}

impl Sums {
    /// Sums one row of the pixels in some blocks.
    #[inline(always)]
    fn of<const SIDE: usize>(blocks: &[Block], row: usize) -> Self {
        let mut sums = Self { channels: [[0; RUN]; 3], opacity: [0; RUN], nearest: [0; RUN] };
        for line in row * SIDE..row * SIDE + SIDE {
            sums.add::<SIDE>(blocks, line);
        }
        sums
    }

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
                self.opacity[i] += opacity_of(sample);
                self.nearest[i] = self.nearest[i].max(sample);
            }
        }
    }

    #[inline(always)]
    fn part<S: Simd>(&self, simd: S, part: usize, side: usize) -> Totals<S> {
        let (sums, samples) =
            (|all: &[u32; RUN]| U32x16 { simd, lanes: all.as_chunks().0[part] }, (side * side) as f32);
        let [keys, colours] = U32x16::halves(simd, &self.nearest.as_chunks().0[part]);
        Totals {
            colours: vec3x16!(i => sums(&self.channels[i]).field(0, 16) * (1.0 / samples / BRIGHTEST as f32)),
            cover: sums(&self.opacity).field(0, 16) * (1.0 / samples / OPAQUE as f32),
            depth: keys.as_floats() - DEPTH_OFFSET,
            mark: colours & !COLOUR,
        }
    }
}

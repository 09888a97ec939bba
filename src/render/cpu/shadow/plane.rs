//! A square of numbers, and what shadows do with one.

use crate::ifs::{Point, vectorised};
use crate::render::cpu::wide::{Bits, Trio, Wide};
use pulp::Simd;
use rayon::prelude::*;

#[derive(Clone)]
pub struct Plane {
    pub side: usize,
    pub values: Vec<f32>,
}

impl Plane {
    pub fn new(side: usize) -> Self {
        Self { side, values: vec![0.0; side * side] }
    }

    /// Mixes in a quarter of the values `step` to each side, along both axes. That adds `step² / 2` to the
    /// variance of the blur, and stays smooth while each step is at most twice the last.
    pub fn blurred(&self, step: usize) -> Self {
        let (side, step) = (self.side, step.min(self.side / 2));
        let mut blurred = Self::new(side);
        let room = || vec![0.0; side + 2 * step];
        blurred.values.par_chunks_mut(side).enumerate().with_min_len(32).for_each_init(room, |room, (row, out)| {
            let line = |row: usize| &self.values[row.min(side - 1) * side..][..side];
            vectorised(
                #[inline(always)]
                || {
                    mix_into(&mut room[step..], [line(row.saturating_sub(step)), line(row), line(row + step)]);
                    mix_into(out, [room, &room[step..], &room[2 * step..]]);
                },
            );
        });
        blurred
    }

    /// The values from 0 to 1 as bytes, each word with those of four neighbours, as a stencil has them.
    pub fn packed(&self) -> Shading {
        let level = |value: &f32| {
            crate::render::cpu::lanes::whole(crate::render::cpu::lanes::between(*value, 0.0, 1.0) * 255.0)
        };
        let levels: Vec<u32> = vectorised(
            #[inline(always)]
            || self.values.iter().map(level).collect(),
        );
        let rows = levels.iter().zip(&levels[1..]).zip(levels[self.side..].iter().zip(&levels[self.side + 1..]));
        Shading { side: self.side, words: rows.map(|((a, b), (c, d))| a | b << 8 | c << 16 | d << 24).collect() }
    }
}

#[inline(always)]
fn mix_into(out: &mut [f32], [before, own, after]: [&[f32]; 3]) {
    for (out, (own, (before, after))) in out.iter_mut().zip(own.iter().zip(before.iter().zip(after))) {
        *out = 0.5 * own + 0.25 * (before + after);
    }
}

/// A linear function of a point in the camera's frame.
#[derive(Clone, Copy)]
pub struct Gauge {
    pub slope: [f32; 3],
    offset: f32,
}

impl Gauge {
    /// It is `value` at `origin`.
    pub fn new(slope: Point, origin: &Point, value: f64) -> Self {
        Self { slope: slope.cast().into(), offset: (value - slope.dot(origin)) as f32 }
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, points: Trio<S>) -> Wide<S> {
        points.dot(self.slope) + self.offset
    }
}

/// Some places among the middles of a plane's texels.
pub struct Places<S> {
    pub texels: Bits<S>,
    pub across: Wide<S>,
    pub down: Wide<S>,
    /// It falls to 0 towards the border, so that the end of the plane shows no edge.
    pub presence: Wide<S>,
}

impl<S: Simd> Places<S> {
    /// The share of the side over which it falls.
    pub const FADE: f32 = 0.04;

    /// `None` if all are outside.
    #[inline(always)]
    pub fn new(x: Wide<S>, y: Wide<S>, side: usize) -> Option<Self> {
        let last = side as i32 as f32 - 2.0;
        let inset = x.min(y).min(x.max(y).mul_add(-1.0, last));
        let presence = (inset * (1.0 / (Self::FADE * last))).clamp(0.0, 1.0);
        if presence.to_bits().is_zero() {
            return None;
        }
        let (x, y) = (x.clamp(0.5, last), y.clamp(0.5, last));
        let (column, row) = ((x - 0.5).round(), (y - 0.5).round());
        Some(Self { texels: row.mul_add(last + 2.0, column).whole(), across: x - column, down: y - row, presence })
    }
}

/// A packed plane.
pub struct Shading {
    side: usize,
    words: Vec<u32>,
}

impl Shading {
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: Wide<S>, y: Wide<S>) -> Option<Wide<S>> {
        let places = Places::new(x, y, self.side)?;
        Some(
            places.texels.look_up(&self.words).between_bytes(places.across, places.down)
                * places.presence
                * (1.0 / 255.0),
        )
    }
}

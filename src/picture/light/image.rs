//! A square image of numbers, and the linear functions that take a point to its column and row there.

use crate::base::{Point, vectorised};
use rayon::prelude::*;

#[derive(Clone)]
pub struct ScalarImage {
    pub side: usize,
    pub values: Vec<f32>,
}

impl ScalarImage {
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
}

#[inline(always)]
fn mix_into(out: &mut [f32], [before, own, after]: [&[f32]; 3]) {
    for (out, (own, (before, after))) in out.iter_mut().zip(own.iter().zip(before.iter().zip(after))) {
        *out = 0.5 * own + 0.25 * (before + after);
    }
}

/// A linear function of a point in the camera's frame.
#[derive(Clone, Copy, Default)]
pub struct LinearForm {
    pub slope: [f32; 3],
    pub offset: f32,
}

impl LinearForm {
    /// The function with this slope that has `value` at `origin`.
    pub fn new(slope: Point, origin: &Point, value: f64) -> Self {
        Self { slope: slope.cast().into(), offset: (value - slope.dot(origin)) as f32 }
    }
}

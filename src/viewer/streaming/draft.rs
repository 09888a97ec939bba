//! Dynamic resolution for the CPU renderer's drafts. They are as large as the view unless that makes them slow.

use std::time::Duration;

/// The factor by which one step scales the sides, which halves the number of pixels.
const STEP: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// A draft that takes longer than `slow` shrinks, as long as it stays `height` pixels high.
struct Limit {
    slow: Duration,
    height: f64,
}

/// A large view gives up pixels to move smoothly. A small one gives up its pattern only to move at all.
const LIMITS: [Limit; 2] = [
    Limit { slow: Duration::from_millis(35), height: 600.0 },
    Limit { slow: Duration::from_millis(120), height: 300.0 },
];
/// The headroom that a step up needs. The step doubles the time, and without a margin the size would oscillate.
const ROOM_TO_GROW: f64 = 3.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct DraftSize {
    steps_down: i32,
    /// The time that the last draft took. A single slow draft is more often due to the machine than to the scene.
    last_took: Duration,
}

impl DraftSize {
    /// Returns the length of a draft's sides as a share of the view's.
    pub fn scale(self) -> f64 {
        STEP.powi(self.steps_down)
    }

    pub fn observe(&mut self, took: Duration, view_height: f64) {
        let last = std::mem::replace(&mut self.last_took, took);
        let calls_for = |took: Duration, scale: f64| {
            LIMITS.iter().any(|limit| took > limit.slow && view_height * scale >= limit.height)
        };
        if calls_for(took.min(last), self.scale() * STEP) {
            *self = Self { steps_down: self.steps_down + 1, last_took: Duration::ZERO };
        } else if self.steps_down > 0 && !calls_for(took.max(last).mul_f64(ROOM_TO_GROW), self.scale()) {
            *self = Self { steps_down: self.steps_down - 1, last_took: Duration::ZERO };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_settles_and_comes_back() {
        // Each case has the view's height, the milliseconds of a draft at that size, and the drafts' final height.
        for (height, whole, expected) in
            [(620.0, 60.0, 620), (620.0, 200.0, 438), (620.0, 5000.0, 310), (2160.0, 200.0, 764)]
        {
            let mut size = DraftSize::default();
            let mut run = |whole: f64| {
                let draw = |_| {
                    size.observe(Duration::from_secs_f64(whole / 1e3 * size.scale().powi(2)), height);
                    (height * size.scale()).round() as u32
                };
                (0..40).map(draw).skip(20).collect::<Vec<_>>()
            };
            assert_eq!(run(whole), [expected; 20]);
            assert_eq!(run(5.0), [height as u32; 20]);
        }
    }
}

//! Chooses the samples per pixel of a moving picture. Only a slow adapter gives any up, and it gives up nothing else.

use crate::scene::document::Quality;
use std::time::Duration;

/// A longer frame counts as slow. The margin keeps a 30 Hz screen from being taken for a slow adapter.
const SLOW: Duration = Duration::from_millis(42);
/// The number of frames timed for each decision. The median counts, since a motion's first may compile a shader.
const FRAMES_PER_DECISION: usize = 5;
/// Fewer samples must bring the time down to this share, or they were not the cause.
const REQUIRED_TIME_RATIO: f64 = 0.85;

#[derive(Debug, Clone, Default)]
pub struct Sampling {
    steps_down: usize,
    /// The time of a frame before the last step down, until that has been judged.
    before: Option<Duration>,
    is_settled: bool,
    recent: Vec<Duration>,
}

impl Sampling {
    pub fn quality(&self, wanted: Quality) -> Quality {
        match (wanted, self.steps_down) {
            (_, 0) => wanted,
            (Quality::High, 1) => Quality::Normal,
            _ => Quality::Draft,
        }
    }

    /// Records the time from one frame of a motion to the next.
    pub fn observe(&mut self, took: Duration, wanted: Quality) {
        if self.is_settled {
            return;
        }
        self.recent.push(took);
        if self.recent.len() < FRAMES_PER_DECISION {
            return;
        }
        self.recent.sort();
        let took = std::mem::take(&mut self.recent)[FRAMES_PER_DECISION / 2];
        if self.before.take().is_some_and(|before| took > before.mul_f64(REQUIRED_TIME_RATIO)) {
            (self.steps_down, self.is_settled) = (self.steps_down - 1, true);
        } else if took > SLOW && self.quality(wanted) != Quality::Draft {
            (self.steps_down, self.before) = (self.steps_down + 1, Some(took));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_are_given_up_only_as_far_as_that_helps() {
        // Each case has the milliseconds for the vertices and for each sample, the refresh rate and the final quality.
        for (vertices, sample, hertz, expected) in [
            (1.0, 0.5, 60.0, Quality::High),
            (1.0, 0.5, 30.0, Quality::High),
            (1.0, 5.0, 60.0, Quality::Normal),
            (1.0, 30.0, 60.0, Quality::Draft),
            (200.0, 0.5, 60.0, Quality::High),
        ] {
            let mut sampling = Sampling::default();
            let mut frame = |_| {
                let quality = sampling.quality(Quality::High);
                let work: f64 = (vertices + sample * quality.samples().pow(2) as f64) / 1e3;
                sampling.observe(Duration::from_secs_f64((work * hertz).ceil() / hertz), Quality::High);
                quality
            };
            let late: Vec<Quality> = (0..60).map(&mut frame).skip(30).collect();
            assert_eq!(late, [expected; 30], "{vertices}, {sample}, {hertz}");
        }
    }
}

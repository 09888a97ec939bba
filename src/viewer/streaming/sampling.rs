//! How many samples a moving picture gets. Only an adapter that is too slow gives any up, and nothing else is given up.

use crate::document::Quality;
use std::time::Duration;

/// A screen of 30 frames a second is not taken for a slow adapter.
const SLOW: Duration = Duration::from_millis(42);
/// Frames that are timed for each decision. The middle one counts, since the first of a motion may compile a shader.
const RUN: usize = 5;
/// Fewer samples must bring the time down to this share, or they were not the cause.
const WORTH_IT: f64 = 0.85;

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

    /// Takes the time from one frame of a motion to the next.
    pub fn observe(&mut self, took: Duration, wanted: Quality) {
        if self.is_settled {
            return;
        }
        self.recent.push(took);
        if self.recent.len() < RUN {
            return;
        }
        self.recent.sort();
        let took = std::mem::take(&mut self.recent)[RUN / 2];
        if self.before.take().is_some_and(|before| took > before.mul_f64(WORTH_IT)) {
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
        // The milliseconds of a frame's vertices and of each sample per pixel, the screen's rate, and where it ends.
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

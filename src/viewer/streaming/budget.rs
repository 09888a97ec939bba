//! How many primitives the meshes may have. It follows the time that frames take while the meshes move.

use super::mode::Mode;
use super::picture::FilmPicture;
use crate::viewer::phase::Phase;
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use std::time::Instant;

const LEAST: f64 = 2_000.0;
/// Even of the leanest primitives, no more than this would fit the bytes.
const MOST: f64 = 8_000_000.0;
/// Of the meshes of all objects. As much again is held while they are replaced.
pub const MOST_BYTES: f64 = 256e6;

/// Frames measured before each correction.
const RUN: usize = 10;
/// One correction shrinks or grows the budget by no more than these factors.
const HARDEST_CUT: f64 = 0.25;
const GROWTH: f64 = 1.5;
/// Frames that take this share of the time allowed, or less, leave room to grow.
const ROOM: f64 = 0.8;
/// If cutting the budget to this share leaves frames nearly as slow, the meshes were not the cause.
const TELLING_CUT: f64 = 0.1;
const NEARLY_AS_SLOW: f64 = 0.9;

struct Start {
    primitives: f64,
    frames_a_second: f64,
}

const SOFTWARE: Start = Start { primitives: 4_000.0, frames_a_second: 50.0 };
const HARDWARE: Start = Start { primitives: 4_000_000.0, frames_a_second: 40.0 };

pub fn plugin(app: &mut App) {
    let has_adapter = resource_exists::<RenderAdapterInfo>;
    app.insert_resource(Budget::new(&SOFTWARE))
        .add_systems(Startup, begin.run_if(has_adapter))
        .add_systems(Update, follow_frame_time.run_if(has_adapter).in_set(Phase::Receive));
}

#[derive(Clone, Copy)]
struct Trial {
    primitives: f64,
    seconds: f64,
}

#[derive(Resource)]
pub struct Budget {
    pub primitives: f64,
    /// Whether the meshes would be finer with more.
    pub is_binding: bool,
    /// The frame time to stay under.
    allowed_seconds: f64,
    /// The least budget that has been too slow. A frame that waits for the screen shows no sign of how
    /// close it is to missing it, so without this the budget would try again and again.
    too_many: f64,
    /// The first of a row of runs that were all about as slow.
    slow_since: Option<Trial>,
    recent: Vec<f64>,
}

impl Budget {
    fn new(start: &Start) -> Self {
        let allowed_seconds = 1.0 / start.frames_a_second;
        Self {
            primitives: start.primitives,
            is_binding: true,
            allowed_seconds,
            too_many: f64::INFINITY,
            slow_since: None,
            recent: Vec::new(),
        }
    }

    fn observe(&mut self, seconds: f64) {
        self.recent.push(seconds);
        if self.recent.len() < RUN {
            return;
        }
        // The median, since a pause in a drag shows as one long frame.
        self.recent.sort_by(f64::total_cmp);
        let seconds = std::mem::take(&mut self.recent)[RUN / 2];
        if seconds > self.allowed_seconds {
            return self.cut(seconds);
        }
        self.slow_since = None;
        let grown = (self.primitives * GROWTH).min(MOST);
        if self.is_binding && seconds < ROOM * self.allowed_seconds && grown < self.too_many {
            self.primitives = grown;
        }
    }

    fn cut(&mut self, seconds: f64) {
        self.slow_since.take_if(|first| seconds < NEARLY_AS_SLOW * first.seconds);
        let first = *self.slow_since.get_or_insert(Trial { primitives: self.primitives, seconds });
        if self.primitives <= (TELLING_CUT * first.primitives).max(LEAST) && self.primitives < first.primitives {
            // The screen itself is this slow, as a 30 Hz projector is. Its frames are the new measure.
            let frames_a_second = ROOM * NEARLY_AS_SLOW / seconds;
            *self = Self::new(&Start { primitives: first.primitives, frames_a_second });
        } else {
            self.too_many = self.primitives;
            self.primitives = (self.primitives
                * (self.allowed_seconds / seconds).powi(2).clamp(HARDEST_CUT, 1.0 / GROWTH))
            .max(LEAST);
        }
    }
}

fn begin(mut budget: ResMut<Budget>, mode: Res<Mode>) {
    *budget = Budget::new(if mode.has_gpu { &HARDWARE } else { &SOFTWARE });
}

fn follow_frame_time(mut budget: ResMut<Budget>, picture: Res<FilmPicture>, mut last: Local<Option<Instant>>) {
    let do_meshes_move = picture.is_moving() && picture.image().is_none();
    if let Some(last) = std::mem::replace(&mut *last, do_meshes_move.then(Instant::now)).filter(|_| do_meshes_move) {
        budget.observe(last.elapsed().as_secs_f64());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where the budget ends on an adapter that draws so many primitives a second, and whose frames wait
    /// for the screen. It must have come to rest.
    fn settled(hertz: f64, primitives_a_second: f64) -> Trial {
        let mut budget = Budget::new(&HARDWARE);
        let seconds = |budget: &Budget| ((0.002 + budget.primitives / primitives_a_second) * hertz).ceil() / hertz;
        let mut run = || {
            (0..40 * RUN).for_each(|_| budget.observe(seconds(&budget)));
            Trial { primitives: budget.primitives, seconds: seconds(&budget) }
        };
        let (early, late) = (run(), run());
        assert_eq!(early.primitives, late.primitives, "{hertz} Hz, {primitives_a_second}");
        late
    }

    #[test]
    fn under_vsync_the_budget_settles_near_what_the_adapter_can_draw() {
        for hertz in [30.0, 60.0, 144.0] {
            for speed in [1e6, 2e7, 2e8, 1e10] {
                let Trial { primitives, seconds } = settled(hertz, speed);
                let allowed = (1.0 / HARDWARE.frames_a_second).max(1.0 / hertz);
                let possible = (((allowed * hertz).floor() / hertz - 0.002) * speed).min(MOST);
                assert!(seconds <= allowed && primitives <= MOST, "{hertz} Hz, {speed}: {seconds} s");
                assert!(primitives > 0.4 * possible, "{hertz} Hz, {speed}: {primitives} of {possible}");
            }
        }
    }
}

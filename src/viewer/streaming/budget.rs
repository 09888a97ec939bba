//! How many primitives the meshes may have. It follows the time that frames take while things move.

use super::still::Still;
use crate::viewer::phase::Phase;
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use std::time::Instant;

const LEAST: f64 = 2_000.0;
const MOST: f64 = 24_000_000.0;
/// Frames measured before each correction.
const RUN: usize = 10;
/// Below this many the picture suffers, and the panels save what they can.
const STARVED: f64 = 5.0 * LEAST;
/// One correction shrinks or grows the budget by no more than these factors.
const HARDEST_CUT: f64 = 0.25;
const GROWTH: f64 = 1.6;

struct Start {
    primitives: f64,
    frames_a_second: f64,
}

const SOFTWARE: Start = Start { primitives: 4_000.0, frames_a_second: 55.0 };
/// Under the screen's usual rate, which no frame can beat while it waits for the screen.
const HARDWARE: Start = Start { primitives: 1_000_000.0, frames_a_second: 45.0 };

pub fn plugin(app: &mut App) {
    app.insert_resource(Budget {
        primitives: LEAST,
        is_binding: true,
        frame_seconds: 1.0,
        recent: Vec::new(),
        last: None,
    })
    .add_systems(Startup, begin.run_if(resource_exists::<RenderAdapterInfo>))
    .add_systems(Update, follow_frame_time.run_if(resource_exists::<RenderAdapterInfo>).in_set(Phase::Receive));
}

#[derive(Resource)]
pub struct Budget {
    pub primitives: f64,
    /// Whether the meshes would be finer with more.
    pub is_binding: bool,
    /// The frame time to stay under.
    frame_seconds: f64,
    recent: Vec<f64>,
    last: Option<Instant>,
}

impl Budget {
    pub fn is_starved(&self) -> bool {
        self.primitives < STARVED
    }

    fn observe(&mut self, seconds: f64) {
        self.recent.push(seconds);
        if self.recent.len() < RUN {
            return;
        }
        // The median, since a pause in a drag shows as one long frame.
        self.recent.sort_by(f64::total_cmp);
        let headroom = self.frame_seconds / self.recent[RUN / 2];
        self.recent.clear();
        let factor = match headroom {
            ..0.9 => (headroom * headroom).max(HARDEST_CUT),
            1.25.. if self.is_binding => GROWTH,
            _ => 1.0,
        };
        self.primitives = (self.primitives * factor).clamp(LEAST, MOST);
    }
}

fn begin(mut budget: ResMut<Budget>, adapter: Res<RenderAdapterInfo>) {
    // Bevy does not export the type of this field.
    let software = format!("{:?}", adapter.device_type) == "Cpu";
    let start = if software { SOFTWARE } else { HARDWARE };
    budget.primitives = start.primitives;
    budget.frame_seconds = 1.0 / start.frames_a_second;
}

fn follow_frame_time(mut budget: ResMut<Budget>, still: Res<Still>) {
    let last = std::mem::replace(&mut budget.last, still.is_moving().then(Instant::now));
    if let Some(last) = last.filter(|_| still.is_moving()) {
        budget.observe(last.elapsed().as_secs_f64());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_budget_settles_where_frames_take_their_time() {
        for (start, per_primitive) in [(8_000.0, 1e-9), (1_000_000.0, 1e-6)] {
            let mut budget =
                Budget { primitives: start, is_binding: true, frame_seconds: 0.02, recent: Vec::new(), last: None };
            let seconds = |budget: &Budget| 0.005 + budget.primitives * per_primitive;
            (0..400).for_each(|_| budget.observe(seconds(&budget)));
            assert!((0.015..0.0225).contains(&seconds(&budget)), "{} primitives", budget.primitives);
        }
    }
}

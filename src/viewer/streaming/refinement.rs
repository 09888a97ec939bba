//! Builds the meshes of one figure within a budget: a quick coarse set first, then finer ones.

use super::drawn::Drawn;
use super::gatherer::{Amount, Gatherer};
use crate::cancel::Cancel;
use crate::document::{Look, View};
use crate::draw::{self, Culler, Detail, Drawing, Tally};
use crate::evaluate::{Figure, Snapshot};
use crate::ifs::Placement;
use bevy::prelude::*;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// The first set is built in about this many seconds, so that it can follow a drag.
const QUICK_SECONDS: f64 = 0.03;
/// In primitives a second: a slow machine's rate, until this one's is known.
const SLOW_BUILDING: f64 = 5e6;
/// Tiles grow to this many pixels to meet the budget.
const COARSE: f64 = 160.0;
/// They grow on to this many to avoid thinning, which looks worse.
const COARSEST: f64 = 900.0;
/// A mesh is thinned out only if even its coarsest tiles make more primitives than this.
const NEVER_THINNED: f64 = 24_000.0;
/// Thinning stops here: no mesh has this many times a budget of faces.
const THINNEST: u32 = 1 << 20;
/// One level changes the size of tiles by this factor, or the thinning by that one. Either changes the
/// number of primitives three or four times over.
const TILE_STEP: f64 = 1.7;
const THINNING_STEP: u32 = 4;
/// With this many times the primitives to spare, one finer level will fit, or two.
const ROOM_FOR_ONE_LEVEL: f64 = 2.5;
const ROOM_FOR_TWO_LEVELS: f64 = 12.0;
/// A set may overrun its budget by this factor before it is abandoned.
const OVERRUN: f64 = 1.5;
/// A fractal gains more from small tiles than a smooth surface does, so its tiles are this much smaller.
const FRACTAL_ADVANTAGE: f64 = 4.0;
/// Meshes serve any orbit, this much zooming, and panning by this share of the view's height.
const SERVED_ZOOM: Range<f64> = 0.75..1.35;
const SERVED_PAN: f64 = 0.3;

/// Everything that an object's meshes follow from.
#[derive(Clone)]
pub struct Order {
    pub figure: Arc<Figure>,
    pub look: Look,
    /// The whole scene, if colours show curvature: all objects share one scale.
    pub scale_from: Option<Arc<Snapshot>>,
    pub view: View,
    pub highlight: Option<usize>,
    /// In primitives, and in bytes.
    pub budget: f64,
    pub bytes: f64,
}

pub enum Delivery {
    /// A new set begins. Any chunks since the last one was done are abandoned.
    Begin,
    Chunk(Box<Mesh>),
    Done {
        placement: Placement,
        drawn: Drawn,
        is_finest: bool,
    },
}

/// What the last meshes of an object have taught about the next.
#[derive(Clone, Copy)]
pub struct Pace {
    /// What made a quick set.
    quick: Coarseness,
    primitives_a_second: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { quick: Coarseness { tile: 24.0, thinning: 1 }, primitives_a_second: SLOW_BUILDING }
    }
}

#[derive(Clone, Copy)]
struct Coarseness {
    /// The largest tile in pixels.
    tile: f64,
    /// One in this many primitives is drawn.
    thinning: u32,
}

impl Coarseness {
    fn coarser(self) -> Self {
        if self.tile < COARSEST {
            Self { tile: self.tile * TILE_STEP, ..self }
        } else {
            Self { thinning: self.thinning * THINNING_STEP, ..self }
        }
    }

    fn finer(self) -> Self {
        if self.thinning > 1 {
            Self { thinning: self.thinning / THINNING_STEP, ..self }
        } else {
            Self { tile: self.tile / TILE_STEP, ..self }
        }
    }
}

/// A set that was finished.
struct Set {
    primitives: f64,
    seconds: f64,
    is_finest: bool,
}

type Deliver<'a> = &'a (dyn Fn(Delivery) + Sync);

impl Order {
    /// Whether meshes that were built for this order will do for another.
    pub fn serves(&self, new: &Self) -> bool {
        let (old, now) = (self.view.placement, new.view.placement);
        let zoomed = (now.scale * new.view.size.y) / (old.scale * self.view.size.y);
        Arc::ptr_eq(&self.figure, &new.figure)
            && self.scale_from.as_ref().map(Arc::as_ptr) == new.scale_from.as_ref().map(Arc::as_ptr)
            && (&self.look, self.highlight, self.budget) == (&new.look, new.highlight, new.budget)
            && SERVED_ZOOM.contains(&zoomed)
            && old.place(&now.origin).norm() < SERVED_PAN
    }

    pub fn build(&self, pace: Pace, cancel: &Cancel, deliver: Deliver) -> Pace {
        let (mut quick, quick_budget) = (pace.quick, self.budget.min(pace.primitives_a_second * QUICK_SECONDS));
        let mut has_overflowed = false;
        // The first set is never cancelled, or a drag would show nothing until it paused.
        let mut set = loop {
            match self.attempt(quick, quick_budget, None, deliver) {
                Some(set) => break set,
                None if quick.thinning > THINNEST => return Pace { quick, ..pace },
                None => quick = quick.coarser(),
            }
            has_overflowed = true;
        };
        if has_overflowed && self.budget == quick_budget {
            return Pace { quick, ..pace };
        }
        let mut level = quick;
        while !set.is_finest && set.primitives * ROOM_FOR_ONE_LEVEL < self.budget {
            level =
                if set.primitives * ROOM_FOR_TWO_LEVELS < self.budget { level.finer().finer() } else { level.finer() };
            let Some(finer) = self.attempt(level, self.budget, Some(cancel), deliver) else { break };
            set = finer;
            if set.primitives <= quick_budget {
                quick = level;
            }
        }
        Pace { quick, primitives_a_second: (set.primitives / set.seconds).max(SLOW_BUILDING) }
    }

    /// `None` if the set overran its budget or was cancelled.
    fn attempt(&self, level: Coarseness, budget: f64, cancel: Option<&Cancel>, deliver: Deliver) -> Option<Set> {
        let start = Instant::now();
        deliver(Delivery::Begin);
        let most = if level.tile < COARSE { OVERRUN * budget } else { NEVER_THINNED.max(OVERRUN * budget) };
        let send = |mesh| deliver(Delivery::Chunk(Box::new(mesh)));
        let canvas = Gatherer::new(
            Amount { primitives: most as usize, bytes: self.bytes as usize },
            level.thinning,
            self.view.size.y,
            cancel,
            &send,
        );
        let finest = Detail::finest(&self.view, &self.look);
        let detail = Detail {
            smooth: finest.smooth.max(level.tile),
            grain: finest.grain.max(level.tile / FRACTAL_ADVANTAGE),
            most_samples: budget,
        };
        let tally = Tally::default();
        let drawing = Drawing {
            look: &self.look,
            curvature_range: self.scale_from.as_ref().map_or(1.0, |snapshot| snapshot.curvature_range()),
            culler: Culler::Orbit(self.view),
            detail,
            canvas: &canvas,
            stencils: None,
            tally: &tally,
        };
        draw::figure(&drawing, &self.figure, self.highlight);
        let is_finest = detail.grain == finest.grain && detail.smooth == finest.smooth;
        let primitives = canvas.finish()? as f64;
        deliver(Delivery::Done {
            placement: self.view.placement,
            drawn: Drawn::new(&tally, start.elapsed()),
            is_finest,
        });
        Some(Set { primitives, seconds: start.elapsed().as_secs_f64(), is_finest })
    }
}

//! Turns a frame into batches of triangles, lines and dots, as fine as the view needs.
//!
//! The film rasterises the batches and the viewer gathers them into meshes. Neither does any
//! geometry of its own.

mod attractor;
mod chaos;
mod copies;
mod leaves;
mod lens;
mod paths;
pub mod shading;
mod sketch;

pub use lens::Lens;

use super::{Body, Frame, View};
use crate::colour::Linear;
use crate::ifs::{Measure, Planes};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    Flat,
    Lit,
    Ghost,
    Zebra,
}

#[derive(Debug, Clone, Copy)]
pub enum Form<'a> {
    Triangles(&'a [[u32; 3]]),
    /// The width is in pixels.
    Lines {
        ends: &'a [[u32; 2]],
        width: f32,
    },
    /// One per vertex. The width is in pixels.
    Dots {
        width: f32,
    },
}

#[derive(Debug, Clone, Copy)]
pub enum Paint<'a> {
    One(Linear),
    Each(&'a [Linear]),
}

impl Paint<'_> {
    #[inline(always)]
    pub fn at(&self, vertex: usize) -> Linear {
        match self {
            Self::One(colour) => *colour,
            Self::Each(colours) => colours[vertex],
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Batch<'a> {
    /// In placed coordinates.
    pub positions: &'a Planes,
    /// One per vertex, unless the finish is flat.
    pub normals: &'a Planes,
    pub paint: Paint<'a>,
    pub finish: Finish,
    pub form: Form<'a>,
    /// How many pixels nearer to the eye it counts in the depth test.
    pub lift: f32,
}

/// Receives batches from many threads, in no fixed order.
pub trait Canvas: Sync {
    fn draw(&self, batch: &Batch);

    /// Whether the rest of the drawing is no longer wanted.
    fn is_done(&self) -> bool;
}

/// How fine to draw. Sizes are in pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Detail {
    /// The largest tile on a smooth surface.
    pub smooth: f64,
    /// The largest tile of a fractal.
    pub grain: f64,
    /// The most samples that a chaos game may take.
    pub most_samples: f64,
}

impl Detail {
    /// Fine enough that no more would show.
    pub fn finest(view: &View, frame: &Frame) -> Self {
        // Dots are whole samples wide, and leave no gaps on a grid up to 1/√2 of that, however it is turned.
        let samples = frame.look.quality.samples() as f64;
        let grain = 0.7 * (dot_width(view, frame) * samples).round().max(1.0) / samples;
        Self { smooth: (view.size.y / 160.0).clamp(2.0, 7.0), grain, most_samples: f64::INFINITY }
    }
}

/// Lines and dots are sized for a picture this high, and grow with it.
const USUAL_HEIGHT: f64 = 720.0;

fn pen(view: &View, frame: &Frame) -> f64 {
    frame.look.weight * (view.size.y / USUAL_HEIGHT).max(0.8)
}

/// A fractal is drawn as the points within half this many pixels of it. Once tiles are smaller than
/// that, their depth no longer shows, so there are no seams between depths.
fn dot_width(view: &View, frame: &Frame) -> f64 {
    (1.2 * pen(view, frame)).max(0.75)
}

/// A tile's radius for culling. Where no bound is known, a generous guess stands in.
pub(super) fn usable_radius(tile: &Measure) -> f64 {
    if tile.radius.is_finite() { tile.radius } else { 6.0 * tile.size }
}

/// One map of one object, to stand out from the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Highlight {
    pub object: usize,
    pub map: usize,
}

/// What was drawn of the attractors, without ghosts and guides.
#[derive(Debug, Default)]
pub struct Tally {
    points: AtomicU64,
    steps: AtomicU32,
}

impl Tally {
    fn add(&self, points: usize, steps: u32) {
        self.points.fetch_add(points as u64, Ordering::Relaxed);
        self.steps.fetch_max(steps, Ordering::Relaxed);
    }

    pub fn points(&self) -> u64 {
        self.points.load(Ordering::Relaxed)
    }

    /// Subdivision steps to the finest tile.
    pub fn steps(&self) -> u32 {
        self.steps.load(Ordering::Relaxed)
    }
}

pub struct Drawing<'a> {
    pub frame: &'a Frame,
    pub lens: Lens,
    pub detail: Detail,
    pub highlight: Option<Highlight>,
    pub canvas: &'a dyn Canvas,
}

impl Drawing<'_> {
    pub fn run(&self) -> Tally {
        let tally = Tally::default();
        for figure in &self.frame.figures {
            match &figure.body {
                Body::Attractor(attractor) => attractor::draw(self, figure, attractor, &tally),
                Body::Path { points, filled, .. } => {
                    paths::hoisted(self, figure, points, *filled);
                    tally.add(points.len(), 0);
                }
            }
            paths::guides(self, figure);
        }
        tally
    }

    fn view(&self) -> &View {
        self.lens.view()
    }

    fn pen(&self) -> f64 {
        pen(self.view(), self.frame)
    }
}

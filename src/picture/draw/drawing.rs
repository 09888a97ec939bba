//! What all the drawing of one picture shares.

use super::coverage::CoverageCache;
use super::{Canvas, Culler, Painter};
use crate::scene::document::{Look, View};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// Lines and dots are sized for a picture this high, and grow with it.
const USUAL_HEIGHT: f64 = 720.0;
/// In a small picture lines and dots shrink no further than this, or they would break up.
const LEAST_PEN: f64 = 0.8;
/// The width of a fractal's dots in pens, and its lower limit in pixels.
const DOT_WIDTH: f64 = 1.2;
const LEAST_DOT_WIDTH: f64 = 0.75;
/// Dots leave no gaps on a grid up to 1/√2 of their width, however it is turned.
const GAPLESS: f64 = 0.7;
/// A coverage map is as dark as dust if its pieces are solid up to this many dots wide.
const SOLID_DOTS: f64 = 1.2;
/// A model's colours need wider solid pieces to be recognised, unless the look's weight widens them already.
const SOLID_DOTS_OF_MODEL: f64 = 2.6;
/// A smooth surface shows no facets with this many tiles up the picture, each within these widths in pixels.
const SMOOTH_TILES: f64 = 160.0;
const SMOOTH_WIDTHS: RangeInclusive<f64> = 2.0..=7.0;

pub struct Drawing<'a> {
    pub look: &'a Look,
    /// The curvature at the ends of the colour scale, where the look has one.
    pub curvature_range: f64,
    pub culler: Culler,
    pub tile_sizes: TileSizes,
    pub canvas: &'a dyn Canvas,
    pub coverages: &'a CoverageCache,
    pub stats: &'a DrawStats,
}

impl Drawing<'_> {
    pub(super) fn view(&self) -> &View {
        self.culler.view()
    }

    /// The unit of the widths of lines and dots, in pixels.
    pub(super) fn pen(&self) -> f64 {
        pen(self.view(), self.look)
    }

    pub(super) fn dot_width(&self) -> f64 {
        dot_width(self.view(), self.look)
    }

    /// The size in pixels up to which the pieces of a coverage map are solid.
    pub(super) fn solid_size(&self, painter: &Painter) -> f64 {
        let of_model = if painter.shows_model() { SOLID_DOTS_OF_MODEL / self.look.weight.max(1.0) } else { 0.0 };
        SOLID_DOTS.max(of_model) * self.dot_width()
    }
}

pub fn pen(view: &View, look: &Look) -> f64 {
    look.weight * (view.size.y / USUAL_HEIGHT).max(LEAST_PEN)
}

/// A fractal is drawn as the points within half this many pixels of it. Once tiles are smaller than
/// that, their depth no longer shows, so there are no seams between depths.
pub fn dot_width(view: &View, look: &Look) -> f64 {
    (DOT_WIDTH * pen(view, look)).max(LEAST_DOT_WIDTH)
}

/// The sizes, in pixels, at which tiles are fine enough to draw.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TileSizes {
    /// The largest tile on a smooth surface.
    pub smooth: f64,
    /// The largest tile of a fractal.
    pub grain: f64,
}

impl TileSizes {
    /// The sizes below which finer tiles would not show.
    pub fn finest(view: &View, look: &Look) -> Self {
        // Dots are whole samples wide.
        let samples = look.quality.samples() as f64;
        Self {
            smooth: (view.size.y / SMOOTH_TILES).clamp(*SMOOTH_WIDTHS.start(), *SMOOTH_WIDTHS.end()),
            grain: GAPLESS * (dot_width(view, look) * samples).round().max(1.0) / samples,
        }
    }
}

/// What was drawn of the attractors, without ghosts and guides.
#[derive(Debug, Default)]
pub struct DrawStats {
    points: AtomicU64,
    steps: AtomicU32,
    /// The size of the ghosts' depth bias, as the bits of an `f32`. It is not negative, so the bits order as it does.
    ghost_bias: AtomicU32,
}

impl DrawStats {
    pub(super) fn note_ghost_bias(&self, pixels: f64) {
        self.ghost_bias.fetch_max((pixels as f32).to_bits(), Ordering::Relaxed);
    }

    /// How many pixels behind their true depth the ghosts are drawn, to stay under their subsets.
    pub fn ghost_bias(&self) -> f32 {
        f32::from_bits(self.ghost_bias.load(Ordering::Relaxed))
    }

    pub(super) fn add(&self, points: usize, steps: u32) {
        self.points.fetch_add(points as u64, Ordering::Relaxed);
        self.steps.fetch_max(steps, Ordering::Relaxed);
    }

    pub fn points(&self) -> u64 {
        self.points.load(Ordering::Relaxed)
    }

    /// The number of subdivision steps to the finest tile.
    pub fn steps(&self) -> u32 {
        self.steps.load(Ordering::Relaxed)
    }
}

/// What one thread has drawn. It is added to the statistics when it is dropped, so that threads do not contend.
pub struct Tally<'a> {
    stats: &'a DrawStats,
    points: usize,
    deepest: u32,
}

impl<'a> Tally<'a> {
    pub fn new(stats: &'a DrawStats) -> Self {
        Self { stats, points: 0, deepest: 0 }
    }

    pub fn add(&mut self, points: usize, steps: u32) {
        self.points += points;
        self.deepest = self.deepest.max(steps);
    }
}

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        self.stats.add(self.points, self.deepest);
    }
}

//! Chooses how to draw an attractor: as tiles, coverage maps, dust, copies of a start set or the chaos game.
//!
//! A fractal that is no subset of a surface is drawn as its points, thickened to about a pixel. Below that size depth
//! no longer shows, so tiles of different depth meet without a seam in brightness.

use super::coverage::CoverageMaps;
use super::painter::Painter;
use super::pass::{Mark, Pass};
use super::style::{MaskedLeaves, SubsetMask};
use super::tile_budget::TileBudget;
use super::zoom_frontier::ZoomFrontier;
use super::{Drawing, FrontFace, TileSizes, alpha_mask, chaos, copies, holes, leaves};
use crate::attractor::ifs::{CameraRelativeFrame, ChaosGame, Condensation, Cut, KindId, Subset, TileShape, Walk};
use crate::base::Colour;
use crate::scene::document::{Look, Style};
use crate::scene::evaluate::{Attractor, StartSet};
use std::sync::Arc;

/// The most tiles per pixel that are walked. Heavily overlapping maps would ask for far more.
const MOST_TILES_PER_PIXEL: f64 = 40.0;
/// A smaller picture gets the tiles of one with this many pixels.
const LEAST_PIXELS: f64 = 2e5;
/// Drawing a copy of a start set costs about as much as this many tiles from a table.
const TILES_PER_COPY: f64 = 30.0;
/// If the affordable tiles are this much coarser than the finest grain, the chaos game looks better.
const TOO_COARSE: f64 = 1.5;
/// Tiles under this many dots wide are drawn as dots.
const DUST_BELOW: f64 = 1.25;
/// Copies that leave gaps stop at this many dots wide, or they would look fainter than their attractor.
const SOLID_COPIES: f64 = 4.0;
/// A curve whose tiles multiply by less than two to this power is smooth.
const SMOOTH_EXPONENT: f64 = 1.02;

/// The widths of lines, in pens.
const SMOOTH_LINE: f64 = 2.4;
const ROUGH_LINE: f64 = 1.2;
/// The spacing of marks at automatic depth, in pens. At a set depth, wires stop where they would fill their tiles.
const POINT_SPACING: f64 = 9.0;
const WIRE_SPACING: f64 = 36.0;
const CLOSEST_WIRES: f64 = 5.0;
const NORMAL_SPACING: f64 = 48.0;
/// Curvature comes from the corners of faces, which need this many pixels to keep their digits.
const CURVATURE_TILE: f64 = 2.0;

/// A root of more pixels than this is worth measuring for larger tiles.
const LARGE_ROOT: f64 = 24.0;

/// The finest tiles of a shape's detail are not split while they are within this many times a smooth tile's size.
const LARGEST_DETAIL: f64 = 2.0;

/// The depth biases, in pixels, that put the ghost and the settled tiles under fading ones behind the subset.
const GHOST_BIAS: f64 = -2.0;
const SETTLED_BIAS: f64 = -1.5;
/// Under a fade, a listed ghost's bias goes in steps of this, so that it is seldom sent again.
const BIAS_STEP: f64 = 4.0;

/// The way in which an attractor is drawn.
enum Plan<'a> {
    Copies(&'a StartSet),
    Holes(Condensation),
    Chaos(Box<ChaosGame>),
    /// A subset as the smooth surface under coverage maps.
    Coverages,
    /// A whole surface in tiles that are as large as its curvature allows.
    PlainSurface,
    /// The subset's own tiles, lines or dots, over a ghost.
    Tiles,
}

/// The choices that all passes over one attractor share.
struct PassPlanner<'a> {
    drawing: &'a Drawing<'a>,
    attractor: &'a Attractor,
    painter: &'a Painter<'a>,
    budget: TileBudget,
    /// The depth in subdivision steps, if there is one.
    steps: Option<f64>,
    /// The most tiles that may be walked, unless that depth keeps within them anyway.
    most_tiles: Option<f64>,
    /// The frontier of the subset's tiles, in a zoomed view.
    frontier: Option<ZoomFrontier>,
    depth_bias: f64,
}

/// Draws an attractor `depth_bias` pixels in front of its true depth.
pub fn draw(
    drawing: &Drawing,
    attractor: &Attractor,
    colour: Option<Colour>,
    highlight: Option<usize>,
    depth_bias: f64,
) {
    let painter = Painter::new(attractor, colour, drawing.look, drawing.view().zoom, highlight);
    let planner = PassPlanner { depth_bias, ..PassPlanner::new(drawing, attractor, &painter) };
    if let Some(offset) = attractor.beside {
        planner.plain_subdivision(offset);
    }
    match planner.plan() {
        Plan::Copies(start) => planner.copies(start),
        Plan::Holes(levels) => planner.holes(levels),
        Plan::Chaos(game) => chaos::draw(&planner.pass(Mark::Dust, drawing.tile_sizes.grain), &game),
        Plan::Coverages => planner.coverages(),
        Plan::PlainSurface => alpha_mask::draw(
            &planner.pass(Mark::Tiles, drawing.tile_sizes.smooth),
            &attractor.whole,
            SubsetMask::plain(1.0),
        ),
        Plan::Tiles => {
            planner.ghost();
            planner.subset();
        }
    }
}

pub fn wires_and_normals(drawing: &Drawing, attractor: &Attractor) {
    let (look, pen) = (drawing.look, drawing.pen());
    let shows_tiles = attractor.start.is_none() && attractor.condensation.is_none();
    if !(look.wireframe || look.normals) || !attractor.tile_shape().is_surface() || !shows_tiles {
        return;
    }
    let painter = Painter::new(attractor, None, look, drawing.view().zoom, None);
    let planner = PassPlanner::new(drawing, attractor, &painter);
    if matches!(planner.plan(), Plan::Chaos(_)) {
        return;
    }
    if look.wireframe {
        let spacing = if planner.steps.is_some() { CLOSEST_WIRES } else { WIRE_SPACING };
        leaves::draw(&planner.pass(Mark::Wires, spacing * pen));
    }
    if look.normals {
        leaves::draw(&planner.pass(Mark::Normals, NORMAL_SPACING * pen));
    }
}

impl<'a> PassPlanner<'a> {
    fn new(drawing: &'a Drawing<'a>, attractor: &'a Attractor, painter: &'a Painter<'a>) -> Self {
        let (budget, steps) = (TileBudget::of(attractor, drawing.view()), attractor.steps());
        let mut planner =
            Self { drawing, attractor, painter, budget, steps, most_tiles: None, frontier: None, depth_bias: 0.0 };
        if planner.is_points() && planner.steps.is_none() {
            // All points get one depth, or the dots would crowd in some places and not in others.
            let below_roots = planner.budget.steps_to(POINT_SPACING * drawing.pen());
            planner.steps = Some(f64::from(attractor.shape.roots.level) + below_roots);
        }
        let most_tiles = MOST_TILES_PER_PIXEL * drawing.view().size.product().max(LEAST_PIXELS);
        let per_root = |steps: f64| {
            let below = |start| attractor.subset.count(KindId::FIRST, start, Cut::Steps(steps.ceil() as u32));
            attractor.subset.automaton.starts().map(below).fold(0.0, f64::max)
        };
        if !planner.steps.is_some_and(|steps| per_root(steps) * planner.budget.roots < most_tiles) {
            planner.most_tiles = Some(most_tiles);
        }
        planner.frontier =
            planner.frontier_of(&planner.pass(Mark::Tiles, 0.0), attractor.start.as_ref().map(|start| start.reach));
        if let Some(frontier) = &planner.frontier {
            planner.budget.note_frontier(&frontier.sizes);
        }
        planner
    }

    fn plan(&self) -> Plan<'a> {
        let (attractor, look, tile_shape) = (self.attractor, self.drawing.look, self.attractor.tile_shape());
        if let Some(start) = &attractor.start {
            return Plan::Copies(start);
        }
        if let Some(levels) = attractor.holes() {
            return Plan::Holes(levels);
        }
        // The chaos game also stands in for tiles that would be too many, or that cannot be culled.
        let is_too_coarse = self.affordable(1.0) > TOO_COARSE * TileSizes::finest(self.drawing.view(), look).grain;
        let is_unbounded = || self.steps.is_none() && !attractor.shape.system.reach().is_finite();
        let wants_game = look.style == Style::Chaos || !tile_shape.is_surface() && (is_too_coarse || is_unbounded());
        if wants_game
            && attractor.shape.detail.is_none()
            && let Some(game) = ChaosGame::new(&attractor.subset)
        {
            return Plan::Chaos(Box::new(game));
        }
        // On a smooth surface a tile holds all that is below it, and no single tile can be made out.
        let fine = f64::from(attractor.shape.roots.level) + self.budget.steps_to(self.drawing.tile_sizes.smooth);
        let is_smooth_surface = matches!(tile_shape, TileShape::Triangle | TileShape::Quad | TileShape::Hexagon)
            && !self.is_points()
            && !look.colouring.is_curvature()
            && self.steps.is_none_or(|steps| steps >= fine);
        if !is_smooth_surface {
            return Plan::Tiles;
        }
        if !attractor.subset.is_full() {
            return Plan::Coverages;
        }
        // A whole surface of one matt colour needs no finer tiles than a ghost does. A reflection would show them.
        // A model's colours are found for each pixel, so they are drawn in the same way.
        let is_plain = self.painter.letters() == 0 && look.is_diffuse() && self.budget.root_in_view > LARGE_ROOT;
        if tile_shape != TileShape::Hexagon && (is_plain || self.painter.shows_model()) {
            Plan::PlainSurface
        } else {
            Plan::Tiles
        }
    }

    fn frontier_of(&self, pass: &Pass, reach: Option<f64>) -> Option<ZoomFrontier> {
        let is_condensed = reach.is_some() && self.attractor.condensation.is_some();
        (self.budget.is_zoomed() && self.most_tiles.is_some()).then(|| ZoomFrontier::of(pass, reach, is_condensed))
    }

    /// Draws a pass that does not walk the subset itself, and so needs a zoom frontier of its own.
    fn beside_the_subset(&self, pass: Pass, draw: impl FnOnce(&Pass)) {
        let frontier = self.frontier_of(&pass, None);
        draw(&Pass { seeds: frontier.as_ref().map(|frontier| &frontier.seeds[..]), ..pass });
    }

    fn front_face(&self) -> FrontFace {
        if self.drawing.look.inside == Look::default().inside || !self.attractor.tile_shape().is_surface() {
            FrontFace::Both
        } else if self.attractor.is_inside_out() {
            FrontFace::AgainstNormals
        } else {
            FrontFace::AlongNormals
        }
    }

    fn is_points(&self) -> bool {
        self.drawing.look.style == Style::Points && self.attractor.tile_shape() != TileShape::Cloud
    }

    /// The smallest size that the budget allows for things that each cost so many tiles.
    fn affordable(&self, tiles_each: f64) -> f64 {
        self.most_tiles.map_or(0.0, |most| self.budget.finest(most / tiles_each))
    }

    /// The one depth for all tiles, if the shape has detail that is already fine enough for a smooth surface.
    fn even_steps(&self, size: f64) -> Option<u32> {
        let (shape, smooth) = (&self.attractor.shape, self.drawing.tile_sizes.smooth);
        let steps_to = |size: f64| shape.roots.level + self.budget.steps_to(size) as u32;
        let is_enough = shape.detail.is_some() && steps_to(LARGEST_DETAIL * smooth) <= shape.detailed_steps();
        (is_enough && size >= smooth).then(|| steps_to(smooth).min(shape.detailed_steps()))
    }

    /// A pass over the subset that stops at a size in pixels.
    fn pass(&self, mark: Mark, size: f64) -> Pass<'_> {
        Pass {
            drawing: self.drawing,
            walk: Walk { frame: self.drawing.view().frame, ..self.attractor.walk() },
            subset: &self.attractor.subset,
            lists: self.drawing.canvas.lists(),
            painter: self.painter,
            mark,
            front_face: self.front_face(),
            size: size.max(self.affordable(1.0)),
            steps: self.steps,
            even_steps: if matches!(mark, Mark::Tiles | Mark::Ghost) { self.even_steps(size) } else { None },
            depth_bias: self.depth_bias,
            seeds: self.frontier.as_ref().map(|frontier| &frontier.seeds[..]),
        }
    }

    /// A pass over the whole surface for what is only a backdrop, and so can be twice as coarse.
    fn backdrop(&self, mark: Mark) -> Pass<'_> {
        self.pass(mark, 2.0 * self.drawing.tile_sizes.smooth).over(&self.attractor.whole)
    }

    fn plain_subdivision(&self, offset: crate::base::Point) {
        let mut pass = Pass { lists: None, ..self.backdrop(Mark::Tiles) };
        pass.walk.frame = CameraRelativeFrame { origin: pass.walk.frame.origin - offset, ..pass.walk.frame };
        self.beside_the_subset(pass, |pass| copies::draw(pass, &StartSet::net(&self.attractor.shape), None, &[]));
    }

    /// Draws the copies of a start set. A copy looks like its tile only at half the size of a smooth surface's tiles.
    fn copies(&self, start: &StartSet) {
        let TileSizes { smooth, grain, .. } = self.drawing.tile_sizes;
        let is_lace = self.attractor.tile_shape().is_surface() && !self.attractor.subset.is_full();
        let solid = if is_lace || start.is_sparse() && start.is_solid() {
            SOLID_COPIES * self.drawing.dot_width()
        } else {
            grain
        };
        let pass = self.pass(Mark::Tiles, (smooth / 2.0).max(solid).max(self.affordable(TILES_PER_COPY)));
        let ancestors = self.frontier.as_ref().map_or(&[][..], |frontier| &frontier.ancestors);
        copies::draw(&pass, start, self.attractor.condensation, ancestors);
    }

    fn holes(&self, levels: Condensation) {
        let TileSizes { smooth, grain } = self.drawing.tile_sizes;
        let pass = match self.attractor.tile_shape() {
            TileShape::Segment => self.pass(Mark::Lines { width: SMOOTH_LINE }, 2.0 * grain),
            _ => self.pass(Mark::Tiles, smooth),
        };
        self.ghost();
        holes::draw(&pass, self.attractor, levels);
    }

    /// The depth bias that keeps the ghost behind the subset. A fading tile shrinks towards its tangent plane, and
    /// would otherwise sink under the ghost.
    fn ghost_bias(&self) -> f64 {
        let presences = self.attractor.subset.language.fading();
        let bias = GHOST_BIAS - presences.map(|p| p * (1.0 - p)).fold(0.0, f64::max) * self.budget.root_in_view / 2.0;
        self.drawing.stats.note_ghost_bias(-bias);
        bias
    }

    fn ghost(&self) {
        let (Attractor { subset, whole, .. }, opacity) = (self.attractor, self.drawing.look.effective_ghost_opacity());
        if self.attractor.tile_shape().is_surface() && !subset.is_full() && opacity > 0.0 {
            let pass = Pass {
                depth_bias: self.ghost_bias(),
                size: self.drawing.tile_sizes.smooth,
                ..self.backdrop(Mark::Ghost)
            };
            self.beside_the_subset(pass, |pass| alpha_mask::draw(pass, whole, SubsetMask::plain(opacity)));
        }
    }

    fn subset(&self) {
        let (subset, tile_shape) = (&self.attractor.subset, self.attractor.tile_shape());
        let TileSizes { smooth, grain, .. } = self.drawing.tile_sizes;
        let (is_whole, is_smooth) = (subset.is_full(), self.budget.exponent < SMOOTH_EXPONENT);
        let pass = match tile_shape {
            _ if self.is_points() => self.pass(Mark::Points, grain),
            TileShape::Cloud => self.pass(Mark::Dust, grain),
            TileShape::Segment if is_whole && is_smooth => self.pass(Mark::Lines { width: SMOOTH_LINE }, smooth),
            TileShape::Segment => {
                self.pass(Mark::Lines { width: if is_smooth { SMOOTH_LINE } else { ROUGH_LINE } }, 2.0 * grain)
            }
            // A fudgeflake's border is a fractal.
            _ if is_whole && tile_shape != TileShape::Flake => self.pass(Mark::Tiles, smooth),
            _ if self.drawing.look.colouring.is_curvature() => self.pass(Mark::Tiles, grain.max(CURVATURE_TILE)),
            _ if grain < DUST_BELOW * self.drawing.dot_width() => self.pass(Mark::Dust, grain),
            _ => self.pass(Mark::Tiles, grain),
        };
        leaves::draw(&pass);
        if let Some(settled) = self.settled() {
            self.beside_the_subset(settled_pass(pass, &settled), leaves::draw);
        }
    }

    /// A fading tile still claims what it shares with its neighbours, which must not vanish with it.
    /// So where tiles overlap, those that are not fading are drawn again behind.
    fn settled(&self) -> Option<Arc<Subset>> {
        let subset = &self.attractor.subset;
        // If the settled tiles make too large an automaton, the picture does without them.
        if subset.system.domain.overlap.is_some() && subset.is_fading() {
            subset.settled().ok().map(Arc::new)
        } else {
            None
        }
    }

    fn coverages(&self) {
        let Attractor { subset, whole, .. } = self.attractor;
        let (pass, grain) =
            (self.pass(Mark::Tiles, self.drawing.tile_sizes.smooth), self.drawing.solid_size(self.painter));
        let lace = |subset: &Arc<Subset>| {
            let coverages = self.drawing.coverages.share(CoverageMaps::new(subset.clone(), grain, self.steps));
            let has_steady_tints = pass.lists.is_some() && self.drawing.look.colour_follows_zoom;
            SubsetMask { coverages: Some(coverages), has_steady_tints, ..SubsetMask::plain(0.0) }
        };
        if subset.system.domain.overlap.is_some() {
            self.ghost();
            alpha_mask::draw(&pass, whole, SubsetMask { is_additive: true, ..lace(subset) });
            if let Some(settled) = self.settled() {
                self.beside_the_subset(settled_pass(pass, &settled), |pass| {
                    alpha_mask::draw(pass, whole, lace(&settled))
                });
            }
            return;
        }
        // One pass over the whole surface draws the subset and its ghost. Its list outlasts the steps of a fade.
        let (ghost_opacity, is_fading) = (self.drawing.look.effective_ghost_opacity(), subset.is_fading());
        if ghost_opacity == 0.0 && !(is_fading && pass.lists.is_some()) {
            return alpha_mask::draw(&pass, whole, lace(subset));
        }
        let in_steps = |bias: f64| if pass.lists.is_some() { (bias / BIAS_STEP).floor() * BIAS_STEP } else { bias };
        let leaves = if is_fading {
            MaskedLeaves::InPlace { ghost_bias: in_steps(self.ghost_bias()) }
        } else {
            MaskedLeaves::All
        };
        let in_place = SubsetMask { ghost_opacity, leaves, ..lace(subset) };
        self.beside_the_subset(pass.over(whole), |pass| alpha_mask::draw(pass, whole, in_place));
        if is_fading {
            alpha_mask::draw(&pass, whole, SubsetMask { leaves: MaskedLeaves::Shrunk, ..lace(subset) });
        }
    }
}

fn settled_pass<'a>(pass: Pass<'a>, settled: &'a Arc<Subset>) -> Pass<'a> {
    Pass { depth_bias: SETTLED_BIAS, ..pass.over(settled) }
}

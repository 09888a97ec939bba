//! Draws the copies of a start set, tile by tile.

use super::clip::{is_huge, near_the_view};
use super::drawing::Tally;
use super::list::{LeafForm, ListedLeaf, Lister};
use super::pass::{LEAF_TILES, Pass};
use super::primitives::{Pen, PrimitiveBuffer};
use super::style::LeafColours;
use crate::attractor::ifs::{
    Ball, Condensation, Content, Cut, Flow, KindId, Node, Seed, StencilTable, TableCache, TableSpec, TileShape,
};
use crate::base::{Bounds, Point};
use crate::scene::evaluate::start::{CopySpec, StartSet, shrink_along};
use std::sync::Arc;

/// The children of a tile larger than this many pixels are shared among threads, and sorted by depth. Copies
/// are slow enough to repay that much sooner than tables are.
const SHARED_SIZE: f64 = 40.0;

/// A copy that covers only a part of its tile would fade away as it shrinks. So it swells to this many times the
/// tile's size, while that falls between these multiples of the smallest size.
const SWOLLEN: f64 = 1.7;
const SWELLING: [f64; 2] = [4.0, 1.0];

/// Where their size decides the depth of copies, a listed leaf is at most this many pixels wide, so that perspective
/// changes little across it.
const LEAF_SIZE: f64 = 300.0;

struct Copier<'a> {
    pass: &'a Pass<'a>,
    start: &'a StartSet,
    condensation: Option<Condensation>,
    pen: Pen,
    primitives: PrimitiveBuffer<'a>,
    /// The copies are listed if they are linear, and if each has no level or colour of its own.
    lister: Option<Lister<'a>>,
    tables: TableCache<'a>,
    /// The width of the widest line or dot in pixels, or 0 if there are only faces.
    widest_mark: f64,
    is_bounded: bool,
    is_nested: bool,
    parent: Vec<Point>,
    child: Vec<Point>,
    net: Vec<crate::attractor::ifs::Homogeneous>,
    tally: Tally<'a>,
}

/// Draws the copies. `ancestors` are those of the tiles that the pass starts from.
pub fn draw(pass: &Pass, start: &StartSet, condensation: Option<Condensation>, ancestors: &[Seed]) {
    let pen = pass.drawing.pen();
    // Points start large enough to find, and shrink as they multiply.
    let crowd = pass.steps.map_or(1e6, |steps| (pass.walk.shape.system.map_count() as f64).powf(steps));
    let pen = Pen { shading: pass.shading(), ..Pen::flat(1.5 * pen, pen * (10.0 / crowd.powf(0.15)).max(2.6), 0.0) };
    let has_only_faces = start.is_solid() && pass.walk.shape.system.domain.tile_shape != TileShape::Segment;
    let widest_mark = if has_only_faces { 0.0 } else { pen.dot.max(pen.line) };
    let is_bounded = start.is_bounded() && !start.is_sparse();
    let is_nested = start.is_nested && !pass.walk.subset.is_fading();
    let can_be_listed = start.is_linear() && condensation.is_none() && !pass.painter.shows_model();
    let copier = || Copier {
        pass,
        start,
        condensation,
        pen,
        primitives: PrimitiveBuffer::new(pass.drawing.canvas, pen),
        lister: if can_be_listed { pass.lister() } else { None },
        tables: TableCache::new(pass.walk.shape, pass.walk.subset, LEAF_TILES),
        widest_mark,
        is_bounded,
        is_nested,
        parent: Vec::new(),
        child: Vec::new(),
        net: Vec::new(),
        tally: Tally::new(pass.drawing.stats),
    };
    if let Some(levels) = condensation {
        let mut copier = copier();
        ancestors.iter().for_each(|tile| copier.condense(&tile.node(), levels));
    }
    let visitor = || {
        let mut copier = copier();
        move |node: &Node| copier.visit(node)
    };
    pass.listing(LeafColours::OfAddress, || pass.run(visitor));
}

impl Copier<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let (pass, walk) = (self.pass, &self.pass.walk);
        let tile = walk.measure(node);
        let Some(scale) = pass.drawing.culler.see_ball(&tile.centre, tile.usable_radius() * self.start.reach) else {
            return Flow::Stop;
        };
        if !tile.size.is_finite() || pass.drawing.canvas.is_done() {
            return Flow::Stop;
        }
        let ball = Ball { centre: tile.centre, radius: tile.radius * self.start.reach };
        if self.is_bounded && pass.is_hidden(&ball, self.widest_mark, scale) {
            return Flow::Stop;
        }
        if self.lister.is_some()
            && self.list(node, Ball { radius: tile.usable_radius() * self.start.reach, ..ball }, tile.size * scale)
        {
            return Flow::Stop;
        }
        let small = tile.size * scale <= pass.size;
        let onward = if tile.size * scale > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        if !small && let Some(levels) = self.condensation {
            self.condense(node, levels);
            return if levels.has_copies_below(node) { onward } else { Flow::Stop };
        }
        if !small && pass.whole_steps().is_none_or(|steps| node.steps < steps) {
            if self.is_nested && self.is_copy_hidden(node, scale) {
                return Flow::Stop;
            }
            return onward;
        }
        self.tally.add(0, node.steps);
        let tile_shape = walk.shape.system.domain.tile_shape;
        if small && tile_shape != TileShape::Cloud {
            // At this size the copy has converged, and the tile itself leaves no gaps.
            let (corners, colour) = (walk.corners(node.kind, node.net), pass.painter.colour(node));
            let faces = tile_shape.faces().chunks(tile_shape.face_size());
            let owned = faces.filter(|face| walk.subset.automaton.owns_face(node.state, tile_shape, face));
            owned.for_each(|face| self.primitives.element(&corners, face, colour));
            self.tally.add(corners.len(), 0);
            return Flow::Stop;
        }
        self.place_copy(node);
        let share = if small { 0.0 } else { pass.fraction(node) };
        if share < 1e-9 {
            std::mem::swap(&mut self.parent, &mut self.child);
            self.swell(tile.size, scale);
            self.emit(node.kind, pass.painter.colour(node));
            return Flow::Stop;
        }
        // Between depths each child's copy is on its way from the parent's.
        for (letter, step) in walk.subset.automaton.onward(node.state) {
            let kind = walk.child_net(node, letter, step.scale, &mut self.net);
            let address = [node.address, &[letter]].concat();
            let shrink = shrink_along(walk.shape, node.root, &address);
            self.start.copy(walk, node.root, kind, &self.net, shrink, &mut self.child);
            self.child.iter_mut().zip(&self.parent).for_each(|(child, parent)| *child = parent.lerp(child, share));
            self.swell(tile.size * pass.ratio(node).powf(share), scale);
            let colour = pass.painter.colour(&Node { address: &address, ..*node });
            self.emit(kind, crate::base::mix(pass.painter.colour(node), colour, share as f32));
        }
        Flow::Stop
    }

    /// Lists all the copies in a tile as one leaf, if a table holds them. Returns whether it did.
    fn list(&mut self, node: &Node, ball: Ball, pixels: f64) -> bool {
        let Some(table) = self.table(node, pixels).filter(|_| !is_huge(ball.radius / self.start.reach)) else {
            return false;
        };
        let form = match table.face_size {
            1 => LeafForm::Dots { width: self.pen.dot as f32, depth_bias: self.pen.dot as f32 },
            2 => LeafForm::Lines { width: self.pen.line as f32 },
            _ => LeafForm::Faces,
        };
        self.tally.add(table.len(), node.steps + table.longest);
        if let Some(lister) = self.lister.as_mut().filter(|_| table.len() > 0) {
            lister.push(ListedLeaf::new(node, table, form, ball, pixels));
        }
        true
    }

    /// Returns the table of what a walk would draw in a tile: copies at the set depth, or those that have got small.
    /// There is none if it would draw some of each, or in several colours, or if any copy swells.
    fn table(&mut self, node: &Node, pixels: f64) -> Option<Arc<StencilTable>> {
        let (pass, system) = (self.pass, &self.pass.walk.shape.system);
        let (kind, left) = (&system.kinds[node.kind], pass.whole_steps().map(|depth| depth.saturating_sub(node.steps)));
        let smallest_after = |steps: u32| pixels * kind.fastest_ratio().powi(steps as i32);
        let (to_small, fraction) = (pass.steps_to(node, pixels / pass.size), pass.steps.map_or(0.0, f64::fract));
        let at_depth = left.filter(|&left| left < to_small);
        let is_between_depths =
            at_depth.is_some_and(|left| pass.fraction(&Node { steps: node.steps + left, ..*node }) >= 1e-9);
        let cut = match at_depth {
            Some(left) if left > 0 && smallest_after(left) <= pass.size => return None,
            Some(left) => Cut::Steps(left),
            None if to_small == 0 || kind.fastest_ratio() > 0.99 * kind.slowest_ratio() => Cut::Steps(to_small),
            None => Cut::shrinking_by(pixels / pass.size, kind),
        };
        let is_too_large = at_depth.is_none() && pixels > LEAF_SIZE;
        let has_several_colours = node.address.len() < pass.painter.letters();
        if has_several_colours && is_between_depths || !cut.is_reached() && (has_several_colours || is_too_large) {
            return None;
        }
        let Node { root, kind, state, .. } = *node;
        if at_depth.is_none() && system.domain.tile_shape != TileShape::Cloud {
            let normals = system.domain.tile_shape.is_surface();
            return self
                .tables
                .get(node.steps, TableSpec { kind, state, cut, content: Content::Tiles, normals })
                .cloned();
        }
        let smallest = at_depth.map_or(0.0, |left| smallest_after(left + u32::from(is_between_depths)));
        let is_above_detail = pass.walk.shape.detail_below(node.steps).is_some();
        if is_above_detail || self.can_swell() && smallest < SWELLING[0] * pass.size {
            return None;
        }
        self.start.table(&pass.walk, CopySpec { root, kind, state, cut, is_between_depths }, fraction)
    }

    fn can_swell(&self) -> bool {
        self.widest_mark == 0.0 && self.start.is_sparse()
    }

    /// Draws the copy that a condensation keeps on a tile.
    fn condense(&mut self, node: &Node, levels: Condensation) {
        if !levels.has_copy_on(node) {
            return;
        }
        self.tally.add(0, node.steps);
        self.place_copy(node);
        // A branch grows out of its first vertex, and anything else out of its middle.
        let origin = if self.start.is_solid() { Ball::of(&self.parent).centre } else { self.parent[0] };
        self.child.clear();
        self.child.extend(self.parent.iter().map(|point| origin.lerp(point, levels.growth(node.steps))));
        self.emit(node.kind, self.pass.painter.colour(node));
    }

    /// Writes a tile's own copy to `parent`.
    fn place_copy(&mut self, node: &Node) {
        let walk = &self.pass.walk;
        let shrink = shrink_along(walk.shape, node.root, node.address);
        self.start.copy(walk, node.root, node.kind, node.net, shrink, &mut self.parent);
    }

    fn is_copy_hidden(&mut self, node: &Node, scale: f64) -> bool {
        self.place_copy(node);
        self.pass.is_hidden(&Ball::of(&self.parent), self.widest_mark, scale)
    }

    fn swell(&mut self, tile_size: f64, scale: f64) {
        let [from, to] = SWELLING.map(|multiple| multiple * self.pass.size);
        let share = ((tile_size * scale - from) / (to - from)).min(1.0);
        if share > 0.0 && self.can_swell() {
            let middle = self.child.iter().sum::<Point>() / self.child.len() as f64;
            let wanted = SWOLLEN * tile_size / Bounds::of(&self.child).diagonal();
            let factor = 1.0 + share * (wanted.clamp(1.0, 4.0) - 1.0);
            self.child.iter_mut().for_each(|point| *point = middle.lerp(point, factor));
        }
    }

    /// Draws the copy in `child`.
    fn emit(&mut self, kind: KindId, colour: crate::base::Linear) {
        let (drawing, Ball { centre: middle, radius }) = (self.pass.drawing, Ball::of(&self.child));
        if drawing.canvas.hides(&middle, radius, self.widest_mark) {
            return;
        }
        let to_the_eye = if self.start.is_convex(&self.child) {
            drawing.culler.direction_to_eye(&middle, 2.0 * radius)
        } else {
            None
        };
        let mut bare = true;
        let mut add = |element: &[u32]| {
            if is_huge(radius) {
                let corners = near_the_view(element.iter().map(|&corner| self.child[corner as usize]).collect());
                let all = Vec::from_iter(0..corners.len() as u32);
                if all.len() >= element.len().min(3) {
                    self.primitives.element(&corners, &all, colour);
                }
            } else {
                self.primitives.element(&self.child, element, colour);
            }
        };
        for element in self.start.elements(self.pass.walk.shape, kind) {
            // Along a curve faces flatten to nothing, so their outlines are drawn instead.
            if element.len() > 2 && self.pass.walk.shape.system.domain.tile_shape == TileShape::Segment {
                let sides = element.iter().zip(element.iter().cycle().skip(1));
                sides.for_each(|(&from, &to)| add(&[from, to]));
            } else if !to_the_eye.is_some_and(|way| is_back_facing(&self.child, element, &middle, &way)) {
                add(element);
            }
            bare = false;
        }
        if bare {
            self.child.iter().for_each(|point| self.primitives.dot(point, colour));
        }
        self.tally.add(self.child.len(), 0);
    }
}

/// Whether the direction from a convex copy's middle to the eye leads away from a face, which is then surely hidden.
fn is_back_facing(points: &[Point], face: &[u32], middle: &Point, to_the_eye: &Point) -> bool {
    /// The least cosine between the normal and the way to the middle. It spares a flat copy, which has no inside.
    const THICK: f64 = 1e-3;
    let corner = |index: usize| points[face[index] as usize];
    let normal = (corner(1) - corner(0)).cross(&(corner(2) - corner(0)));
    let (inward, depth) = (middle - corner(0), normal.dot(&(middle - corner(0))));
    normal.dot(to_the_eye) * depth > 0.0
        && depth.powi(2) > THICK.powi(2) * normal.norm_squared() * inward.norm_squared()
}

//! Draws a pass by walking down to its leaves and evaluating a stencil table on each.
//!
//! Leaves overlap a little at their borders, and are refined until the chordal error of their sides is less than that
//! overlap. That closes the cracks between depths without any knowledge of neighbours.

use super::batcher::{Appearance, Batcher, SMALL_LEAF};
use super::chordal_error::ChordalErrorEstimator;
use super::dense::{DenseMesh, DenseScratch};
use super::drawing::Tally;
use super::list::{LeafForm, ListedLeaf, Lister};
use super::morph::morph_tile;
use super::pass::{LEAF_TILES, Mark, Pass, SHARED_SIZE};
use super::primitives::PrimitiveBuffer;
use super::style::LeafColours;
use super::termination::Termination;
use super::textured::TexturedTiles;
use super::{Batch, Paint, Primitive, ShadingMode, clip, diagnostics};
use crate::attractor::ifs::{
    Ball, Cluster, Content, Flow, Leaf, LimitPoint, Node, RootId, StencilTable, TableCache, TableSpec, TileShape,
    Visitor,
};
use crate::base::Linear;

/// The width of the widest dot, in pens.
const WIDEST_POINT: f64 = 12.0;
/// A point's dot takes this share of its tile, which keeps neighbours apart.
const POINT_FILL: f64 = 0.62;

/// The sides of a tile of fewer pixels cannot stray far enough to open a crack.
const SMALLEST_CRACKING: f64 = 0.7;

/// Borders are pushed out, and may leave the ball of their tile by a little.
const BLED_REACH: f64 = 1.1;

struct LeafDrawer<'a> {
    pass: &'a Pass<'a>,
    leaf: Leaf,
    colours: Vec<Linear>,
    primitives: PrimitiveBuffer<'a>,
    batcher: Batcher<'a>,
    textured: TexturedTiles,
    /// Only a whole smooth surface has an estimator.
    estimator: Option<&'a ChordalErrorEstimator>,
    lister: Option<Lister<'a>>,
    tally: Tally<'a>,
}

struct LeafVisitor<'a> {
    drawer: LeafDrawer<'a>,
    tables: TableCache<'a>,
    dense: Option<&'a DenseMesh<'a>>,
}

impl Visitor for LeafVisitor<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        self.drawer.visit(node, &mut self.tables)
    }

    fn sift(&mut self, cluster: Cluster, ball: &Ball, roots: &mut Vec<RootId>) {
        let LeafDrawer { pass, leaf, batcher, tally, .. } = &mut self.drawer;
        let culler = &pass.drawing.culler;
        match (culler.see_ball(&ball.centre, ball.radius), self.dense) {
            (Some(scale), _) if is_occluded(pass, ball, scale) => {}
            (Some(scale), Some(dense)) if culler.direction_to_eye(&ball.centre, ball.radius).is_some() => {
                dense.draw(cluster, scale, DenseScratch { tables: &mut self.tables, leaf, batcher, tally }, roots);
            }
            _ => roots.extend(cluster.roots),
        }
    }
}

pub fn draw(pass: &Pass) {
    let (whole, tile_shape) = (pass.walk.subset, pass.walk.shape.system.domain.tile_shape);
    let is_smooth =
        pass.mark == Mark::Tiles && whole.is_full() && matches!(tile_shape, TileShape::Triangle | TileShape::Quad);
    let estimator = (is_smooth && pass.even_steps.is_none()).then(|| ChordalErrorEstimator::new(whole));
    let dense = estimator.as_ref().and_then(|estimator| DenseMesh::of(pass, estimator));
    let visitor = || {
        let drawer = LeafDrawer {
            pass,
            leaf: Leaf::default(),
            colours: Vec::new(),
            primitives: pass.primitives(),
            batcher: Batcher::new(pass.drawing.canvas),
            textured: TexturedTiles::default(),
            estimator: estimator.as_ref(),
            lister: pass.lister(),
            tally: Tally::new(pass.drawing.stats),
        };
        LeafVisitor {
            drawer,
            tables: TableCache::new(pass.walk.shape, pass.walk.subset, LEAF_TILES),
            dense: dense.as_ref(),
        }
    };
    pass.listing(LeafColours::AtSize, || pass.run(visitor));
}

/// Whether the marks of the tiles within a ball are sure to be hidden.
fn is_occluded(pass: &Pass, ball: &Ball, scale: f64) -> bool {
    let widest_dot = match (pass.mark, pass.steps) {
        (Mark::Ghost | Mark::Tiles, _) => 0.0,
        (Mark::Dust, None) => pass.drawing.dot_width().max(pass.size),
        (Mark::Dust | Mark::Points, _) => (WIDEST_POINT * pass.drawing.pen()).max(pass.size),
        (Mark::Lines { .. } | Mark::Wires | Mark::Normals, _) => return false,
    };
    pass.is_hidden(&Ball { radius: ball.radius * BLED_REACH, ..*ball }, widest_dot, scale)
}

/// Whether the dots are as large as their tiles allow, and are no dust.
fn has_large_dots(pass: &Pass, termination: &Termination) -> bool {
    termination.at_depth && termination.tile_pixels > 2.0 * pass.size
}

/// The form in which a leaf can be listed. There is none if it looks different wherever its vertices are, or if each
/// of its dots has a colour of its own.
fn listed_form(pass: &Pass, termination: &Termination, has_skirt: bool) -> Option<LeafForm> {
    let drawing = pass.drawing;
    match (pass.mark, termination.content) {
        (Mark::Wires | Mark::Normals, _) => None,
        (Mark::Lines { width }, _) => Some(LeafForm::Lines { width: (width * drawing.pen()) as f32 }),
        (_, Content::Tiles) if drawing.look.colouring.is_curvature() => None,
        (_, Content::Tiles) => Some(LeafForm::Surface { has_skirt }),
        (_, Content::Points) if has_large_dots(pass, termination) || pass.painter.shows_model() => None,
        (_, Content::Points) => {
            Some(LeafForm::Dots { width: drawing.dot_width().max(pass.size) as f32, depth_bias: 0.0 })
        }
    }
}

impl LeafDrawer<'_> {
    fn visit(&mut self, node: &Node, tables: &mut TableCache) -> Flow {
        let pass = self.pass;
        let tile = pass.walk.measure(node);
        let Some(scale) = pass.drawing.culler.see(&tile) else { return Flow::Stop };
        let pixels = tile.size * scale;
        let ball = Ball { centre: tile.centre, radius: tile.radius };
        if !tile.size.is_finite() || pass.drawing.canvas.is_done() || is_occluded(pass, &ball, scale) {
            return Flow::Stop;
        }
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let error = match self.estimator {
            Some(estimator) if pixels > SMALLEST_CRACKING => {
                estimator.measure(pass, node, scale, tables, &mut self.leaf)
            }
            _ => None,
        };
        let fewest = error.map_or(0, |error| error.steps_to_seal(pass, node, true));
        let termination = Termination::of(pass, node, pixels, fewest);
        let at_the_end = pass.whole_steps().is_some_and(|steps| node.steps >= steps);

        let coloured = !matches!(pass.mark, Mark::Wires | Mark::Normals);
        // Points have no uv, so each must be a leaf of its own to take the model's colour.
        let has_several_colours = node.address.len() < pass.painter.letters()
            || pass.painter.shows_model() && termination.content == Content::Points;
        if coloured && has_several_colours && !at_the_end && pixels > pass.size.min(2.0).max(0.25 * pass.size) {
            return onward;
        }
        let between_depths = pass.steps.is_some_and(|steps| steps.fract() > 1e-9) && pass.mark != Mark::Wires;
        if between_depths
            && termination.at_depth
            && termination.content == Content::Tiles
            && termination.tile_pixels > 2.0 * pass.size
        {
            if !at_the_end {
                return onward;
            }
            self.tally.add(morph_tile(pass, node, &mut self.primitives, &mut self.textured), node.steps);
            return Flow::Stop;
        }
        let normals = pass.walk.shape.system.domain.tile_shape.is_surface() && pass.mark != Mark::Wires;
        let Termination { cut, content, .. } = termination;
        let spec = TableSpec { kind: node.kind, state: node.state, cut, content, normals };
        let Some(table) = tables.get(node.steps, spec) else { return onward };
        if table.len() == 0 {
            return Flow::Stop;
        }
        if coloured {
            self.tally.add(table.len(), node.steps + table.longest);
        }
        let has_skirt = content == Content::Tiles && normals && !termination.at_depth;
        if let Some(lister) = &mut self.lister
            && let Some(form) = listed_form(pass, &termination, has_skirt).filter(|_| !clip::is_vast(tile.size))
        {
            let ball = Ball { radius: tile.usable_radius(), ..ball };
            lister.push(ListedLeaf::new(node, table.clone(), form, ball, pixels));
            return Flow::Stop;
        }
        pass.walk.evaluate(node, table, has_skirt, &mut self.leaf);
        let exact = clip::exact_if_vast(&pass.walk, node, table, tile.size);
        match pass.painter.model_colours(node) {
            Some(colours) if coloured && content == Content::Tiles => {
                self.textured.draw(pass, &colours, table, &self.leaf, &exact)
            }
            _ => self.draw(
                pass.painter.colour_of_leaf(node, pixels, at_the_end),
                table,
                &termination,
                &ball,
                scale,
                &exact,
            ),
        }
        Flow::Stop
    }

    fn draw(
        &mut self,
        colour: Linear,
        table: &StencilTable,
        termination: &Termination,
        ball: &Ball,
        scale: f64,
        exact: &[LimitPoint],
    ) {
        let (pass, drawing) = (self.pass, self.pass.drawing);
        let dot = drawing.dot_width();
        let (primitive, own_bias) = match (pass.mark, termination.content) {
            (Mark::Wires, _) => return diagnostics::wireframe(table, &self.leaf, &mut self.primitives),
            (Mark::Normals, _) => return diagnostics::normals(pass, table, &self.leaf, scale, &mut self.primitives),
            (Mark::Lines { width }, _) => {
                (Primitive::Lines { ends: table.faces.as_chunks().0, width: (width * drawing.pen()) as f32 }, 0.0)
            }
            (_, Content::Tiles) => (Primitive::Triangles(table.triangles()), 0.0),
            (_, Content::Points) if has_large_dots(pass, termination) => {
                let width = (POINT_FILL * termination.tile_pixels).clamp(dot, WIDEST_POINT * drawing.pen());
                (Primitive::Dots { width: width as f32 }, width / 2.0)
            }
            (_, Content::Points) => (Primitive::Dots { width: dot.max(pass.size) as f32 }, 0.0),
        };
        let by_curvature = drawing.look.colouring.is_curvature() && matches!(primitive, Primitive::Triangles(_));
        if by_curvature {
            diagnostics::curvature_colours(pass, table, &self.leaf, &mut self.colours);
        }
        let shading = if table.has_normals() { pass.shading() } else { ShadingMode::Flat };
        let (front_face, depth_bias) = (pass.front_face, (own_bias + pass.depth_bias) as f32);
        let has_skirts = self.estimator.is_some() && !termination.at_depth;
        // A batch that the near plane cuts is shaded in another way, and a leaf must look the same in any batch.
        let is_uncut = || drawing.culler.direction_to_eye(&ball.centre, ball.radius * BLED_REACH).is_some();
        match primitive {
            Primitive::Triangles(triangles) if table.len() <= SMALL_LEAF && !by_curvature && is_uncut() => {
                let appearance = Appearance { colour, shading, front_face, has_skirts, depth_bias };
                self.batcher.add(&self.leaf, triangles, appearance);
            }
            _ => {
                let paint = if by_curvature { Paint::Each(&self.colours) } else { Paint::One(colour) };
                let batch = Batch { shading, has_skirts, depth_bias, ..pass.batch(&self.leaf, paint, primitive) };
                clip::draw(drawing.canvas, &batch, exact);
            }
        }
    }
}

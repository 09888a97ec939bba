//! Draws a pass from leaf tables.

use super::batcher::{Appearance, Batcher, SMALL_LEAF};
use super::morph::morph_tile;
use super::palette;
use super::pass::{Mark, Pass, SHARED_SIZE};
use super::primitives::PrimitiveBuffer;
use super::sag::SagEstimator;
use super::textured::TexturedTiles;
use super::{Batch, Finish, Paint, Primitive};
use crate::colour::Linear;
use crate::evaluate::curvature::Curvature;
use crate::ifs::{Ball, Content, Cut, Flow, Leaf, LimitPoint, Node, Point, Table, TableSpec, Tables, Tile};
use nalgebra::Vector3;

/// Tiles per leaf. Larger leaves cost less to walk to, and more where they leave the picture.
const LEAF_TILES: usize = 800;

const WIRE_COLOUR: Linear = [0.02; 3];
/// In pens.
const NORMAL_LENGTH: f64 = 22.0;
const WIDEST_POINT: f64 = 12.0;
/// A point's dot takes this share of its tile, which keeps neighbours apart.
const POINT_FILL: f64 = 0.62;

/// The sides of a tile of fewer pixels cannot stray far enough to open a crack.
const SMALLEST_SAGGING: f64 = 0.7;

/// Borders are pushed out, and may leave the ball of their tile by a little.
const BLED_REACH: f64 = 1.1;

/// The table that finishes a node.
struct Termination {
    cut: Cut,
    content: Content,
    /// The size of its tiles in pixels.
    tile: f64,
    /// Whether it ends at the set depth, as its neighbours then do.
    at_depth: bool,
}

struct LeafDrawer<'a> {
    pass: &'a Pass<'a>,
    leaf: Leaf,
    colours: Vec<Linear>,
    primitives: PrimitiveBuffer<'a>,
    batcher: Batcher<'a>,
    textured: TexturedTiles,
    /// Of a whole smooth surface.
    sag: Option<&'a SagEstimator>,
    points: usize,
    deepest: u32,
}

pub fn draw(pass: &Pass) {
    let is_hidden = |ball: &Ball| {
        pass.drawing.culler.see_ball(&ball.centre, ball.radius).is_some_and(|scale| pass.hides(ball, scale))
    };
    let (whole, tile) = (pass.walk.subset, pass.walk.shape.system.domain.tile);
    let is_smooth = pass.mark == Mark::Tiles && whole.is_full() && matches!(tile, Tile::Triangle | Tile::Quad);
    let sag = (is_smooth && pass.even_steps.is_none()).then(|| SagEstimator::new(whole));
    pass.run_unless_hidden(is_hidden, || {
        let mut tables = Tables::new(pass.walk.shape, pass.walk.subset, LEAF_TILES);
        let mut drawer = LeafDrawer {
            pass,
            leaf: Leaf::default(),
            colours: Vec::new(),
            primitives: pass.primitives(),
            batcher: Batcher::new(pass.drawing.canvas),
            textured: TexturedTiles::default(),
            sag: sag.as_ref(),
            points: 0,
            deepest: 0,
        };
        move |node: &Node| drawer.visit(node, &mut tables)
    });
}

impl Pass<'_> {
    /// Whether the marks of the tiles within a ball are sure to be hidden.
    fn hides(&self, ball: &Ball, scale: f64) -> bool {
        let widest_dot = match (self.mark, self.steps) {
            (Mark::Ghost | Mark::Tiles, _) => 0.0,
            (Mark::Dust, None) => self.drawing.dot_width().max(self.size),
            (Mark::Dust | Mark::Points, _) => (WIDEST_POINT * self.drawing.pen()).max(self.size),
            (Mark::Lines { .. } | Mark::Wires | Mark::Normals, _) => return false,
        };
        self.is_ball_hidden(&Ball { radius: ball.radius * BLED_REACH, ..*ball }, widest_dot, scale)
    }

    /// The tile needs at least `fewest` steps, whatever its size.
    fn termination(&self, node: &Node, pixels: f64, fewest: u32) -> Termination {
        let system = &self.walk.shape.system;
        let (ratio, needed) = (self.ratio(node), self.steps_needed(node, pixels).max(fewest));
        let left = self.whole_steps().map(|steps| steps.saturating_sub(node.steps));
        let surface = system.domain.tile.is_surface();
        let solid = if matches!(self.mark, Mark::Points | Mark::Normals) || self.mark == Mark::Dust && !surface {
            Content::Points
        } else {
            Content::Tiles
        };
        let by_steps = |steps: u32, at_depth| Termination {
            cut: Cut::Steps(steps),
            content: solid,
            tile: pixels * ratio.powi(steps as i32),
            at_depth,
        };
        let by_size = |content| Termination {
            cut: Cut::shrinking_by(pixels / self.size, &system.kinds[node.kind]),
            content,
            tile: pixels.min(self.size),
            at_depth: false,
        };
        match (self.mark, left.filter(|&left| left <= needed).map(|left| by_steps(left, true))) {
            // Tiles under a pixel or so would flicker between samples.
            (Mark::Dust, Some(termination)) if surface && termination.tile < 1.5 * self.size => {
                Termination { content: Content::Points, ..termination }
            }
            (_, Some(termination)) => termination,
            (Mark::Dust | Mark::Points, None) => by_size(Content::Points),
            (Mark::Lines { .. }, None) => by_size(Content::Tiles),
            (_, None) => by_steps(needed, false),
        }
    }
}

impl LeafDrawer<'_> {
    fn visit(&mut self, node: &Node, tables: &mut Tables) -> Flow {
        let pass = self.pass;
        let tile = pass.walk.measure(node);
        let Some(scale) =
            pass.drawing.culler.see(&tile).filter(|_| tile.size.is_finite() && !pass.drawing.canvas.is_done())
        else {
            return Flow::Stop;
        };
        let pixels = tile.size * scale;
        let ball = Ball { centre: tile.centre, radius: tile.radius };
        if pass.hides(&ball, scale) {
            return Flow::Stop;
        }
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let sag = self.sag.filter(|_| pixels > SMALLEST_SAGGING);
        let sag = sag.and_then(|sag| sag.measure(pass, node, scale, tables, &mut self.leaf));
        let termination = pass.termination(node, pixels, sag.map_or(0, |sag| sag.steps_to_seal(pass, node, true)));
        let at_the_end = pass.whole_steps().is_some_and(|steps| node.steps >= steps);

        let coloured = !matches!(pass.mark, Mark::Wires | Mark::Normals);
        // Points have no places, so each must be a leaf of its own to take the model's colour.
        let has_several_colours = node.address.len() < pass.painter.letters()
            || pass.painter.shows_model() && termination.content == Content::Points;
        if coloured && has_several_colours && !at_the_end && pixels > pass.size.min(2.0).max(0.25 * pass.size) {
            return onward;
        }
        let between_depths = pass.steps.is_some_and(|steps| steps.fract() > 1e-9) && pass.mark != Mark::Wires;
        if between_depths
            && termination.at_depth
            && termination.content == Content::Tiles
            && termination.tile > 2.0 * pass.size
        {
            if !at_the_end {
                return onward;
            }
            self.points += morph_tile(pass, node, &mut self.primitives, &mut self.textured);
            self.deepest = self.deepest.max(node.steps);
            return Flow::Stop;
        }
        let normals = pass.walk.shape.system.domain.tile.is_surface() && pass.mark != Mark::Wires;
        let spec = TableSpec {
            kind: node.kind,
            state: node.state,
            cut: termination.cut,
            content: termination.content,
            normals,
        };
        let Some(table) = tables.get(node.steps, spec) else { return onward };
        if table.len() > 0 {
            let bleed = termination.content == Content::Tiles && normals && !termination.at_depth;
            pass.walk.evaluate(node, table, bleed, &mut self.leaf);
            // A tile at a set depth has no pieces, however large it is.
            let colour = if at_the_end && pixels > 2.0 {
                pass.painter.colour(node)
            } else {
                pass.painter.colour_at_size(node, pixels)
            };
            match pass.painter.model_colours(node).filter(|_| coloured && termination.content == Content::Tiles) {
                Some(tile) => self.textured.draw(pass, &tile, table, &self.leaf),
                None => self.draw(colour, table, &termination, &ball, scale),
            }
            if coloured {
                self.points += table.len();
                self.deepest = self.deepest.max(node.steps + table.longest);
            }
        }
        Flow::Stop
    }

    fn vertex(&self, index: u32) -> LimitPoint {
        let at = |planes: &crate::ifs::Coordinates| Vector3::from(planes.get(index as usize)).cast();
        LimitPoint {
            position: at(&self.leaf.positions),
            normal: if self.leaf.normals.len() > 0 { at(&self.leaf.normals) } else { Point::zeros() },
        }
    }

    fn draw(&mut self, colour: Linear, table: &Table, termination: &Termination, ball: &Ball, scale: f64) {
        let (pass, drawing) = (self.pass, self.pass.drawing);
        let look = drawing.look;
        let dot = drawing.dot_width();
        let (primitive, lift) = match (pass.mark, termination.content) {
            (Mark::Wires, _) => {
                for face in table.polygons() {
                    for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
                        if from < to || table.border()[from as usize] {
                            self.primitives.line(&self.vertex(from).position, &self.vertex(to).position, WIRE_COLOUR);
                        }
                    }
                }
                return;
            }
            (Mark::Normals, _) => {
                for LimitPoint { position, normal } in
                    (0..table.len() as u32).map(|i| self.vertex(i)).collect::<Vec<_>>()
                {
                    self.primitives.line(
                        &position,
                        &(position + normal * NORMAL_LENGTH * drawing.pen() / scale),
                        palette::cage(look),
                    );
                }
                return;
            }
            (Mark::Lines { width }, _) => {
                (Primitive::Lines { ends: table.faces.as_chunks().0, width: (width * drawing.pen()) as f32 }, 0.0)
            }
            (_, Content::Tiles) => (Primitive::Triangles(table.triangles()), 0.0),
            (_, Content::Points) if termination.at_depth && termination.tile > 2.0 * pass.size => {
                let width = (POINT_FILL * termination.tile).clamp(dot, WIDEST_POINT * drawing.pen());
                (Primitive::Dots { width: width as f32 }, width / 2.0)
            }
            (_, Content::Points) => (Primitive::Dots { width: dot.max(pass.size) as f32 }, 0.0),
        };
        let by_curvature = look.colouring.is_curvature() && matches!(primitive, Primitive::Triangles(_));
        if by_curvature {
            self.colour_by_curvature(table);
        }
        let finish = if table.has_normals() { pass.finish() } else { Finish::Flat };
        let (outside, lift) = (pass.outside, (lift - pass.setback) as f32);
        let has_rims = self.sag.is_some() && !termination.at_depth;
        // A batch that the front plane cuts is shaded in another way, and a leaf must look the same in any company.
        let is_uncut = || drawing.culler.way_to_the_eye(&ball.centre, ball.radius * BLED_REACH).is_some();
        match primitive {
            Primitive::Triangles(triangles) if table.len() <= SMALL_LEAF && !by_curvature && is_uncut() => {
                self.batcher.add(&self.leaf, triangles, Appearance { colour, finish, outside, has_rims, lift });
            }
            _ => drawing.canvas.draw(&Batch {
                positions: &self.leaf.positions,
                normals: &self.leaf.normals,
                paint: if by_curvature { Paint::Each(&self.colours) } else { Paint::One(colour) },
                finish,
                outside,
                primitive,
                cutout: None,
                has_rims,
                lift,
            }),
        }
    }

    fn colour_by_curvature(&mut self, table: &Table) {
        let (drawing, scale) = (self.pass.drawing, self.pass.walk.placement.scale);
        let mut sums = vec![(0.0, 0.0); table.len()];
        for face in table.polygons() {
            let placed = Curvature::across(
                &face.iter().map(|&vertex| self.vertex(vertex)).collect::<smallvec::SmallVec<[_; 6]>>(),
            );
            let value = Curvature { mean: placed.mean * scale, gaussian: placed.gaussian * scale * scale }
                .shown_by(drawing.look.colouring);
            face.iter().for_each(|&vertex| {
                sums[vertex as usize] = (sums[vertex as usize].0 + value, sums[vertex as usize].1 + 1.0)
            });
        }
        self.colours.clear();
        self.colours.extend(
            sums.iter().map(|(sum, count)| palette::of_curvature((sum / count / drawing.curvature_range) as f32)),
        );
    }
}

impl Drop for LeafDrawer<'_> {
    fn drop(&mut self) {
        self.pass.drawing.stats.add(self.points, self.deepest);
    }
}

//! One walk over an attractor that stops at a size in pixels and draws leaf tables.

use super::sketch::{Pen, Sketch};
use super::{Batch, Drawing, Finish, Form, Paint, Tally, copies, dot_width};
use crate::colour::Linear;
use crate::ifs::{Content, Cut, Flow, Leaf, LimitPoint, Node, Point, Recipe, Table, Tables, Walk};
use crate::scene::Colouring;
use crate::scene::curvature::Curvature;
use crate::scene::palette::{self, Painter};
use nalgebra::Vector3;

/// Tiles per leaf. Larger leaves cost less to walk to, and more where they leave the picture.
const LEAF_TILES: usize = 800;
/// The children of a tile larger than this many pixels are shared among threads.
pub(super) const SHARED_SIZE: f64 = 150.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mark {
    Tiles,
    /// Tiles where the depth is reached, and otherwise a small dot per tile.
    Dust,
    /// A dot per tile, nearly as large as the tile.
    Points,
    Lines {
        width: f64,
    },
    Ghost,
    Wires,
    Normals,
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub drawing: &'a Drawing<'a>,
    pub walk: Walk<'a>,
    pub painter: &'a Painter<'a>,
    pub tally: &'a Tally,
    pub mark: Mark,
    /// Tiles smaller than this many pixels are not split.
    pub size: f64,
    /// The depth in subdivision steps, if one is set.
    pub steps: Option<f64>,
    /// How many pixels behind its true depth it is drawn.
    pub setback: f64,
}

/// The table that finishes a node.
struct Plan {
    cut: Cut,
    content: Content,
    /// The size of its tiles in pixels.
    tile: f64,
    /// Whether it ends at the set depth, as its neighbours then do.
    at_depth: bool,
}

struct Worker<'a> {
    pass: &'a Pass<'a>,
    tables: Tables<'a>,
    leaf: Leaf,
    colours: Vec<Linear>,
    sketch: Sketch<'a>,
    points: usize,
    deepest: u32,
}

impl Pass<'_> {
    pub fn run(&self) {
        self.walk.in_parallel(|| {
            let tables = Tables::new(self.walk.subset, LEAF_TILES);
            let mut worker = Worker {
                pass: self,
                tables,
                leaf: Leaf::default(),
                colours: Vec::new(),
                sketch: self.sketch(),
                points: 0,
                deepest: 0,
            };
            move |node: &Node| worker.visit(node)
        });
    }

    /// The whole steps to the set depth. Roots may be deeper already.
    pub(super) fn whole_steps(&self) -> Option<u32> {
        self.steps.map(|steps| (steps + 1e-9) as u32)
    }

    /// How far the depth has gone towards the next step.
    pub(super) fn fraction(&self, node: &Node) -> f64 {
        self.steps.map_or(0.0, |steps| steps - f64::from(node.steps)).clamp(0.0, 1.0)
    }

    pub(super) fn finish(&self) -> Finish {
        match self.mark {
            Mark::Ghost => Finish::Ghost,
            _ if self.drawing.frame.look.colouring == Colouring::Zebra => Finish::Zebra,
            _ => Finish::Lit,
        }
    }

    pub(super) fn sketch(&self) -> Sketch<'_> {
        let pen = self.drawing.pen();
        let (line, lift) = match self.mark {
            Mark::Lines { width } => (width, 0.0),

            Mark::Wires => (0.7, 2.0 + 0.1 * self.size),
            _ => (1.0, 0.0),
        };
        Sketch::new(
            self.drawing.canvas,
            Pen { line: line * pen, dot: 3.0 * pen, lift: lift - self.setback, faces: self.finish() },
        )
    }

    fn plan(&self, node: &Node, pixels: f64) -> Plan {
        let system = &self.walk.shape.system;
        let ratio = system.kinds[node.kind].maps.iter().map(|map| map.ratio).fold(0.01, f64::max).min(0.99);
        let needed = ((pixels / self.size).ln() / -ratio.ln()).ceil().max(0.0) as u32;
        let left = self.whole_steps().map(|steps| steps.saturating_sub(node.steps));
        let surface = system.domain.tile.is_surface();
        let solid = if matches!(self.mark, Mark::Points | Mark::Normals) || self.mark == Mark::Dust && !surface {
            Content::Points
        } else {
            Content::Tiles
        };
        let by_steps = |steps: u32, at_depth| Plan {
            cut: Cut::Steps(steps),
            content: solid,
            tile: pixels * ratio.powi(steps as i32),
            at_depth,
        };
        let by_size = |content| Plan {
            cut: Cut::shrinking_by(pixels / self.size),
            content,
            tile: pixels.min(self.size),
            at_depth: false,
        };
        match (self.mark, left.filter(|&left| left <= needed).map(|left| by_steps(left, true))) {
            // Tiles under a pixel or so would flicker between samples.
            (Mark::Dust, Some(plan)) if surface && plan.tile < 1.5 * self.size => {
                Plan { content: Content::Points, ..plan }
            }
            (_, Some(plan)) => plan,
            (Mark::Dust | Mark::Points, None) => by_size(Content::Points),
            (Mark::Lines { .. }, None) => by_size(Content::Tiles),
            (_, None) => by_steps(needed, false),
        }
    }
}

impl Worker<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let pass = self.pass;
        let tile = pass.walk.measure(node);
        let Some(scale) =
            pass.drawing.lens.see(&tile).filter(|_| tile.size.is_finite() && !pass.drawing.canvas.is_done())
        else {
            return Flow::Stop;
        };
        let pixels = tile.size * scale;
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let plan = pass.plan(node, pixels);
        let at_the_end = pass.whole_steps().is_some_and(|steps| node.steps >= steps);

        let coloured = !matches!(pass.mark, Mark::Ghost | Mark::Wires | Mark::Normals);
        if coloured
            && node.address.len() < pass.painter.letters()
            && !at_the_end
            && pixels > pass.size.min(2.0).max(0.25 * pass.size)
        {
            return onward;
        }
        let between_depths = pass.steps.is_some_and(|steps| steps.fract() > 1e-9) && pass.mark != Mark::Wires;
        if between_depths && plan.at_depth && plan.content == Content::Tiles && plan.tile > 2.0 * pass.size {
            if !at_the_end {
                return onward;
            }
            self.points += copies::morph_tile(pass, node, &mut self.sketch);
            self.deepest = self.deepest.max(node.steps);
            return Flow::Stop;
        }
        let normals = pass.walk.shape.system.domain.tile.is_surface() && pass.mark != Mark::Wires;
        let recipe = Recipe { kind: node.kind, state: node.state, cut: plan.cut, content: plan.content, normals };
        let Some(table) = self.tables.get(recipe).cloned() else { return onward };
        if table.len() > 0 {
            let bleed = plan.content == Content::Tiles && normals && !plan.at_depth;
            self.leaf.evaluate(&table, node.net, pass.walk.shape.rational, bleed);
            // A tile at a set depth has no pieces, however large it is.
            let colour = if at_the_end && pixels > 2.0 {
                pass.painter.colour(node)
            } else {
                pass.painter.colour_at_size(node, pixels)
            };
            self.draw(colour, &table, &plan, scale);
            if coloured {
                self.points += table.len();
                self.deepest = self.deepest.max(node.steps + table.longest);
            }
        }
        Flow::Stop
    }

    fn vertex(&self, index: u32) -> LimitPoint {
        let at = |planes: &crate::ifs::Planes| Vector3::from(planes.get(index as usize)).cast();
        LimitPoint {
            position: at(&self.leaf.positions),
            normal: if self.leaf.normals.len() > 0 { at(&self.leaf.normals) } else { Point::zeros() },
        }
    }

    fn draw(&mut self, colour: Linear, table: &Table, plan: &Plan, scale: f64) {
        let (pass, drawing) = (self.pass, self.pass.drawing);
        let look = &drawing.frame.look;
        let dot = dot_width(drawing.view(), drawing.frame);
        let (form, lift) = match (pass.mark, plan.content) {
            (Mark::Wires, _) => {
                for face in table.polygons() {
                    for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
                        if from < to || table.border()[from as usize] {
                            self.sketch.line(&self.vertex(from).position, &self.vertex(to).position, [0.02; 3]);
                        }
                    }
                }
                return;
            }
            (Mark::Normals, _) => {
                for LimitPoint { position, normal } in
                    (0..table.len() as u32).map(|i| self.vertex(i)).collect::<Vec<_>>()
                {
                    self.sketch.line(
                        &position,
                        &(position + normal * 22.0 * drawing.pen() / scale),
                        palette::cage(look),
                    );
                }
                return;
            }
            // The ghost's flat tiles must stay behind the finer ones of the subset.
            (Mark::Ghost, _) => {
                (Form::Triangles(table.triangles()), if plan.at_depth { 0.0 } else { -0.3 * plan.tile })
            }
            (Mark::Lines { width }, _) => {
                (Form::Lines { ends: table.faces.as_chunks().0, width: (width * drawing.pen()) as f32 }, 0.0)
            }
            (_, Content::Tiles) => (Form::Triangles(table.triangles()), 0.0),
            (_, Content::Points) if plan.at_depth && plan.tile > 2.0 * pass.size => {
                let width = (0.62 * plan.tile).clamp(dot, 12.0 * drawing.pen());
                (Form::Dots { width: width as f32 }, width / 2.0)
            }
            (_, Content::Points) => (Form::Dots { width: dot.max(pass.size) as f32 }, 0.0),
        };
        let by_curvature =
            look.colouring.is_curvature() && matches!(form, Form::Triangles(_)) && pass.finish() != Finish::Ghost;
        if by_curvature {
            self.colour_by_curvature(table);
        }
        let paint = if by_curvature { Paint::Each(&self.colours) } else { Paint::One(colour) };
        let finish = if table.has_normals() { pass.finish() } else { Finish::Flat };
        drawing.canvas.draw(&Batch {
            positions: &self.leaf.positions,
            normals: &self.leaf.normals,
            paint,
            finish,
            form,
            lift: (lift - pass.setback) as f32,
        });
    }

    fn colour_by_curvature(&mut self, table: &Table) {
        let (frame, scale) = (self.pass.drawing.frame, self.pass.walk.placement.scale);
        let mut sums = vec![(0.0, 0.0); table.len()];
        for face in table.polygons() {
            let placed = Curvature::across(
                &face.iter().map(|&vertex| self.vertex(vertex)).collect::<smallvec::SmallVec<[_; 6]>>(),
            );
            let value = Curvature { mean: placed.mean * scale, gaussian: placed.gaussian * scale * scale }
                .shown_by(frame.look.colouring);
            face.iter().for_each(|&vertex| {
                sums[vertex as usize] = (sums[vertex as usize].0 + value, sums[vertex as usize].1 + 1.0)
            });
        }
        self.colours.clear();
        self.colours.extend(
            sums.iter().map(|(sum, count)| palette::of_curvature((sum / count / frame.curvature_range) as f32)),
        );
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.pass.tally.add(self.points, self.deepest);
    }
}

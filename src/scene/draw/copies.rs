//! Draws tile by tile: the copies of a start set, and anything caught between two depths.

use super::leaves::{Mark, Pass, SHARED_SIZE};
use super::sketch::{Pen, Sketch};
use super::usable_radius;
use crate::ifs::{Content, Cut, Flow, Node, Place, Point, Recipe, Tile};
use crate::scene::start::{StartSet, shrink_along};

/// The point at a place of a flat tile.
fn on_flat_tile(tile: Tile, corners: &[Point], at: &Place) -> Option<Point> {
    let along = |from: usize, to: usize| corners[from].lerp(&corners[to], at.x);
    match tile {
        Tile::Segment => Some(along(0, 1)),
        Tile::Triangle => Some(along(0, 1) + (corners[2] - corners[0]) * at.y),
        Tile::Quad => Some(along(0, 1).lerp(&along(3, 2), at.y)),
        Tile::Cloud | Tile::Hexagon | Tile::Flake => None,
    }
}

/// Draws a tile part of the way to its children: they rise from its plane to the attractor, and
/// those that are off shrink away. Returns the number of vertices.
pub fn morph_tile(pass: &Pass, node: &Node, sketch: &mut Sketch) -> usize {
    let (walk, share) = (&pass.walk, pass.fraction(node));
    let (domain, selection) = (&walk.shape.system.domain, &walk.subset.selection);
    let tile_table = |kind, state| {
        walk.subset.table(Recipe {
            kind,
            state,
            cut: Cut::Steps(0),
            content: Content::Tiles,
            normals: domain.tile.is_surface(),
        })
    };
    let mut parent = Vec::new();
    tile_table(node.kind, node.state).exact(node.net, &mut parent);
    let (corners, normals): (Vec<Point>, Vec<Point>) =
        parent.iter().map(|point| (point.position, point.normal)).unzip();
    let (mut net, mut points, mut address, mut count) = (Vec::new(), Vec::new(), node.address.to_vec(), 0);
    for (letter, step) in selection.steps(node.state).iter().enumerate() {
        let scale = match step {
            Some(step) => 1.0 + (step.scale - 1.0) * share,
            None if selection.is_off(node.state, letter) => 1.0 - share,
            None => continue,
        };
        let (kind, state) = (walk.child_net(node, letter, 1.0, &mut net), step.map_or(0, |step| step.to));
        let table = tile_table(kind, state);
        table.exact(&net, &mut points);
        for (point, place) in points.iter_mut().zip(&table.places) {
            let place = domain.pieces[letter].at(place);
            let risen = |corners: &[Point], exact: Point| {
                on_flat_tile(domain.tile, corners, &place).map_or(exact, |flat| flat.lerp(&exact, share))
            };
            point.position = risen(&corners, point.position);
            point.normal = risen(&normals, point.normal).try_normalize(0.0).unwrap_or(point.normal);
        }
        let middle = points.iter().map(|point| point.position).sum::<Point>() / points.len() as f64;
        address.push(letter as u16);
        let colour = crate::colour::mix(
            pass.painter.colour(node),
            pass.painter.colour(&Node { address: &address, ..*node }),
            share as f32,
        );
        address.pop();
        let corner =
            |vertex: &u32| (middle.lerp(&points[*vertex as usize].position, scale), points[*vertex as usize].normal);
        for face in table.polygons() {
            match face {
                [from, to] => sketch.line(&corner(from).0, &corner(to).0, colour),
                _ => sketch.smooth_face(face.iter().map(corner), colour),
            }
        }
        count += points.len();
    }
    count
}

struct Copier<'a> {
    pass: &'a Pass<'a>,
    start: &'a StartSet,
    sketch: Sketch<'a>,
    parent: Vec<Point>,
    child: Vec<Point>,
    net: Vec<crate::ifs::Homogeneous>,
    points: usize,
    deepest: u32,
}

pub fn draw(pass: &Pass, start: &StartSet) {
    let pen = pass.drawing.pen();
    // Points start large enough to find, and shrink as they multiply.
    let crowd = pass.steps.map_or(1e6, |steps| (pass.walk.shape.system.map_count() as f64).powf(steps));
    let pen = Pen { line: 1.5 * pen, dot: pen * (10.0 / crowd.powf(0.15)).max(2.6), lift: 0.0, faces: pass.finish() };
    pass.walk.in_parallel(|| {
        let (parent, child, net) = Default::default();
        let mut copier = Copier {
            pass,
            start,
            sketch: Sketch::new(pass.drawing.canvas, pen),
            parent,
            child,
            net,
            points: 0,
            deepest: 0,
        };
        move |node: &Node| copier.visit(node)
    });
}

impl Copier<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let (pass, walk) = (self.pass, &self.pass.walk);
        let tile = walk.measure(node);
        let seen = pass.drawing.lens.see_ball(&tile.centre, usable_radius(&tile) * self.start.reach);
        let Some(scale) = seen.filter(|_| tile.size.is_finite() && !pass.drawing.canvas.is_done()) else {
            return Flow::Stop;
        };
        let small = tile.size * scale <= pass.size;
        if !small && pass.whole_steps().is_none_or(|steps| node.steps < steps) {
            return if tile.size * scale > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        }
        self.deepest = self.deepest.max(node.steps);
        let domain = &walk.shape.system.domain;
        if small && domain.tile != Tile::Cloud && pass.mark == Mark::Tiles {
            // At this size the copy has converged, and the tile itself leaves no gaps.
            let (corners, colour) = (walk.corners(node.kind, node.net), pass.painter.colour(node));
            let owned = domain
                .tile
                .faces()
                .chunks(domain.tile.face_size())
                .filter(|face| walk.subset.selection.owns_face(node.state, domain.tile, face));
            owned.for_each(|face| self.sketch.element(&corners, face, colour));
            self.points += corners.len();
            return Flow::Stop;
        }
        let shrink = shrink_along(walk.shape, node.root, node.address);
        self.start.copy(walk, node.root, node.kind, node.net, shrink, &mut self.parent);
        let share = if small { 0.0 } else { pass.fraction(node) };
        if share < 1e-9 {
            std::mem::swap(&mut self.parent, &mut self.child);
            self.emit(node.kind, pass.painter.colour(node));
            return Flow::Stop;
        }
        // Between depths each child's copy is on its way from the parent's.
        for (letter, step) in walk.subset.selection.steps(node.state).iter().enumerate() {
            let Some(step) = step else { continue };
            let kind = walk.child_net(node, letter, step.scale, &mut self.net);
            let address = [node.address, &[letter as u16]].concat();
            self.start.copy(
                walk,
                node.root,
                kind,
                &self.net,
                shrink_along(walk.shape, node.root, &address),
                &mut self.child,
            );
            self.child.iter_mut().zip(&self.parent).for_each(|(child, parent)| *child = parent.lerp(child, share));
            let colour = pass.painter.colour(&Node { address: &address, ..*node });
            self.emit(kind, crate::colour::mix(pass.painter.colour(node), colour, share as f32));
        }
        Flow::Stop
    }

    /// Draws the copy in `child`.
    fn emit(&mut self, kind: usize, colour: crate::colour::Linear) {
        let mut bare = true;
        for element in self.start.elements(self.pass.walk.shape, kind) {
            // Along a curve faces flatten to nothing, so their outlines are drawn instead.
            if element.len() > 2 && self.pass.walk.shape.system.domain.tile == Tile::Segment {
                let sides = element.iter().zip(element.iter().cycle().skip(1));
                sides.for_each(|(&from, &to)| self.sketch.element(&self.child, &[from, to], colour));
            } else {
                self.sketch.element(&self.child, element, colour);
            }
            bare = false;
        }
        self.child.iter().filter(|_| bare).for_each(|point| self.sketch.dot(point, colour));
        self.points += self.child.len();
    }
}

impl Drop for Copier<'_> {
    fn drop(&mut self) {
        self.pass.tally.add(self.points, self.deepest);
    }
}

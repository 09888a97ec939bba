//! Draws a tile at a fractional depth, as a morph between itself and its children.

use super::pass::Pass;
use super::primitives::PrimitiveBuffer;
use super::textured::TexturedTiles;
use crate::attractor::ifs::{Content, Cut, Leaf, Letter, Node, StateId, TableSpec, TileShape, Uv};
use crate::base::Point;

/// The point at a uv of a flat tile.
fn on_flat_tile(tile_shape: TileShape, corners: &[Point], at: &Uv) -> Option<Point> {
    let along = |from: usize, to: usize| corners[from].lerp(&corners[to], at.x);
    match tile_shape {
        TileShape::Segment => Some(along(0, 1)),
        TileShape::Triangle => Some(along(0, 1) + (corners[2] - corners[0]) * at.y),
        TileShape::Quad => Some(along(0, 1).lerp(&along(3, 2), at.y)),
        TileShape::Cloud | TileShape::Hexagon | TileShape::Flake => None,
    }
}

/// Draws a tile part of the way to its children: they rise from its plane to the attractor, and
/// those that are off shrink away. Returns the number of vertices.
pub fn morph_tile(pass: &Pass, node: &Node, primitives: &mut PrimitiveBuffer, textured: &mut TexturedTiles) -> usize {
    let (walk, share) = (&pass.walk, pass.fraction(node));
    let (domain, automaton) = (&walk.shape.system.domain, &walk.subset.automaton);
    let parent = walk.single_tile(node, Content::Tiles);
    let (corners, normals): (Vec<Point>, Vec<Point>) =
        parent.iter().map(|point| (point.position, point.normal)).unzip();
    let (mut net, mut points, mut address, mut count) = (Vec::new(), Vec::new(), node.address.to_vec(), 0);
    let (mut leaf, is_surface) = (Leaf::default(), domain.tile_shape.is_surface());
    for (letter, step) in Letter::all(domain.pieces.len()).zip(automaton.steps(node.state)) {
        let scale = match step {
            Some(step) => 1.0 + (step.scale - 1.0) * share,
            None if automaton.is_off(node.state, letter) => 1.0 - share,
            None => continue,
        };
        // No state stands for a tile that is dropped, but at a start every tile is whole.
        let (kind, state) = (walk.child_net(node, letter, 1.0, &mut net), step.map_or(StateId::FIRST, |step| step.to));
        let spec = TableSpec { kind, state, cut: Cut::Steps(0), content: Content::Tiles, normals: is_surface };
        let table = walk.subset.table(spec);
        address.truncate(node.address.len());
        address.push(letter);
        let child = Node { kind, state, steps: node.steps + 1, address: &address, net: &net, ..*node };
        walk.exact(&child, &table, &mut points);
        for (point, uv) in points.iter_mut().zip(&table.uvs) {
            let uv = domain.pieces[letter].at(uv);
            let risen = |corners: &[Point], exact: Point| {
                on_flat_tile(domain.tile_shape, corners, &uv).map_or(exact, |flat| flat.lerp(&exact, share))
            };
            point.position = risen(&corners, point.position);
            point.normal = risen(&normals, point.normal).try_normalize(0.0).unwrap_or(point.normal);
        }
        let middle = points.iter().map(|point| point.position).sum::<Point>() / points.len() as f64;
        points.iter_mut().for_each(|point| point.position = middle.lerp(&point.position, scale));
        count += points.len();
        if let Some(colours) = pass.painter.model_colours(&child) {
            leaf.set(points.iter().copied(), true);
            textured.draw(pass, &colours, &table, &leaf, &[]);
            continue;
        }
        let colour = crate::base::mix(pass.painter.colour(node), pass.painter.colour(&child), share as f32);
        let corner = |vertex: &u32| (points[*vertex as usize].position, points[*vertex as usize].normal);
        for face in table.polygons() {
            match face {
                [from, to] => primitives.line(&corner(from).0, &corner(to).0, colour),
                _ => primitives.smooth_face(face.iter().map(corner), colour),
            }
        }
    }
    count
}

//! Draws a tile that is caught between two depths.

use super::pass::Pass;
use super::primitives::PrimitiveBuffer;
use crate::ifs::{Content, Cut, Letter, Node, Place, Point, StateId, TableSpec, Tile};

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
pub fn morph_tile(pass: &Pass, node: &Node, primitives: &mut PrimitiveBuffer) -> usize {
    let (walk, share) = (&pass.walk, pass.fraction(node));
    let (domain, automaton) = (&walk.shape.system.domain, &walk.subset.automaton);
    let tile_table = |kind, state| {
        walk.subset.table(TableSpec {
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
    for (letter, step) in Letter::all(domain.pieces.len()).zip(automaton.steps(node.state)) {
        let scale = match step {
            Some(step) => 1.0 + (step.scale - 1.0) * share,
            None if automaton.is_off(node.state, letter) => 1.0 - share,
            None => continue,
        };
        // No state stands for a tile that is dropped, but at a start every tile is whole.
        let (kind, state) = (walk.child_net(node, letter, 1.0, &mut net), step.map_or(StateId::FIRST, |step| step.to));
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
        address.push(letter);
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
                [from, to] => primitives.line(&corner(from).0, &corner(to).0, colour),
                _ => primitives.smooth_face(face.iter().map(corner), colour),
            }
        }
        count += points.len();
    }
    count
}

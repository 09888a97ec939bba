//! The modified Butterfly scheme, which keeps its old points. Its boundary rules are those of OpenMesh.
//! Zorin, Schröder and Sweldens, "Interpolating Subdivision for Meshes with Arbitrary Topology".

use super::crease::Terms;
use super::loop_rules::Loop;
use super::mesh_scheme::{FaceShape, MeshScheme, Properties, point_by_point};
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Row, Weights};
use crate::attractor::mesh::{Mesh, PointsOn, Source};
use std::f64::consts::TAU;

pub struct Butterfly;

impl MeshScheme for Butterfly {
    fn properties(&self) -> Properties {
        Properties {
            title: "Butterfly",
            face_shape: FaceShape::Triangle,
            points_on: PointsOn::Vertices,
            parts: 2,
            rings: 2,
            has_creases: false,
            holder_exponent: 2.0,
        }
    }

    fn vertex_weight(&self, _valence: usize) -> f64 {
        1.0
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
        point_by_point(mesh, sources, |source, out| fine_point(mesh, source, changed, out))
    }

    /// Loop's tangent masks apply once an extraordinary vertex alone decides the points on its edges.
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row> {
        let is_alone = fan.iter().all(|&half| is_extraordinary(mesh, half) && !is_extraordinary(mesh, mesh.next(half)));
        if is_alone { Loop.tangent(mesh, fan, wave) } else { None }
    }
}

/// Whether the vertex that a half-edge leaves is extraordinary. One on a boundary counts as regular.
fn is_extraordinary(mesh: &Mesh, half: usize) -> bool {
    !mesh.is_on_boundary(mesh.origin(half)) && mesh.turning_from(half).count() != 6
}

fn fine_point(mesh: &Mesh, source: Source, changed: &VertexWeights, out: &mut Terms) {
    match source {
        // An old vertex stays. With another weight, its ring shares the rest.
        Source::Vertex(vertex) => {
            let spokes = mesh.spokes(vertex);
            let kept = changed.at(&spokes).unwrap_or(1.0);
            out.push((vertex, kept));
            out.extend(spokes.iter().map(|spoke| (spoke.neighbour, (1.0 - kept) / spokes.len() as f64)));
        }
        Source::Edge { half, .. } => {
            let Some(twin) = mesh.twin(half) else { return four_point(mesh, half, out) };
            match [half, twin].map(|side| is_extraordinary(mesh, side)) {
                [false, false] => [half, twin].into_iter().for_each(|side| half_butterfly(mesh, side, out)),
                [true, false] => around_an_end(mesh, half, 1.0, out),
                [false, true] => around_an_end(mesh, twin, 1.0, out),
                [true, true] => [half, twin].into_iter().for_each(|side| around_an_end(mesh, side, 0.5, out)),
            }
        }
        Source::Face(_) | Source::Corner(_) => unreachable!("a triangle split in four has points only on its sides"),
    }
}

/// Adds 1/2 of an end, 1/8 of the opposite vertex, and −1/16 of the wing beyond each of the triangle's other sides.
fn half_butterfly(mesh: &Mesh, half: usize, out: &mut Terms) {
    let opposite = |half: usize| mesh.origin(mesh.previous(half));
    out.extend([(mesh.origin(half), 0.5), (opposite(half), 0.125)]);
    for side in [mesh.next(half), mesh.previous(half)] {
        match mesh.twin(side) {
            Some(twin) => out.push((opposite(twin), -0.0625)),
            // A missing wing completes a parallelogram.
            None => out.extend([(mesh.origin(side), -0.0625), (mesh.target(side), -0.0625), (opposite(side), 0.0625)]),
        }
    }
}

/// Adds 3/4 of the extraordinary vertex that a half-edge leaves, and 1/4 of its ring from that edge on.
fn around_an_end(mesh: &Mesh, half: usize, share: f64, out: &mut Terms) {
    let valence = mesh.turning_from(half).count();
    let of_neighbour = |j: usize| match valence {
        // The paper has no such case. This is the mask of valence 4, folded in two.
        2 => [3.0, -1.0][j] / 8.0,
        3 => [5.0, -1.0, -1.0][j] / 12.0,
        4 => [3.0, 0.0, -1.0, 0.0][j] / 8.0,
        _ => {
            let angle = TAU * j as f64 / valence as f64;
            (0.25 + angle.cos() + 0.5 * (2.0 * angle).cos()) / valence as f64
        }
    };
    out.push((mesh.origin(half), 0.75 * share));
    out.extend(mesh.turning_from(half).enumerate().map(|(j, spoke)| (mesh.target(spoke), share * of_neighbour(j))));
}

/// Adds 9/16 of each end of a boundary edge, and −1/16 of the point beyond each.
fn four_point(mesh: &Mesh, half: usize, out: &mut Terms) {
    let (from, to) = (mesh.origin(half), mesh.target(half));
    let before = mesh.boundary_at(from).map(|[_, arriving]| mesh.origin(arriving));
    let after = mesh.boundary_at(to).map(|[leaving, _]| mesh.target(leaving));
    for (end, other, beyond) in [(from, to, before), (to, from, after)] {
        out.push((end, 0.5625));
        match beyond {
            Some(beyond) if mesh.vertex_sharpness[end as usize] == 0.0 => out.push((beyond, -0.0625)),
            // Past a pinned vertex the boundary is taken to go straight on.
            _ => out.extend([(end, -0.125), (other, 0.0625)]),
        }
    }
}

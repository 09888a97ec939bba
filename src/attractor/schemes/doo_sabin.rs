//! Doo and Sabin, "Behaviour of recursive division surfaces near extraordinary points".
//!
//! Each corner of a face gets a new point, and each of those has a tile around it. So from the second step on, the
//! points of what the paper calls a face are those of the tiles around a vertex. A boundary is Chaikin's curve.

use super::crease::Terms;
use super::mesh_scheme::{FaceShape, MeshScheme, Properties, mean_around, move_factor, point_by_point, wave_on_ring};
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Row, Weights};
use crate::attractor::mesh::{DualPoints, Mesh, PointsOn, Source};
use smallvec::SmallVec;
use std::f64::consts::TAU;

pub struct DooSabin;

impl MeshScheme for DooSabin {
    fn properties(&self) -> Properties {
        Properties {
            title: "Doo-Sabin",
            face_shape: FaceShape::Quad,
            points_on: PointsOn::Faces,
            parts: 2,
            rings: 1,
            has_creases: false,
            holder_exponent: 2.0,
        }
    }

    /// The weight that a new point gives to the corner that it cuts off.
    fn vertex_weight(&self, valence: usize) -> f64 {
        0.25 + 5.0 / (4.0 * valence as f64)
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
        point_by_point(mesh, sources, |source, out| match &mesh.dual {
            None => from_the_cage(mesh, source, changed, out),
            Some(dual) => from_tiles(mesh, dual, source, changed, out),
        })
    }

    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row> {
        Some(wave_on_ring(mesh, fan.iter().map(|&half| mesh.face_of(half) as u32), wave))
    }
}

/// Adds the stencil of the new point at the first of a face's n points: 1/4 of that, and (3 + 2·cos(2πj/n))/(4n) of
/// point j. A changed weight scales that move.
fn cut_corner(face: impl Iterator<Item = u32>, changed: &VertexWeights, out: &mut Terms) {
    let face: SmallVec<[u32; 8]> = face.collect();
    let (n, moved) = (face.len() as f64, move_factor(&DooSabin, face.len(), changed.of(face.len())));
    let weight = |j: usize| match face.len() {
        // The cosine of a right angle is not quite 0.
        4 => [5.0, 3.0, 1.0, 3.0][j] / 16.0,
        _ => (3.0 + 2.0 * (TAU * j as f64 / n).cos()) / (4.0 * n),
    };
    out.push((face[0], 1.0 - 0.75 * moved));
    out.extend(face.iter().enumerate().map(|(j, &point)| (point, moved * weight(j))));
}

/// Adds a stencil of the first step, whose coarse points are the vertices of the cage.
fn from_the_cage(mesh: &Mesh, source: Source, changed: &VertexWeights, out: &mut Terms) {
    match source {
        Source::Corner(half) => {
            let face = mesh.loop_of(half);
            cut_corner((half..face.end).chain(face.start..half).map(|half| mesh.origin(half)), changed, out);
        }
        // A point on a boundary edge takes 3/4 of the nearer end.
        Source::Edge { half, step } => {
            let ends = mesh.control_edge(half);
            out.extend([(ends[step - 1], 0.75), (ends[2 - step], 0.25)]);
        }
        Source::Vertex(pinned) => out.push((pinned, 1.0)),
        Source::Face(_) => unreachable!("its points are on faces"),
    }
}

fn from_tiles(mesh: &Mesh, dual: &DualPoints, source: Source, changed: &VertexWeights, out: &mut Terms) {
    match source {
        Source::Corner(half) if !mesh.is_on_boundary(mesh.origin(half)) => {
            cut_corner(mesh.turning_from(half).map(|half| mesh.face_of(half) as u32), changed, out);
        }
        // At a boundary, average the old point, the boundary's point at the vertex, and the midpoints of the control
        // edges across the two sides. Across a boundary side, its own point stands for that midpoint.
        // On a grid this gives the quadratic B-spline with clamped ends.
        Source::Corner(half) => {
            out.push((mesh.face_of(half) as u32, 0.25));
            mean_around(mesh, dual, mesh.origin(half), 0.25, out);
            for side in [half, mesh.previous(half)] {
                let [own, beyond] = mesh.control_edge(side);
                out.extend([(if mesh.twin(side).is_some() { own } else { beyond }, 0.125), (beyond, 0.125)]);
            }
        }
        // The new point lies half way from the old point of a boundary edge to one of its ends.
        Source::Edge { half, step } => {
            out.push((dual.on_boundary(half), 0.5));
            mean_around(mesh, dual, if step == 1 { mesh.origin(half) } else { mesh.target(half) }, 0.5, out);
        }
        Source::Vertex(pinned) => mean_around(mesh, dual, pinned, 1.0, out),
        Source::Face(_) => unreachable!("its points are on faces"),
    }
}

//! Kobbelt, "√3-Subdivision". Two steps are taken at once, which splits a triangle into nine.

use super::catmull_clark::centroid;
use super::crease::Terms;
use super::loop_rules::Loop;
use super::mesh_scheme::{FaceShape, MeshScheme, Properties};
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Row, Weights};
use crate::attractor::mesh::{Mesh, PointsOn, Source};
use std::f64::consts::TAU;

pub struct Sqrt3;

impl MeshScheme for Sqrt3 {
    fn properties(&self) -> Properties {
        Properties {
            title: "√3",
            face_shape: FaceShape::Triangle,
            points_on: PointsOn::Vertices,
            parts: 3,
            rings: 2,
            has_creases: false,
            holder_exponent: 18f64.log(3.0),
        }
    }

    /// The weight applies in each of the two steps.
    fn vertex_weight(&self, valence: usize) -> f64 {
        1.0 - ring_weight(valence)
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
        double_step(mesh, sources, changed)
    }

    /// The tangent masks are Loop's: both read only the ring, which rotates but keeps its symmetry.
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row> {
        Loop.tangent(mesh, fan, wave)
    }
}

/// A vertex's ring shares (4 − 2·cos(2π/n))/9.
fn ring_weight(valence: usize) -> f64 {
    (4.0 - 2.0 * (TAU / valence as f64).cos()) / 9.0
}

/// Moves a point towards the mean of its ring.
fn relax(own: u32, ring: &[u32], changed: &VertexWeights, out: &mut Terms) {
    let alpha = changed.of(ring.len()).map_or_else(|| ring_weight(ring.len()), |kept| 1.0 - kept);
    out.push((own, 1.0 - alpha));
    out.extend(ring.iter().map(|&neighbour| (neighbour, alpha / ring.len() as f64)));
}

fn double_step(mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
    let vertices = mesh.vertex_count();
    let mut terms = Terms::new();

    // First step: the old vertices relax, except on a boundary, and each face gains its centroid.
    let mut first = Weights::new(vertices);
    for vertex in 0..vertices as u32 {
        if mesh.is_on_boundary(vertex) {
            terms.push((vertex, 1.0));
        } else {
            relax(vertex, &mesh.fan(vertex).map(|half| mesh.target(half)).collect::<Vec<_>>(), changed, &mut terms);
        }
        first.push_row(terms.drain(..));
    }
    for face in 0..mesh.faces.len() {
        centroid(mesh, face, 1.0, &mut terms);
        first.push_row(terms.drain(..));
    }

    // Second step, on the mesh whose old inner edges are flipped to join the centroids.
    let centre = |half: usize| (vertices + mesh.face_of(half)) as u32;
    let mut second = Weights::new(first.row_count());
    for &source in sources {
        match source {
            Source::Vertex(vertex) if mesh.is_on_boundary(vertex) => along_boundary(mesh, vertex, None, &mut terms),
            Source::Vertex(vertex) => {
                relax(vertex, &mesh.fan(vertex).map(centre).collect::<Vec<_>>(), changed, &mut terms)
            }
            Source::Edge { half, step } => {
                let ends = [mesh.origin(half), mesh.target(half)];
                match mesh.twin(half) {
                    Some(twin) => terms.extend([ends[step - 1], centre(half), centre(twin)].map(|i| (i, 1.0 / 3.0))),
                    None => along_boundary(mesh, ends[step - 1], Some(ends[2 - step]), &mut terms),
                }
            }
            Source::Face(face) => {
                let across = mesh.faces.range(face).filter_map(|half| mesh.twin(half)).map(centre);
                let ring: Vec<u32> = mesh.faces.face(face).iter().copied().chain(across).collect();
                relax((vertices + face) as u32, &ring, &VertexWeights::default(), &mut terms);
            }
            Source::Corner(_) => unreachable!("its points are on vertices"),
        }
        second.push_row(terms.drain(..));
    }
    second.after(&first)
}

/// Trisects the boundary as a cubic B-spline: the vertex itself, or the new point towards a neighbour.
fn along_boundary(mesh: &Mesh, vertex: u32, towards: Option<u32>, out: &mut Terms) {
    let spokes = mesh.spokes(vertex);
    let [a, b] = [spokes[0].neighbour, spokes[spokes.len() - 1].neighbour];
    let pinned = mesh.vertex_sharpness[vertex as usize] > 0.0;
    let weights = match towards {
        None if pinned => [(vertex, 27.0), (a, 0.0), (b, 0.0)],
        None => [(vertex, 19.0), (a, 4.0), (b, 4.0)],
        // At a corner the missing neighbour is the reflection of the other one.
        Some(near) if pinned => [(vertex, 18.0), (near, 9.0), (near, 0.0)],
        Some(near) => [(vertex, 16.0), (near, 10.0), (if near == a { b } else { a }, 1.0)],
    };
    out.extend(weights.map(|(index, weight)| (index, weight / 27.0)));
}

//! Catmull and Clark, "Recursively generated B-spline surfaces on arbitrary topological meshes".

use super::crease::{Terms, edge_point, vertex_point};
use super::mesh_scheme::{FaceShape, MeshScheme, Properties, move_factor, point_by_point};
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Row, Weights};
use crate::attractor::mesh::{Mesh, PointsOn, Source};
use std::f64::consts::TAU;

pub struct CatmullClark;

impl MeshScheme for CatmullClark {
    fn properties(&self) -> Properties {
        Properties {
            title: "Catmull-Clark",
            face_shape: FaceShape::Quad,
            points_on: PointsOn::Vertices,
            parts: 2,
            rings: 1,
            has_creases: true,
            holder_exponent: 3.0,
        }
    }

    /// The weight includes the vertex's share in the centroids of the quads around it.
    fn vertex_weight(&self, valence: usize) -> f64 {
        1.0 - 7.0 / (4.0 * valence as f64)
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
        point_by_point(mesh, sources, |source, out| fine_point(mesh, source, changed, out))
    }

    /// Halstead, Kass and DeRose, "Efficient, fair interpolation using Catmull-Clark surfaces".
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row> {
        let (angle, mut row) = (TAU / fan.len() as f64, vec![0.0; mesh.point_count()]);
        let along_edge = 1.0 + angle.cos() + (angle / 2.0).cos() * (2.0 * (9.0 + angle.cos())).sqrt();
        for (i, &half) in fan.iter().enumerate() {
            let (here, next) = (wave(angle * i as f64), wave(angle * (i + 1) as f64));
            row[mesh.target(half) as usize] += along_edge * here;
            row[mesh.target(mesh.next(half)) as usize] += here + next;
        }
        Some(row)
    }
}

/// Adds a face's centroid, scaled by `share`.
pub fn centroid(mesh: &Mesh, face: usize, share: f64, out: &mut Terms) {
    let corners = mesh.faces.face(face);
    out.extend(corners.iter().map(|&corner| (corner, share / corners.len() as f64)));
}

fn fine_point(mesh: &Mesh, source: Source, changed: &VertexWeights, out: &mut Terms) {
    match source {
        Source::Face(face) => centroid(mesh, face, 1.0, out),
        // An edge point is the mean of the two ends and the two centroids.
        Source::Edge { half, .. } => edge_point(mesh, half, out, |twin, share, out| {
            for side in [half, twin] {
                out.push((mesh.origin(side), share / 4.0));
                centroid(mesh, mesh.face_of(side), share / 4.0, out);
            }
        }),
        // A vertex keeps (n − 2)/n and takes 1/n² of each neighbour and centroid. A changed weight scales that move.
        Source::Vertex(vertex) => vertex_point(mesh, vertex, out, |spokes, share, out| {
            let (n, moved) = (spokes.len() as f64, move_factor(&CatmullClark, spokes.len(), changed.at(spokes)));
            out.push((vertex, share * (n - 2.0 * moved) / n));
            out.extend(spokes.iter().map(|spoke| (spoke.neighbour, share * moved / (n * n))));
            mesh.fan(vertex).for_each(|half| centroid(mesh, mesh.face_of(half), share * moved / (n * n), out));
        }),
        Source::Corner(_) => unreachable!("its points are on vertices"),
    }
}

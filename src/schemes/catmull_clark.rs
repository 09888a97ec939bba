//! Catmull and Clark, "Recursively generated B-spline surfaces on arbitrary topological meshes".

use super::crease::{Terms, edge_point, vertex_point};
use super::mesh_scheme::{FaceShape, MeshScheme, point_by_point};
use crate::ifs::Weights;
use crate::mesh::{Mesh, Source};
use std::f64::consts::TAU;

pub struct CatmullClark;

impl MeshScheme for CatmullClark {
    fn title(&self) -> &'static str {
        "Catmull-Clark"
    }

    fn face_shape(&self) -> FaceShape {
        FaceShape::Quad
    }

    fn parts(&self) -> usize {
        2
    }

    fn rings(&self) -> usize {
        1
    }

    fn has_creases(&self) -> bool {
        true
    }

    fn holder_exponent(&self) -> f64 {
        3.0
    }

    fn ring_eigenvalues(&self, valence: usize) -> Vec<f64> {
        let n = valence as f64;
        let of_wave = |periods: usize| {
            let angle = TAU * periods as f64 / n;
            [1.0, -1.0].map(|sign| (5.0 + angle.cos() + sign * discriminant_root(angle)) / 16.0)
        };
        let level = [1.0, -1.0].map(|sign| (3.0 * n - 7.0 + sign * (49.0 - 30.0 * n + 5.0 * n * n).sqrt()) / (8.0 * n));
        (1..valence).flat_map(of_wave).chain(level).chain([1.0]).collect()
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source]) -> Weights {
        point_by_point(mesh, sources, fine_point)
    }

    /// Halstead, Kass and DeRose, "Efficient, fair interpolation using Catmull-Clark surfaces".
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64, row: &mut [f64]) {
        let angle = TAU / fan.len() as f64;
        let along_edge = 1.0 + angle.cos() + discriminant_root(angle);
        for (i, &half) in fan.iter().enumerate() {
            let (here, next) = (wave(angle * i as f64), wave(angle * (i + 1) as f64));
            row[mesh.target(half) as usize] += along_edge * here;
            row[mesh.target(mesh.next(half)) as usize] += here + next;
        }
    }
}

/// The square root in the two eigenvalues of a wave that turns by `angle` from one edge of a ring to the next, and so in
/// their eigenvectors.
fn discriminant_root(angle: f64) -> f64 {
    (angle / 2.0).cos() * (2.0 * (9.0 + angle.cos())).sqrt()
}

/// Adds a face's centroid, scaled by `share`.
pub fn centroid(mesh: &Mesh, face: usize, share: f64, out: &mut Terms) {
    let corners = mesh.faces.face(face);
    out.extend(corners.iter().map(|&corner| (corner, share / corners.len() as f64)));
}

fn fine_point(mesh: &Mesh, source: Source, out: &mut Terms) {
    match source {
        Source::Face(face) => centroid(mesh, face, 1.0, out),
        // The mean of the two ends and the two centroids.
        Source::Edge { half, .. } => edge_point(mesh, half, out, |twin, share, out| {
            for side in [half, twin] {
                out.push((mesh.origin(side), share / 4.0));
                centroid(mesh, mesh.face_of(side), share / 4.0, out);
            }
        }),
        // (n − 2)/n of itself, and 1/n² of each neighbour and each centroid.
        Source::Vertex(vertex) => vertex_point(mesh, vertex, out, |spokes, share, out| {
            let n = spokes.len() as f64;
            out.push((vertex, share * (n - 2.0) / n));
            out.extend(spokes.iter().map(|spoke| (spoke.neighbour, share / (n * n))));
            mesh.fan(vertex).for_each(|half| centroid(mesh, mesh.face_of(half), share / (n * n), out));
        }),
    }
}

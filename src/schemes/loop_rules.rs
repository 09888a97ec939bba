//! Loop, "Smooth Subdivision Surfaces Based on Triangles".

use super::crease::{Terms, edge_point, vertex_point};
use super::mesh_scheme::{FaceShape, MeshScheme, point_by_point};
use crate::ifs::Weights;
use crate::mesh::{Mesh, Source};
use std::f64::consts::TAU;

pub struct Loop;

impl MeshScheme for Loop {
    fn title(&self) -> &'static str {
        "Loop"
    }

    fn face_shape(&self) -> FaceShape {
        FaceShape::Triangle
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
        let of_wave = |periods: usize| 3.0 / 8.0 + (TAU * periods as f64 / valence as f64).cos() / 4.0;
        (1..valence).map(of_wave).chain([1.0, of_wave(1).powi(2)]).collect()
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source]) -> Weights {
        point_by_point(mesh, sources, fine_point)
    }

    /// The ring, weighted by one turn of the wave.
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64, row: &mut [f64]) {
        for (i, &half) in fan.iter().enumerate() {
            row[mesh.target(half) as usize] += wave(TAU * i as f64 / fan.len() as f64);
        }
    }
}

fn fine_point(mesh: &Mesh, source: Source, out: &mut Terms) {
    match source {
        // 3/8 of each end and 1/8 of each opposite vertex.
        Source::Edge { half, .. } => edge_point(mesh, half, out, |twin, share, out| {
            for side in [half, twin] {
                out.extend([(mesh.origin(side), share * 0.375), (mesh.origin(mesh.previous(side)), share * 0.125)]);
            }
        }),
        // The ring shares 5/8 − (3/8 + cos(2π/n)/4)².
        Source::Vertex(vertex) => vertex_point(mesh, vertex, out, |spokes, share, out| {
            let n = spokes.len() as f64;
            let ring = if spokes.len() == 6 { 0.375 } else { 0.625 - (0.375 + (TAU / n).cos() / 4.0).powi(2) };
            out.push((vertex, share * (1.0 - ring)));
            out.extend(spokes.iter().map(|spoke| (spoke.neighbour, share * ring / n)));
        }),
        Source::Face(_) => unreachable!("a triangle split in four has no centre"),
    }
}

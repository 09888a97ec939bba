//! Loop, "Smooth Subdivision Surfaces Based on Triangles".

use super::crease::{Terms, edge_point, vertex_point};
use super::mesh_scheme::{FaceShape, MeshScheme, Properties, point_by_point, wave_on_ring};
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Row, Weights};
use crate::attractor::mesh::{Mesh, PointsOn, Source};
use std::f64::consts::TAU;

pub struct Loop;

impl MeshScheme for Loop {
    fn properties(&self) -> Properties {
        Properties {
            title: "Loop",
            face_shape: FaceShape::Triangle,
            points_on: PointsOn::Vertices,
            parts: 2,
            rings: 1,
            has_creases: true,
            holder_exponent: 3.0,
        }
    }

    fn vertex_weight(&self, valence: usize) -> f64 {
        1.0 - ring_weight(valence)
    }

    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights {
        point_by_point(mesh, sources, |source, out| fine_point(mesh, source, changed, out))
    }

    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row> {
        Some(wave_on_ring(mesh, fan.iter().map(|&half| mesh.target(half)), wave))
    }
}

/// A vertex's ring shares 5/8 − (3/8 + cos(2π/n)/4)².
fn ring_weight(valence: usize) -> f64 {
    if valence == 6 { 0.375 } else { 0.625 - (0.375 + (TAU / valence as f64).cos() / 4.0).powi(2) }
}

fn fine_point(mesh: &Mesh, source: Source, changed: &VertexWeights, out: &mut Terms) {
    match source {
        // An edge point takes 3/8 of each end and 1/8 of each opposite vertex.
        Source::Edge { half, .. } => edge_point(mesh, half, out, |twin, share, out| {
            for side in [half, twin] {
                out.extend([(mesh.origin(side), share * 0.375), (mesh.origin(mesh.previous(side)), share * 0.125)]);
            }
        }),
        // The ring shares evenly what the vertex does not keep.
        Source::Vertex(vertex) => vertex_point(mesh, vertex, out, |spokes, share, out| {
            let ring = changed.at(spokes).map_or_else(|| ring_weight(spokes.len()), |kept| 1.0 - kept);
            out.push((vertex, share * (1.0 - ring)));
            out.extend(spokes.iter().map(|spoke| (spoke.neighbour, share * ring / spokes.len() as f64)));
        }),
        Source::Face(_) | Source::Corner(_) => unreachable!("a triangle split in four has points only on its sides"),
    }
}

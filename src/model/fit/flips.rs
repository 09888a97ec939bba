//! Flips edges to make faces rounder, and valences more regular.

use super::triangulation::{Hinge, Triangulation};
use crate::attractor::mesh::Triangle;
use std::f64::consts::FRAC_PI_3;

/// The number of sweeps over the edges. Later ones would find little to do.
const SWEEPS: usize = 3;
/// A flip must gain this much, or rounding could flip a square's diagonal to and fro.
const LEAST_GAIN: f64 = 1e-6;
/// What a valence one off the ideal costs, beside a face's [`distortion`].
const VALENCE_COST: f64 = 0.15;

/// The distortion of two triangles, which is 0 if they are equilateral and grows without bound as one flattens.
fn distortion(triangles: &[Triangle; 2]) -> f64 {
    triangles.iter().map(|triangle| 1.0 / triangle.roundness().max(1e-12) - 1.0).sum()
}

/// Flips the edges that `gain` favours, unless the surface would turn by more than `turn` radians there.
fn sweep(mesh: &mut Triangulation, turn: f64, gain: impl Fn(&Triangulation, &Hinge) -> f64) {
    let least_cosine = turn.cos();
    let mut edges = mesh.edges();
    for _ in 0..SWEEPS {
        let mut disturbed = Vec::new();
        for edge in edges {
            let Some(hinge) = mesh.hinge(edge) else { continue };
            let [before, after] = [hinge.before(), hinge.after()].map(|faces| faces.map(|face| mesh.triangle(face)));
            if distortion(&before) - distortion(&after) + gain(mesh, &hinge) < LEAST_GAIN || !mesh.can_flip(&hinge) {
                continue;
            }
            // Both pairs have the same vector area, and each new face must lie along it.
            let normal = (before[0].cross() + before[1].cross()).try_normalize(0.0).unwrap_or_default();
            let keeps_area = |pair: &[Triangle; 2]| {
                (pair[0].cross() + pair[1].cross()).dot(&normal) / 2.0
                    >= least_cosine * (pair[0].area() + pair[1].area())
            };
            if keeps_area(&before) && after.iter().all(|triangle| triangle.normal().dot(&normal) >= least_cosine) {
                mesh.flip(&hinge);
                disturbed.extend(hinge.ends.iter().flat_map(|&end| hinge.tips.map(|tip| [end, tip])));
            }
        }
        edges = disturbed;
    }
}

pub fn flip_for_shape(mesh: &mut Triangulation, turn: f64) {
    sweep(mesh, turn, |_, _| 0.0);
}

/// Flips for shape, and also to bring each vertex towards its ideal valence. The next moves then even the faces out.
pub fn flip_for_valence(mesh: &mut Triangulation, turn: f64) {
    let ideal = |vertex: u32| {
        if mesh.vertex(vertex).creases.is_empty() {
            return 6.0;
        }
        let angle = |&face: &u32| {
            let corners = mesh.face(face);
            mesh.triangle(corners).angle(corners.iter().position(|&corner| corner == vertex).unwrap_or(0))
        };
        mesh.vertex(vertex).faces.iter().map(angle).sum::<f64>() / FRAC_PI_3
    };
    let ideals: Vec<f64> = (0..mesh.vertices.len() as u32).map(ideal).collect();
    sweep(mesh, turn, |mesh, hinge| {
        let gain = |vertex: u32, change: f64| {
            let excess = mesh.vertex(vertex).faces.len() as f64 - ideals[vertex as usize];
            excess.powi(2) - (excess + change).powi(2)
        };
        let ([a, b], [c, d]) = (hinge.ends, hinge.tips);
        VALENCE_COST * (gain(a, -1.0) + gain(b, -1.0) + gain(c, 1.0) + gain(d, 1.0))
    });
}

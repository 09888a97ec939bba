//! Splits a model's long edges without changing its shape.

use super::flips::flip_for_shape;
use super::triangulation::{Edge, Triangulation};
use crate::base::{Cancel, Result};

/// No edge stays longer than this share of the cage's, which leaves about eight faces for each one wanted.
const LONGEST: f64 = 0.5;
/// Each round splits the edges within this factor of the longest.
const ROUND: f64 = 0.7;
/// Flips between faces within this many radians of flat keep slivers from multiplying, and do not show.
const FLAT: f64 = 0.02;
/// A model of very many slivers gains no more faces than this.
const MOST_ADDED: usize = 3_000_000;

pub fn refine(mesh: &mut Triangulation, spacing: f64, cancel: &Cancel) -> Result<()> {
    let most = mesh.face_count() + MOST_ADDED;
    let allowed = LONGEST * spacing;
    while mesh.face_count() < most {
        cancel.check()?;
        let mut edges: Vec<(f64, Edge)> = mesh.edges().into_iter().map(|edge| (mesh.length(edge), edge)).collect();
        edges.retain(|&(length, _)| length > allowed);
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(&(longest, _)) = edges.first() else { break };
        for &(_, edge) in edges.iter().take_while(|(length, _)| *length > ROUND * longest) {
            mesh.split(edge);
        }
        flip_for_shape(mesh, FLAT);
    }
    Ok(())
}

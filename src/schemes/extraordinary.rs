//! The vertices of a mesh at which its scheme is not that of the regular grid.

use super::{FaceShape, Scheme};
use crate::mesh::{INFINITELY_SHARP, Mesh};
use serde::Serialize;
use std::collections::BTreeMap;

/// The field names are those of `info --json`.
#[derive(Debug, Clone, Serialize)]
pub struct Valence {
    pub valence: usize,
    pub vertices: usize,
    /// Of one step on such a vertex and its ring, by falling size.
    pub eigenvalues: Vec<f64>,
}

/// Those that follow the smooth rule in the end. The middle of a face that is split into quads is one too.
pub fn valences(mesh: &Mesh, scheme: Scheme) -> Vec<Valence> {
    let smooth_valence = |vertex: u32| {
        let spokes = mesh.spokes(vertex);
        let is_sharp = spokes.iter().any(|spoke| spoke.sharpness >= INFINITELY_SHARP)
            || mesh.vertex_sharpness[vertex as usize] >= INFINITELY_SHARP;
        (!is_sharp && !spokes.is_empty()).then_some(spokes.len())
    };
    let middles = mesh.faces.iter().map(<[u32]>::len).filter(|_| scheme.face_shape() == FaceShape::Quad);
    let mut counts = BTreeMap::new();
    for valence in (0..mesh.vertex_count() as u32).filter_map(smooth_valence).chain(middles) {
        *counts.entry(valence).or_insert(0) += 1;
    }
    counts.remove(&scheme.face_shape().regular_valence());
    let describe = |(valence, vertices)| {
        let mut eigenvalues = scheme.ring_eigenvalues(valence);
        eigenvalues.sort_by(|a, b| b.abs().total_cmp(&a.abs()));
        Valence { valence, vertices, eigenvalues }
    };
    counts.into_iter().map(describe).collect()
}

//! A mesh scheme with the weights that a scene has changed.

use super::Scheme;
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::Weights;
use crate::attractor::mesh::{Mesh, Source};
use std::collections::BTreeMap;

#[derive(Debug, Clone)]
pub struct Rules {
    pub scheme: Scheme,
    pub vertex_weights: VertexWeights,
    /// The factor by which a step shrinks the tiles at a vertex, for each valence whose weight is changed.
    pub(super) contraction: BTreeMap<usize, f64>,
}

impl From<Scheme> for Rules {
    fn from(scheme: Scheme) -> Self {
        Self { scheme, vertex_weights: VertexWeights::default(), contraction: BTreeMap::new() }
    }
}

impl Rules {
    /// Returns the stencil of each of these points of the fine mesh, one to a row.
    pub fn weights(&self, mesh: &Mesh, sources: &[Source]) -> Weights {
        self.scheme.weights(mesh, sources, &self.vertex_weights)
    }
}

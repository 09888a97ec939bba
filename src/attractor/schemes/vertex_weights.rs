//! The weights that vertices keep of themselves, where a scene overrides the rule's own.

use crate::attractor::mesh::{INFINITELY_SHARP, Spoke};
use crate::base::list;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VertexWeight {
    pub valence: usize,
    pub weight: f64,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct VertexWeights(#[serde(deserialize_with = "list")] pub Vec<VertexWeight>);

impl VertexWeights {
    pub fn one(valence: usize, weight: f64) -> Self {
        Self(vec![VertexWeight { valence, weight }])
    }

    /// Returns a copy with another weight at a valence, or with the rule's own if `weight` is `None`.
    pub fn with(&self, valence: usize, weight: Option<f64>) -> Self {
        let others = self.0.iter().copied().filter(|own| own.valence != valence);
        Self(others.chain(weight.map(|weight| VertexWeight { valence, weight })).collect())
    }

    pub fn of(&self, valence: usize) -> Option<f64> {
        self.0.iter().find(|own| own.valence == valence).map(|own| own.weight)
    }

    /// Returns the changed weight of a vertex with these edges. One where a sharp edge ends keeps the rule's own.
    pub fn at(&self, spokes: &[Spoke]) -> Option<f64> {
        let weight = self.of(spokes.len())?;
        spokes.iter().all(|spoke| spoke.sharpness < INFINITELY_SHARP).then_some(weight)
    }
}

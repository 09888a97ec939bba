//! What `info` says of an object beyond its system.

use crate::attractor::hoist::generations::{Generation, LimitEstimate};
use crate::attractor::schemes::Scheme;
use crate::model::fit::Distances;
use serde::Serialize;

/// The facts that only some object types have. The field names are those of `info --json`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct TypeFacts {
    pub scheme: Option<Scheme>,
    pub fit: Option<FitFacts>,
    /// The distances of a fitted surface from its model, or from the model's skin.
    pub fit_distances: Option<Distances>,
    pub entry: Option<String>,
    pub entries: Vec<EntryReport>,
    /// The generations of a hoisted curve, from its base on.
    pub generations: Vec<Generation>,
    pub limit_estimate: Option<LimitEstimate>,
}

/// What a fit was asked for, or chose.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct FitFacts {
    pub faces: usize,
    pub detail: usize,
    pub wrap: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct EntryReport {
    pub name: String,
    pub maps: Option<usize>,
    pub error: Option<String>,
}

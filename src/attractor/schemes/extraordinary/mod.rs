//! The vertices at which a scheme is not that of the regular grid, and whether it is smooth there.
//!
//! A step carries the rings around such a vertex, its [`star`], to smaller ones. The eigenvalues of that matrix are
//! its [`spectrum`]. With the [`characteristic_map`] they decide the [`analysis`].

mod analysis;
mod census;
mod characteristic_map;
mod per_valence;
mod spectrum;
mod star;
#[cfg(test)]
mod tests;
mod weight_ranges;

pub use analysis::VertexAnalysis;
pub use census::ExtraordinaryVertices;
pub use weight_ranges::{checked_rules, offered_weights};
pub use {characteristic_map::CharacteristicMap, spectrum::Spectrum};

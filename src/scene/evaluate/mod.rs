//! From a scene to geometry, in pure stages: structure → subset → figure. The command line and the
//! viewer call the same ones, and each is kept for as long as what it follows from stays the same.

pub mod animations;
mod attractor;
mod common_dimension;
mod common_set;
mod condensation;
mod convergence;
pub mod curvature;
mod endless;
mod evaluator;
mod figure;
mod fixed_points;
mod framing;
mod lighting;
mod linking;
pub mod overrides;
mod snapshot;
mod stages;
pub mod start;
mod structure;
#[cfg(test)]
pub mod tests;
mod zones;

pub use animations::Animation;
pub use attractor::Attractor;
pub use common_set::{CommonSet, SampledSet, SamplingGrain};
pub use evaluator::Evaluator;
pub use figure::{Body, Figure};
pub use lighting::{Ground, Lighting};
pub use overrides::Overrides;
pub use snapshot::Snapshot;
pub use stages::Stages;
pub use start::StartSet;
pub use structure::CachedStructure;

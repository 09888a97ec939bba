//! Builders of systems. Each derives its matrices from a rule; none is typed in from a paper.

pub mod affine;
pub mod bezier_triangle;
mod blossom;
mod butterfly;
mod catalogue;
mod catmull_clark;
mod chaining;
pub mod complex;
mod crease;
pub mod curve;
mod doo_sabin;
pub mod extraordinary;
pub mod generator;
mod hierarchy;
pub mod knots;
pub mod lattice;
mod loop_rules;
pub mod matrices;
mod mesh_scheme;
pub mod multiresolution;
mod registry;
mod rooted_system;
mod rules;
pub mod spline;
mod sqrt3;
mod stripes;
pub mod subdivision;
pub mod takagi;
pub mod tensor;
#[cfg(test)]
pub mod tests;
mod vertex_weights;

pub use mesh_scheme::FaceShape;
pub use registry::Scheme;
pub use rooted_system::RootedSystem;
pub use rules::Rules;
pub use vertex_weights::{VertexWeight, VertexWeights};

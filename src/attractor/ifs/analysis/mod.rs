//! What can be known of an attractor without drawing it: convergence, smoothness and dimension.

mod affinity;
mod boxes;
mod carpet;
pub mod dimension;
pub mod eigenvalues;
pub(super) mod entropy;
mod family;
mod polynomials;
pub mod radius;
pub mod smoothness;

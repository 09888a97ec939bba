//! What a shape is made of: a system of maps on a domain, the roots that it is applied to, and its exact points.

pub(super) mod ball;
pub(super) mod clusters;
pub(super) mod detail;
pub(super) mod domain;
pub(super) mod graph;
pub(super) mod index;
pub mod lift;
mod limit;
pub(super) mod reach;
pub(super) mod roots;
pub(super) mod shape;
pub(super) mod weights;

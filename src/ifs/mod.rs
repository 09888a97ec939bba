//! Systems of maps and their attractors. Nothing here knows a subdivision scheme.
//!
//! A *net* is a list of control points. A *map* is a matrix whose rows sum to 1 and that turns a net
//! into the net of one piece. A [`System`] is a graph of patch *kinds* joined by maps. A [`Shape`]
//! adds *roots*, each a kind and the points it reads. A [`Pattern`] says which words of maps count.
//! A [`Subset`] has one for each *zone* of roots, and keeps the leaf tables for them.

mod affinity;
pub mod analysis;
mod automaton;
mod ball;
mod boxes;
mod carpet;
pub mod chaos;
mod clusters;
pub mod dimension;
mod domain;
mod entropy;
mod exact;
mod family;
mod graph_game;
mod index;
mod kernel;
pub mod language;
mod leaf;
pub mod lift;
mod limit;
mod maps;
mod matcher;
pub mod pattern;
mod polynomials;
pub mod radius;
mod reach;
mod shape;
mod small_table;
pub mod smoothness;
mod system;
mod table;
pub mod uniform;
mod walk;
mod weights;
pub mod weld;

pub use ball::Ball;
pub use domain::{Domain, Overlap, Piece, Place, Tile};
pub use exact::LimitPoint;
pub use index::{ContextId, KindId, Letter, RootId, StateId, ZoneId};
pub use kernel::{Coordinates, instruction_set, vectorised, with_simd};
pub use leaf::Leaf;
pub use maps::MapSet;
pub use pattern::Pattern;
pub use shape::{Bounds, Roots, Seam, Shape, Side};
pub use system::{Kind, Map, Regularity, Scaling, Stripe, System};
pub use table::{Content, Cut, Subset, Table, TableSpec, Tables};
pub use walk::{DEEPEST, Flow, Measure, Node, Placement, Seed, Walk};
pub use weights::Weights;

/// A point or a direction in space.
pub type Point = nalgebra::Vector3<f64>;

/// A control point (w·x, w·y, w·z, w). Only rational shapes have w ≠ 1.
pub type Homogeneous = nalgebra::Vector4<f64>;

/// One weight per point of a net.
pub type Row = Vec<f64>;

/// Divides a homogeneous point by its weight.
pub fn project(point: &Homogeneous) -> Point {
    point.xyz() / point.w
}

/// The combination of a net's points that a row of weights names.
pub fn combine(row: &[f64], net: &[Homogeneous]) -> Homogeneous {
    row.iter().zip(net).fold(Homogeneous::zeros(), |sum, (&weight, point)| sum + point * weight)
}

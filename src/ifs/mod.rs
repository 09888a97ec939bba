//! Systems of maps and their attractors. Nothing here knows a subdivision scheme.
//!
//! A *net* is a list of control points. A *map* is a matrix whose rows sum to 1 and that turns a net
//! into the net of one piece. A [`System`] is a graph of patch *kinds* joined by maps. A [`Shape`]
//! adds *roots*, each a kind and the points it reads. A [`Pattern`] says which words of maps count.
//! A [`Subset`] has one for each *zone* of roots, and keeps the leaf tables for them.

pub mod analysis;
pub mod subset;
pub mod system;
pub mod traverse;

pub use subset::maps::MapSet;
pub use subset::pattern::Pattern;
pub use system::ball::Ball;
pub use system::detail::{DetailLevel, DetailLevels};
pub use system::domain::{Domain, Overlap, Piece, Place, Tile, place_key};
pub use system::graph::{AdjacentSpans, Kind, Map, Regularity, Scaling, Stripe, System};
pub use system::index::{ContextId, KindId, Letter, RootId, StateId, ZoneId};
pub use system::reach::SAMPLED_MARGIN;
pub use system::roots::{Roots, Seam, Side};
pub use system::shape::{Bounds, PeriodicAddress, Shape};
pub use system::weights::Weights;
pub use traverse::condensation::Condensation;
pub use traverse::kernel::{Coordinates, instruction_set, vectorised, with_simd};
pub use traverse::leaf::Leaf;
pub use traverse::table::{Content, Cut, Subset, Table, TableSpec, Tables};
pub use traverse::walk::{DEEPEST, Flow, Measure, Node, Placement, Seed, Walk};

/// A point or a direction in space.
pub type Point = nalgebra::Vector3<f64>;

/// A control point (w·x, w·y, w·z, w). Only rational shapes have w ≠ 1.
pub type Homogeneous = nalgebra::Vector4<f64>;

/// One weight per point of a net.
pub type Row = Vec<f64>;

/// A point of an attractor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LimitPoint {
    pub position: Point,
    /// A unit vector on surfaces if normals were asked for, and zero otherwise.
    pub normal: Point,
}

/// Divides a homogeneous point by its weight.
pub fn project(point: &Homogeneous) -> Point {
    point.xyz() / point.w
}

/// The combination of a net's points that a row of weights names.
pub fn combine(row: &[f64], net: &[Homogeneous]) -> Homogeneous {
    row.iter().zip(net).fold(Homogeneous::zeros(), |sum, (&weight, point)| sum + point * weight)
}

//! Systems of maps and their attractors. Nothing here knows a subdivision scheme.
//!
//! A *net* is a list of control points. A *map* is a matrix whose rows sum to 1 and that turns a net
//! into the net of one piece. A [`System`] is a graph of patch *kinds* joined by maps. A [`Shape`]
//! adds *roots*, each a kind and the points it reads. A [`Pattern`] says which words of maps count.
//! A [`Subset`] has one for each *zone* of roots, and keeps the stencil tables of its leaves.
//!
//! Roots with the same pattern form a zone: their faces are in the same region, and a sweep has come equally far on
//! them. The automaton has a start state for each zone, and the shape lists which zone each root is in. Brushing a
//! region changes only that list, so the tables and coverage maps are kept, and their number does not grow with the
//! mesh.

pub mod analysis;
mod numbering;
mod span;
pub mod subset;
pub mod system;
pub mod traverse;

use crate::base::Point;

pub use analysis::dimension::Dimension;
pub use subset::maps::MapSet;
pub use subset::pattern::{MapNumbers, Pattern};
pub use system::ball::Ball;
pub use system::clusters::{Cluster, SplitRoots};
pub use system::detail::{DetailLevel, DetailLevels};
pub use system::domain::{Domain, Overlap, Piece, TileShape, Uv, uv_key};
pub use system::graph::{AdjacentSpans, Kind, Map, Regularity, Scaling, Stripe, System};
pub use system::index::{ContextId, KindId, Letter, RootId, StateId, ZoneId};
pub use system::reach::SAMPLED_MARGIN;
pub use system::roots::{Roots, Seam, Side};
pub use system::shape::{PeriodicAddress, Shape, ShapeBase};
pub use system::weights::Weights;
pub use traverse::chaos::ChaosGame;
pub use traverse::condensation::Condensation;
pub use traverse::frame::CameraRelativeFrame;
pub use traverse::kernel::Coordinates;
pub use traverse::leaf::{DEGENERATE_TANGENTS, Leaf};
pub use traverse::measure::Measure;
pub use traverse::node::{Node, Seed};
pub use traverse::subset::Subset;
pub use traverse::table::StencilTable;
pub use traverse::table_cache::TableCache;
pub use traverse::table_spec::{Content, Cut, TableSpec};
pub use traverse::uniform::Level;
pub use traverse::walk::{DEEPEST, Flow, Visitor, Walk};
pub use traverse::weld::Welder;

/// A control point (w·x, w·y, w·z, w). Only rational shapes have w ≠ 1.
pub type Homogeneous = nalgebra::Vector4<f64>;

/// A stencil: one weight for each point of a net.
pub type Row = Vec<f64>;

/// A point of an attractor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LimitPoint {
    pub position: Point,
    /// The unit normal, on a surface whose normals were asked for. It is zero otherwise.
    pub normal: Point,
}

/// Divides a homogeneous point by its weight.
pub fn project(point: &Homogeneous) -> Point {
    point.xyz() / point.w
}

/// Applies a stencil to a net.
pub fn combine(row: &[f64], net: &[Homogeneous]) -> Homogeneous {
    row.iter().zip(net).fold(Homogeneous::zeros(), |sum, (&weight, point)| sum + point * weight)
}

//! Control meshes: their topology, its repair, and its refinement.

mod bvh;
mod dual;
mod hard_surface;
mod neighbourhood;
mod polygons;
pub mod quadric;
mod quads;
mod repair;
mod repaired;
mod shells;
mod split;
mod t_junctions;
mod tags;
#[cfg(test)]
pub mod tests;
mod topology;
mod touching;
pub mod triangle;
mod triangulate;
mod two_sided;
mod union_find;
mod weld;

pub use bvh::Bvh;
pub use dual::DualPoints;
pub use hard_surface::{COPLANAR, MACHINED_SHARE, USUAL_CREASE_ANGLE, is_hard_surface};
pub use neighbourhood::Neighbourhood;
pub use polygons::{Polygons, undirected};
pub use repair::repair;
pub use repaired::Repaired;
pub use split::{PointsOn, Source, Splitter};
pub use tags::{Boundary, Corner, Crease, Tags};
pub use topology::{INFINITELY_SHARP, Mesh, Spoke};
pub use triangle::Triangle;
pub use triangulate::vector_area;
pub use union_find::UnionFind;
pub use weld::first_at_same_place;

//! Control meshes: their topology, its repair, and its refinement.

mod box_tree;
mod groups;
mod neighbourhood;
mod polygons;
mod quads;
mod repair;
mod shells;
mod split;
mod t_junctions;
mod tags;
#[cfg(test)]
pub mod tests;
mod topology;
mod touching;
mod triangulate;
mod two_sided;
mod weld;

pub use box_tree::BoxTree;
pub use groups::Groups;
pub use neighbourhood::Neighbourhood;
pub use polygons::{Polygons, undirected};
pub use repair::{Repaired, repair};
pub use split::{Source, Splitter};
pub use tags::{Boundary, Corner, Crease, Tags};
pub use topology::{INFINITELY_SHARP, Mesh, Spoke};
pub use triangulate::vector_area;

//! Control meshes: their topology, its repair, and its refinement. Positions play almost no part.

mod neighbourhood;
mod polygons;
mod repair;
mod split;
mod topology;
mod triangulate;

pub use neighbourhood::Neighbourhood;
pub use polygons::Polygons;
pub use repair::{Boundary, Corner, Crease, Repaired, Tags, repair};
pub use split::{Source, Splitter};
pub use topology::{INFINITELY_SHARP, Mesh, Spoke};

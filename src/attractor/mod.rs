//! The mathematics: systems of maps, the meshes and schemes that give them, and operators on them. It knows no file.

pub mod ifs;

pub mod mesh;

pub mod schemes;

pub mod hoist;
pub mod intersect;

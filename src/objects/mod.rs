//! The objects of a scene. Each object type is one file in [`kinds`], which implements [`ObjectKind`].

mod affine_maps;
mod basis;
#[cfg(feature = "viewer")]
mod editable;
mod geometry;
mod kind;
pub mod kinds;
mod moves;
mod object;
mod parameter;
mod path;
mod patterns;
mod region;
mod registry;
#[cfg(feature = "viewer")]
pub mod triangles;
mod unused;
pub mod values;

#[cfg(feature = "viewer")]
pub use basis::{Basis, USUAL_DEGREE};
#[cfg(feature = "viewer")]
pub use editable::insert_after;
pub use geometry::Geometry;
#[cfg(feature = "viewer")]
pub use kind::ObjectKind;
pub use kind::{Body, KindFacts, MeshFacts, Plan};
pub use object::{Object, Start};
#[cfg(feature = "viewer")]
pub use parameter::{Reading, WEIGHT, weight_name};
pub use path::{Path, SeenDisc};
pub use region::{Region, Scope};
#[cfg(feature = "viewer")]
pub(crate) use registry::with_kinds;
pub use unused::{UnusedKey, unused};

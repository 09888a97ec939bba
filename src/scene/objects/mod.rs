//! The objects of a scene. Each object type is one file in [`types`], which implements [`ObjectType`].

mod affine_maps;
mod basis;
mod editable;
mod geometry;
mod moves;
mod object;
mod object_type;
mod parameter;
mod path;
mod patterns;
mod region;
mod registry;
pub mod triangles;
pub mod types;
mod unused;
pub mod values;

pub use basis::{Basis, DEFAULT_DEGREE};
pub use editable::insert_after;
pub use geometry::Geometry;
pub use object::{Object, Start};
pub use object_type::ObjectType;
pub use object_type::{MeshFacts, Representation, Structure, TypeFacts};
pub use parameter::{ParameterValue, WEIGHT, weight_name};
pub use path::{Path, VisibleDisc};
pub use region::{Region, Scope};
pub(crate) use registry::with_object_types;
pub use unused::{UnusedKey, unused};

//! The objects of a scene. Each object type is one file in [`types`], which implements [`ObjectType`].

mod affine_maps;
mod basis;
mod data_file;
mod editable;
mod facts;
mod geometry;
mod moves;
mod object;
mod object_type;
mod parameter;
mod path;
mod patterns;
mod region;
mod registry;
mod start;
mod structure;
pub mod triangles;
pub mod types;
mod unused;
pub mod values;
mod written;

pub use basis::{Basis, DEFAULT_DEGREE};
pub use editable::insert_after;
pub use facts::TypeFacts;
pub use geometry::Geometry;
pub use object::Object;
pub use object_type::ObjectType;
pub use parameter::{ParameterValue, SliderLocation, WEIGHT, weight_name};
pub use path::{Path, VisibleDisc};
pub use region::{Region, Scope};
pub(crate) use registry::with_object_types;
pub use start::{Start, StartChoice, StartMesh, StartVertices};
pub use structure::{MeshFacts, Representation, Structure};
pub use unused::unused;

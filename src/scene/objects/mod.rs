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
pub mod values;
mod written;

pub use basis::{Basis, DEFAULT_DEGREE, TENSION};
pub use data_file::FromDataFile;
pub use editable::{Editable, insert_after};
pub use facts::{EntryReport, FitFacts, TypeFacts};
pub use geometry::Geometry;
pub use moves::{Moved, with_moves};
pub use object::Object;
pub use object_type::ObjectType;
use object_type::listed_points;
pub use parameter::{Parameter, ParameterValue, SPLIT, Slider, SliderLocation, WEIGHT, weight_name};
pub use path::{Path, VisibleDisc};
pub use region::{Region, Scope};
pub(crate) use registry::with_object_types;
pub use start::{Start, StartChoice, StartMesh};
pub use structure::{MeshFacts, Representation, Structure, chain};
pub use values::{Loaded, OnByDefault, Position, Shared};

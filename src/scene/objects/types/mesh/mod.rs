//! The keys of a mesh object: a control cage, or a model with the cage that was fitted to it.

mod cage;
mod control;
mod creases;
mod file;
mod fitting;
mod former;
mod object_type;
mod structure;
pub mod vertex_weights;

pub use cage::{Faces, FittedCage};
pub use former::FormerCage;

use crate::attractor::mesh::{Boundary, Corner, Crease, Polygons};
use crate::attractor::schemes::{Scheme, VertexWeights};
use crate::base::{Error, Point, list};
use crate::model::io::read::MeshFile;
use crate::model::texturing::ModelColours;
use crate::scene::objects::values::{Loaded, OnByDefault, Shared, is_default, points};
use crate::scene::objects::{Moved, Slider};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

pub const CREASE_ANGLE_NAME: &str = "crease angle";
const CREASE_ANGLE: Slider =
    Slider::new(0.0..=180.0, "Edges whose faces turn by more than this many degrees become sharp");

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MeshObject {
    pub file: Option<PathBuf>,
    /// Whether the file is read as other programs show it: posed, and in its units.
    #[serde(skip_serializing_if = "is_default")]
    pub as_shown: OnByDefault,
    /// Whether what its materials cut out or make clear is taken away, if it is read as shown.
    #[serde(skip_serializing_if = "is_default")]
    pub alpha: OnByDefault,
    pub scheme: Option<Scheme>,
    #[serde(skip_serializing_if = "is_default")]
    pub vertex_weights: VertexWeights,
    pub boundary: Option<Boundary>,
    pub crease_angle: Option<f64>,
    /// Whether a machined part from a file gets the usual crease angle if it has none.
    #[serde(skip_serializing_if = "is_default")]
    pub auto_crease: OnByDefault,
    /// Whether the repairs that go by positions are made, such as welding seams.
    #[serde(skip_serializing_if = "is_default")]
    pub tidy: OnByDefault,
    #[serde(skip_serializing_if = "is_default")]
    pub quads: bool,
    pub fit: Option<Faces>,
    /// If `detail` and `wrap` are left out they are off, or are chosen together with the number of faces.
    pub detail: Option<usize>,
    pub wrap: Option<bool>,
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub faces: Arc<Polygons>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub creases: Vec<Crease>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub corners: Vec<Corner>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub holes: Vec<u32>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub moved: Vec<Moved>,
    /// The colours of the faces that are given here.
    pub colours: Option<Shared<ModelColours>>,
    pub cage: Option<FittedCage>,
    #[serde(skip)]
    pub loaded: Option<Loaded<MeshFile>>,
    /// Why a file that is there could not be read, if the cage stands in for it.
    #[serde(skip)]
    pub model_fault: Option<Error>,
    /// While it waits for a new cage, this is the one whose faces and points the scene names.
    #[serde(skip)]
    pub former: Option<Shared<FormerCage>>,
}

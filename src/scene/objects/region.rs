//! Faces with maps of their own.

use crate::attractor::ifs::MapNumbers;
use crate::base::list;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// Faces of the input, counted from 0. Of several regions that name a face, the last has it.
    #[serde(deserialize_with = "list")]
    pub faces: Arc<Vec<u32>>,
    #[serde(default, deserialize_with = "list")]
    pub off: MapNumbers,
    /// If `never` or `off_by_level` is left out, the object's applies.
    pub never: Option<Vec<MapNumbers>>,
    pub off_by_level: Option<Vec<MapNumbers>>,
}

/// The faces that one pattern of an object is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Scope {
    /// All faces that are in no region.
    #[default]
    Rest,
    /// The faces of the region with this index.
    Region(usize),
}

//! Faces with maps of their own.

use crate::ifs::subset::pattern::MapNumbers;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// Those of the input, counted from 0. Of several regions that name one, the last has it.
    pub faces: Arc<Vec<u32>>,
    #[serde(default)]
    pub off: MapNumbers,
    /// Left out, these two are the object's.
    pub never: Option<Vec<MapNumbers>>,
    pub off_by_level: Option<Vec<MapNumbers>>,
}

/// The faces that one pattern of an object is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Scope {
    /// All that are in no region.
    #[default]
    Rest,
    /// By its index.
    Region(usize),
}

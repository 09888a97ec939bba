//! The points common to two other objects.
//!
//! Posing a scene gives an intersection copies of its operands. So it changes whenever they do, and no stage and no
//! entity has to know of another object.

use crate::base::{Point, Result};
use crate::scene::objects::{Editable, ObjectType, Representation, Structure};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Intersection {
    /// The numbers of its operands, counted from 1.
    pub of: [usize; 2],
}

/// An intersection is shaped by its operands' control points, and has none of its own.
impl ObjectType for Intersection {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(Vec::new())
    }

    fn place_points(&mut self, _: Vec<Point>) -> Result<()> {
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        Ok(Structure::new(Representation::Derived, []))
    }
}

impl Editable for Intersection {}

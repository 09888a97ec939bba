//! An affine system with control points.

use crate::attractor::schemes::affine::AffineMap;
use crate::attractor::schemes::matrices::with_control_points;
use crate::base::{Point, Result, ensure};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{Editable, ObjectType, Structure, affine_maps};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controlled {
    #[serde(with = "affine_maps")]
    pub maps: Vec<AffineMap>,
    #[serde(with = "points")]
    pub rest: Vec<Point>,
    /// Without control points the system is at rest.
    #[serde(default, with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
}

impl ObjectType for Controlled {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(if self.points.is_empty() { self.rest.clone() } else { self.points.clone() })
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        self.points = points;
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        let count = self.control_points()?.len();
        ensure!(count == self.rest.len(), "there are {count} points for {} rest points", self.rest.len());
        with_control_points(&self.maps, &self.rest).map(Structure::of_net)
    }

    fn forget_positions(&mut self) {
        if self.points.len() == self.rest.len() {
            self.points.clear();
        }
    }
}

impl Editable for Controlled {}

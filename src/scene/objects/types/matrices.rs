//! A system typed as subdivision matrices.

use crate::attractor::ifs::Row;
use crate::attractor::schemes::matrices::from_matrices;
use crate::base::{Point, Result};
use crate::scene::objects::values::{divided, points};
use crate::scene::objects::{Editable, ObjectType, Structure, listed_points};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Matrices {
    pub divisor: Option<f64>,
    pub maps: Vec<Vec<Row>>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

impl ObjectType for Matrices {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let matrix = |rows: &Vec<Row>| rows.iter().map(|row| divided(row, self.divisor)).collect();
        from_matrices(&self.maps.iter().map(matrix).collect::<Vec<_>>(), self.points.len()).map(Structure::of_net)
    }

    fn forget_positions(&mut self) {
        self.points.fill(Point::zeros());
    }
}

impl Editable for Matrices {}

//! A tensor-product patch.

use crate::error::{Result, ensure};
use crate::ifs::Point;
use crate::objects::basis::{Basis, TENSION};
use crate::objects::kind::{ObjectKind, Plan};
use crate::objects::parameter::Parameter;
use crate::objects::values::{is_default, points};
use crate::schemes::tensor;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Patch {
    pub basis: Basis,
    pub degree: Option<[usize; 2]>,
    pub split: Option<[usize; 2]>,
    pub tension: Option<f64>,
    /// Columns and rows of control points.
    pub size: [usize; 2],
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub weights: Vec<f64>,
}

impl ObjectKind for Patch {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(self.points.clone())
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        self.points = points;
        Ok(())
    }

    fn plan(&self) -> Result<Plan> {
        let [columns, rows] = self.size;
        let count = self.points.len();
        ensure!(
            columns.checked_mul(rows) == Some(count),
            "a size of {columns}×{rows} does not match the {count} points"
        );
        ensure!(self.basis != Basis::Mask, "a surface from a mask is a lattice, not a patch");
        ensure!(self.tension.is_none_or(|w| TENSION.range.contains(&w)), "a patch's tension must be 0 to 0.25");
        let rules = [0, 1].map(|i| self.basis.rule(self.degree.map(|degree| degree[i]), self.tension, &[]));
        tensor::patch(rules, self.size, self.split.unwrap_or([2, 2])).map(Plan::of_net)
    }

    fn forget_positions(&mut self) {
        self.points.fill(Point::zeros());
        self.weights.clear();
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn stands_on_xy_plane(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        self.basis.tension(&mut self.tension).into_iter().chain(Parameter::weights(&mut self.weights)).collect()
    }
}

#[cfg(feature = "viewer")]
impl crate::objects::editable::Editable for Patch {
    fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.weights)
    }

    fn can_be_rational(&self) -> bool {
        true
    }
}

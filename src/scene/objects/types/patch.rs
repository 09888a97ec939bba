//! A tensor-product patch.

use crate::attractor::schemes::knots::BezierExtraction;
use crate::attractor::schemes::tensor;
use crate::base::{Point, Result, Warning, ensure, list};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{Basis, Editable, ObjectType, Parameter, Structure, TENSION, listed_points};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Patch {
    pub basis: Basis,
    pub degree: Option<[usize; 2]>,
    pub split: Option<[usize; 2]>,
    pub tension: Option<f64>,
    /// The knots along a row, and those across the rows.
    pub knots: Option<[Vec<f64>; 2]>,
    /// The numbers of columns and rows of control points.
    pub size: [usize; 2],
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub weights: Vec<f64>,
}

impl Patch {
    /// Makes a square that cuts a box in two, across the diagonal of a cube.
    pub fn plane_through(bounds: crate::base::Bounds) -> Self {
        let [across, up] = [Point::new(1.0, -1.0, 0.0), Point::new(-1.0, -1.0, 2.0)]
            .map(|side| side.normalize() * bounds.diagonal() / 2.0);
        let points = [-across - up, across - up, up - across, across + up].map(|corner| bounds.centre() + corner);
        Self { basis: Basis::Bezier, size: [2, 2], points: points.into(), ..Self::default() }
    }
}

impl ObjectType for Patch {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let [columns, rows] = self.size;
        let count = self.points.len();
        ensure!(
            columns.checked_mul(rows) == Some(count),
            ["size"],
            "a size of {columns}×{rows} does not match the {count} points"
        );
        ensure!(self.basis != Basis::Mask, ["basis"], "a surface from a mask is a lattice, not a patch");
        ensure!(
            self.tension.is_none_or(|w| TENSION.range.contains(&w)),
            ["tension"],
            "a patch's tension must be 0 to 0.25"
        );
        let (degree, split) = (|i: usize| self.degree.map(|degree| degree[i]), self.split.unwrap_or([2, 2]));
        if let Some(knots) = &self.knots {
            self.basis.check_knots()?;
            let [u, v] = [0, 1].map(|i| BezierExtraction::new(&knots[i], self.size[i], degree(i)));
            return Ok(Structure::of_maps(tensor::on_knots([u?, v?], split)?, tensor::grid_wires(self.size)));
        }
        tensor::patch([0, 1].map(|i| self.basis.rule(degree(i), self.tension, &[])), self.size, split)
            .map(Structure::of_net)
    }

    fn net_description(&self) -> Option<&'static str> {
        self.knots.as_ref().map(|_| "the Bézier points of a span")
    }

    fn unused_keys(&self) -> Vec<Warning> {
        let is_other = self.degree.is_some_and(|degree| degree != self.size.map(|points| points.saturating_sub(1)));
        let own = Warning::of_ignored([(
            self.basis == Basis::Bezier && is_other,
            "degree",
            "that of a Bézier patch follows from its size",
        )]);
        [self.basis.unused_keys(self.degree.is_some(), self.tension), own].concat()
    }

    fn forget_positions(&mut self) {
        self.points.fill(Point::zeros());
        self.weights.clear();
    }

    fn point_weights(&self) -> Option<&[f64]> {
        Some(&self.weights)
    }

    fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.weights)
    }

    fn stands_on_xy_plane(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        self.basis.tension(&mut self.tension).into_iter().chain(Parameter::weights(&mut self.weights)).collect()
    }
}

impl Editable for Patch {}

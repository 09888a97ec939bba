//! A Bézier triangle.

use crate::attractor::schemes::bezier_triangle::{self, point_count};
use crate::base::{Point, Result, bail, ensure, limits, list};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{Editable, ObjectType, Structure, listed_points};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BezierTriangle {
    /// If the degree is left out, it follows from the number of points.
    pub degree: Option<usize>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub weights: Vec<f64>,
}

impl BezierTriangle {
    pub fn degree(&self) -> Result<usize> {
        let count = self.points.len();
        let Some(degree) = self.degree.or_else(|| (1..count).find(|&degree| point_count(degree) == count)) else {
            bail!(["points"], "a triangle has 3, 6, 10, 15, … points, not {count}")
        };
        ensure!(degree >= 1, ["degree"], "the degree must be at least 1");
        limits::DEGREE.check(degree)?;
        let needed = point_count(degree);
        ensure!(count == needed, ["points"], "a triangle of degree {degree} needs {needed} points, not {count}");
        Ok(degree)
    }

    /// Returns the same surface at the next degree.
    pub fn elevated(&self) -> Result<Self> {
        let degree = self.degree()?;
        limits::DEGREE.check(degree + 1)?;
        let weighted = |(index, point): (usize, &Point)| point.push(1.0) * self.weights.get(index).map_or(1.0, |w| *w);
        let net = Vec::from_iter(self.points.iter().enumerate().map(weighted));
        let net = bezier_triangle::degree_elevation(degree).apply(&net);
        Ok(Self {
            degree: self.degree.map(|degree| degree + 1),
            points: net.iter().map(crate::attractor::ifs::project).collect(),
            weights: if self.weights.is_empty() { Vec::new() } else { net.iter().map(|point| point.w).collect() },
        })
    }
}

impl ObjectType for BezierTriangle {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        bezier_triangle::triangle(self.degree()?).map(Structure::of_net)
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
}

impl Editable for BezierTriangle {}

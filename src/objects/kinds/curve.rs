//! A spline or subdivision curve, or a union of several under the same maps.

use crate::error::{Result, ensure};
use crate::ifs::Point;
use crate::limits;
use crate::objects::basis::Basis;
#[cfg(feature = "viewer")]
use crate::objects::editable::{Editable, insert_after};
use crate::objects::kind::{Body, ObjectKind, Plan, chain};
use crate::objects::parameter::{Parameter, SPLIT};
use crate::objects::values::{divided, is_default, points};
use crate::schemes::curve::{CurveOptions, curves};
use crate::schemes::spline::even_cuts;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curve {
    pub basis: Basis,
    pub degree: Option<usize>,
    pub arity: Option<usize>,
    /// Where a Bézier curve is split, in place of an even split.
    #[serde(skip_serializing_if = "is_default")]
    pub u: Vec<f64>,
    pub tension: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub mask: Vec<f64>,
    pub divisor: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub closed: bool,
    /// How many of the points each curve of a union takes.
    #[serde(skip_serializing_if = "is_default")]
    pub pieces: Vec<usize>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub weights: Vec<f64>,
}

impl Curve {
    /// The points of each curve of the union.
    fn ranges(&self) -> Vec<Range<usize>> {
        let pieces = if self.pieces.is_empty() { &[self.points.len()] } else { &self.pieces[..] };
        let range = |start: &mut usize, &count: &usize| {
            Some(*start..start.saturating_add(count)).inspect(|range| *start = range.end)
        };
        pieces.iter().scan(0, range).collect()
    }

    /// For a chain of Bézier spans, their degree.
    fn chain_degree(&self) -> Option<usize> {
        self.degree.filter(|_| self.basis == Basis::Bezier)
    }
}

impl ObjectKind for Curve {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(self.points.clone())
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        self.points = points;
        Ok(())
    }

    fn plan(&self) -> Result<Plan> {
        let ranges = self.ranges();
        let taken = ranges.last().map_or(0, |range| range.end);
        ensure!(taken == self.points.len(), "the pieces take {taken} points, but there are {}", self.points.len());
        ensure!(
            self.u.is_empty() || self.basis == Basis::Bezier,
            "only a Bézier curve can be split at u: give an arity instead"
        );
        ensure!(self.mask.is_empty() != (self.basis == Basis::Mask), "a mask and basis = \"mask\" go together");
        limits::NET.check(self.mask.len())?;
        let cuts = if self.u.is_empty() { even_cuts(self.arity.unwrap_or(2))? } else { self.u.clone() };
        let mask = divided(&self.mask, self.divisor);
        let rule = self.basis.rule(self.degree, self.tension, &mask);
        let options = CurveOptions { rule, cuts: &cuts, closed: self.closed, chain_degree: self.chain_degree() };
        let blueprint = curves(&ranges, &options)?;
        let closing = |range: &Range<usize>| self.closed.then_some([range.end as u32 - 1, range.start as u32]);
        Ok(Plan::new(Body::Maps(blueprint), ranges.iter().flat_map(|range| chain(range.clone()).chain(closing(range)))))
    }

    fn forget_positions(&mut self) {
        self.points.fill(Point::zeros());
        self.weights.clear();
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        let is_halved = self.basis == Basis::Bezier && self.u.is_empty() && self.arity.unwrap_or(2) == 2;
        let mut all = if is_halved {
            vec![Parameter::new("u", 0.5, SPLIT, |new| self.u = vec![new])]
        } else {
            Parameter::each("u", &mut self.u, SPLIT)
        };
        all.extend(self.basis.tension(&mut self.tension));
        all.extend(Parameter::weights(&mut self.weights));
        all
    }
}

/// A chain of Bézier spans gains and loses a whole span at a time.
#[cfg(feature = "viewer")]
impl Editable for Curve {
    fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.weights)
    }

    fn can_be_rational(&self) -> bool {
        true
    }

    fn can_change_point_count(&self) -> bool {
        true
    }

    fn insert_point(&mut self, index: usize) {
        for at in index..index + self.chain_degree().unwrap_or(1) {
            let ranges = self.ranges();
            let Some(piece) = ranges.iter().position(|range| range.contains(&at)) else { return };
            insert_after(&mut self.points, at, ranges[piece].end == at + 1);
            if let Some(count) = self.pieces.get_mut(piece) {
                *count += 1;
            }
            if !self.weights.is_empty() {
                self.weights.insert(at + 1, 1.0);
            }
        }
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        let ranges = self.ranges();
        let Some(piece) = ranges.iter().position(|range| range.contains(&index)) else { return Ok(()) };
        let count = self.chain_degree().unwrap_or(1).min(ranges[piece].len());
        let first = index.min(ranges[piece].end - count);
        self.points.drain(first..first + count);
        if let Some(points) = self.pieces.get_mut(piece) {
            *points -= count;
        }
        if !self.weights.is_empty() {
            self.weights.drain(first..first + count);
        }
        Ok(())
    }
}

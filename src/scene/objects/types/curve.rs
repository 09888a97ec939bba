//! A spline or subdivision curve, or a union of several under the same maps.

use crate::attractor::ifs::Scaling;
use crate::attractor::schemes::RootedSystem;
use crate::attractor::schemes::curve::{UnionPart, curves, on_knots};
use crate::attractor::schemes::knots::BezierExtraction;
use crate::attractor::schemes::spline::even_cuts;
use crate::base::{Point, Result, Warning, ensure, limits, list};
use crate::scene::objects::values::{divided, is_default, points};
use crate::scene::objects::{
    Basis, Editable, ObjectType, Parameter, SPLIT, Structure, chain, insert_after, listed_points,
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curve {
    pub basis: Basis,
    pub degree: Option<usize>,
    pub arity: Option<usize>,
    /// Where a Bézier curve is split, in place of an even split.
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub u: Vec<f64>,
    pub tension: Option<f64>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub mask: Vec<f64>,
    pub divisor: Option<f64>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub knots: Vec<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub closed: bool,
    /// How many of the points each curve of a union takes.
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub pieces: Vec<usize>,
    /// A rule for each curve of a union, in place of the common rule above.
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub rules: Vec<CurveRule>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub weights: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CurveRule {
    pub basis: Basis,
    pub degree: Option<usize>,
    pub tension: Option<f64>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub mask: Vec<f64>,
    pub divisor: Option<f64>,
}

impl CurveRule {
    /// Returns the degree of the spans, if the curve is a chain of Bézier spans.
    fn chain_degree(&self) -> Option<usize> {
        if self.basis == Basis::Bezier { self.degree } else { None }
    }

    /// Returns the mask, divided by its divisor.
    fn mask(&self) -> Result<Vec<f64>> {
        ensure!(
            self.mask.is_empty() != (self.basis == Basis::Mask),
            ["mask", "basis", "rules"],
            "a mask and basis = \"mask\" go together"
        );
        limits::NET.check(self.mask.len())?;
        Ok(divided(&self.mask, self.divisor))
    }

    fn unused_keys(&self) -> Vec<Warning> {
        let own =
            Warning::of_ignored([(self.divisor.is_some() && self.mask.is_empty(), "divisor", "it divides a mask")]);
        [self.basis.unused_keys(self.degree.is_some(), self.tension), own].concat()
    }
}

impl Curve {
    /// The points of each curve of the union.
    fn ranges(&self) -> Vec<Range<usize>> {
        let pieces = if self.pieces.is_empty() { &[self.points.len()] } else { &self.pieces[..] };
        let range = |start: &mut usize, &count: &usize| {
            let first = *start;
            *start = first.saturating_add(count);
            Some(first..*start)
        };
        pieces.iter().scan(0, range).collect()
    }

    fn common_rule(&self) -> CurveRule {
        let Self { basis, degree, tension, divisor, .. } = *self;
        CurveRule { basis, degree, tension, mask: self.mask.clone(), divisor }
    }

    fn rule_of(&self, piece: usize) -> CurveRule {
        self.rules.get(piece).cloned().unwrap_or_else(|| self.common_rule())
    }

    fn union(&self, ranges: &[Range<usize>], cuts: &[f64]) -> Result<RootedSystem> {
        let (pieces, given) = (ranges.len(), self.rules.len());
        ensure!(
            given == 0 || given == pieces,
            ["rules"],
            "there must be one rule for each piece, which makes {pieces} and not {given}"
        );
        let rules: Vec<CurveRule> = (0..pieces).map(|piece| self.rule_of(piece)).collect();
        ensure!(
            self.u.is_empty() || rules.iter().all(|rule| rule.basis == Basis::Bezier),
            ["u"],
            "only a Bézier curve can be split at u: give an arity instead"
        );
        let masks: Vec<Vec<f64>> = rules.iter().map(CurveRule::mask).collect::<Result<_>>()?;
        let part = |piece: usize| UnionPart {
            points: ranges[piece].clone(),
            rule: rules[piece].basis.rule(rules[piece].degree, rules[piece].tension, &masks[piece]),
            chain_degree: rules[piece].chain_degree(),
        };
        curves(&Vec::from_iter((0..pieces).map(part)), cuts, self.closed)
    }

    fn spline_on_knots(&self, cuts: &[f64]) -> Result<RootedSystem> {
        self.basis.check_knots()?;
        self.common_rule().mask()?;
        let is_plain = !self.closed && self.pieces.len() <= 1 && self.rules.is_empty();
        ensure!(is_plain, ["knots"], "knots are for one open curve: they go with none of closed, pieces and rules");
        on_knots(BezierExtraction::new(&self.knots, self.points.len(), self.degree)?, cuts)
    }
}

impl ObjectType for Curve {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let ranges = self.ranges();
        let taken = ranges.last().map_or(0, |range| range.end);
        ensure!(
            taken == self.points.len(),
            ["pieces"],
            "the pieces take {taken} points, but there are {}",
            self.points.len()
        );
        let cuts = if self.u.is_empty() { even_cuts(self.arity.unwrap_or(2))? } else { self.u.clone() };
        let rooted = if self.knots.is_empty() { self.union(&ranges, &cuts) } else { self.spline_on_knots(&cuts) }?;
        let is_loose = rooted.system.scaling == Scaling::Points;
        let closing = |range: &Range<usize>| self.closed.then_some([range.end as u32 - 1, range.start as u32]);
        let wires = ranges.iter().flat_map(|range| chain(range.clone()).chain(closing(range)));
        let mut structure = Structure::of_maps(rooted, wires);
        if is_loose {
            structure.warnings.push(Warning::MaskOnlyRepeats);
        }
        Ok(structure)
    }

    fn net_description(&self) -> Option<&'static str> {
        (!self.knots.is_empty()).then_some("the Bézier points of a span")
    }

    fn unused_keys(&self) -> Vec<Warning> {
        let (common, has_own) = (self.common_rule(), !self.rules.is_empty());
        let mut keys = Warning::of_ignored([
            (self.arity.is_some() && !self.u.is_empty(), "arity", "u says where the curve is split"),
            (has_own && common != CurveRule::default(), "the curve's own rule", "its pieces have theirs in rules"),
        ]);
        let rules = if has_own { &self.rules[..] } else { std::slice::from_ref(&common) };
        keys.extend(rules.iter().flat_map(CurveRule::unused_keys));
        keys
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
impl Editable for Curve {
    fn can_change_point_count(&self) -> bool {
        self.knots.is_empty()
    }

    fn insert_point(&mut self, index: usize) {
        let Some(piece) = self.ranges().iter().position(|range| range.contains(&index)) else { return };
        for at in index..index + self.rule_of(piece).chain_degree().unwrap_or(1) {
            let is_end = self.ranges()[piece].end == at + 1;
            insert_after(&mut self.points, at, is_end);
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
        let count = self.rule_of(piece).chain_degree().unwrap_or(1).min(ranges[piece].len());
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

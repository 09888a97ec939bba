//! Kaplan's self-similar curves, which have no maps.

use crate::attractor::hoist::generations::{LimitEstimate, measure};
use crate::attractor::hoist::{
    Base, Extension, Flip, HoistedCurve, Iteration, Point2, Spline, TOLERANCE, Tracing, self_crossings,
};
use crate::attractor::ifs::Shape;
use crate::base::{Point, Result, Warning, Warnings, ensure, list};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{
    Editable, ObjectType, Parameter, Path, Representation, Slider, Structure, TypeFacts, chain, insert_after,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MOST_FRAMES: usize = 200;
const MULTIPLICITY: Slider = Slider::new(1.0..=10.0, "How many copies are hoisted in each generation");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symmetry {
    #[default]
    Free,
    Mirror,
    Rotate,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hoist {
    #[serde(default)]
    pub spline: Spline,
    #[serde(default = "one")]
    pub multiplicity: f64,
    #[serde(default = "one")]
    pub generations: u32,
    #[serde(default)]
    pub boundary: Extension,
    /// The flips that are applied to the copies in turn.
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub segments: Vec<Flip>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub symmetry: Symmetry,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fill: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mark_crossings: bool,
    /// If this is set, the curve is closed by laying it on each side of a regular polygon.
    pub sides: Option<usize>,
    /// How many frames are drawn on the base.
    #[serde(default, skip_serializing_if = "is_default")]
    pub frames: usize,
    /// How far an export may stray from the curve.
    pub tolerance: Option<f64>,
    /// Where the curve begins. It ends one unit to the right.
    pub origin: Option<[f64; 2]>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    /// The path that is hoisted first, in place of the base itself.
    #[serde(default, skip_serializing_if = "is_default")]
    pub path: Vec<[f64; 2]>,
}

fn one<Number: From<u8>>() -> Number {
    1.into()
}

impl Hoist {
    /// Returns the iteration that gives the base alone, where it is shown.
    fn base_only(&self) -> Iteration<'_> {
        Iteration {
            path: &[],
            multiplicity: 1.0,
            generations: 0,
            flips: &self.segments,
            sides: 1,
            origin: self.origin(),
        }
    }

    fn traced(&self, generations: u32) -> Result<(HoistedCurve, Tracing)> {
        let path: Vec<Point2> = self.path.iter().map(|&point| point.into()).collect();
        let (multiplicity, sides) = (self.multiplicity, self.sides.unwrap_or(1));
        let iteration = Iteration { path: &path, multiplicity, generations, sides, ..self.base_only() };
        HoistedCurve::new(self.base()?, &iteration)
    }

    fn origin(&self) -> Point2 {
        self.origin.unwrap_or_default().into()
    }

    fn base(&self) -> Result<Base> {
        let points: Vec<Point2> = self.points.iter().map(Point::xy).collect();
        let ends = [points.first(), points.last()];
        ensure!(
            ends == [Some(&Point2::zeros()), Some(&Point2::x())],
            ["points"],
            "the points must run from [0, 0] to [1, 0]"
        );
        Base::new(&points, self.spline, self.boundary)
    }

    /// Returns an index and, under a symmetry, its mirror image in `0..=last`. The higher one comes first.
    fn with_partner(&self, index: usize, last: usize) -> impl Iterator<Item = usize> + use<> {
        let partner = if self.symmetry == Symmetry::Free { index } else { last - index };
        std::collections::BTreeSet::from([index, partner]).into_iter().rev()
    }
}

impl ObjectType for Hoist {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(self.points.iter().map(|point| point + self.origin().push(0.0)).collect())
    }

    /// Keeps the ends in place, and moves the partner of each moved point as the symmetry demands.
    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        let last = points.len() - 1;
        let flip = match self.symmetry {
            Symmetry::Free => None,
            Symmetry::Mirror => Some(Flip::ReflectY),
            Symmetry::Rotate => Some(Flip::Rotate),
        };
        let before = self.control_points()?;
        for i in (1..last).filter(|&i| points[i] != before[i]) {
            self.points[i] = points[i] - self.origin().push(0.0);
            if let Some(partner) = flip.map(|flip| flip.apply(&self.points[i].xy()).push(0.0)) {
                self.points[last - i] = if 2 * i == last { (partner + self.points[i]) / 2.0 } else { partner };
            }
        }
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        ensure!(
            self.tolerance.is_none_or(|tolerance| tolerance >= 0.0),
            ["tolerance"],
            "the tolerance cannot be negative"
        );
        ensure!(
            self.frames <= MOST_FRAMES,
            ["frames"],
            "at most {MOST_FRAMES} frames can be drawn, not {}",
            self.frames
        );
        let mut arrows = self.base()?.arrows(self.frames);
        arrows.iter_mut().flatten().for_each(|point| *point += self.origin());
        let (curve, tracing) = self.traced(self.generations)?;
        let mut warnings = Warnings::default();
        if curve.tolerance > TOLERANCE {
            warnings.push(Warning::LooseTracing(curve.tolerance));
        }
        let crossings = if self.mark_crossings { self_crossings(&tracing.points) } else { Some(Vec::new()) };
        if crossings.is_none() {
            warnings.push(Warning::TooManyCrossings);
        }
        let path = Path {
            curve,
            tracing,
            arrows,
            crossings: crossings.unwrap_or_default(),
            is_filled: self.fill,
            export_tolerance: self.tolerance.unwrap_or(0.0),
            last_seen: Default::default(),
        };
        Ok(Structure { warnings, ..Structure::new(Representation::Path(Arc::new(path)), chain(0..self.points.len())) })
    }

    fn is_planar(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        vec![Parameter::of("multiplicity", &mut self.multiplicity, MULTIPLICITY)]
    }

    /// The base curve.
    fn guides(&self) -> Vec<Vec<Point>> {
        let traced = self.base().and_then(|base| HoistedCurve::new(base, &self.base_only()));
        traced.iter().map(|(_, tracing)| tracing.points.iter().map(|point| point.push(0.0)).collect()).collect()
    }

    fn type_facts(&self, _: Option<&Shape>) -> TypeFacts {
        let generations = measure((0..=self.generations).map_while(|count| Some(self.traced(count).ok()?.1.points)));
        let limit_estimate = LimitEstimate::new(&generations, self.multiplicity);
        TypeFacts { generations, limit_estimate, ..TypeFacts::default() }
    }

    fn generations(&mut self) -> Option<&mut u32> {
        Some(&mut self.generations)
    }
}

impl Editable for Hoist {
    fn can_change_point_count(&self) -> bool {
        true
    }

    fn insert_point(&mut self, index: usize) {
        let last_gap = self.points.len() - 2;
        for gap in self.with_partner(index.min(last_gap), last_gap) {
            insert_after(&mut self.points, gap, false);
        }
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        ensure!(index > 0 && index + 1 < self.points.len(), "the ends of a hoisted curve stay");
        for point in self.with_partner(index, self.points.len() - 1) {
            self.points.remove(point);
        }
        Ok(())
    }

    fn move_aside(&mut self, by: f64) -> Result<()> {
        self.origin = Some((self.origin() + Point2::x() * by).into());
        Ok(())
    }
}

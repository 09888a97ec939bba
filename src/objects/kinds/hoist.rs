//! Kaplan's self-similar curves, which have no maps.

use crate::error::{Result, ensure};
use crate::hoist::{self, Base, Extension, Flip, Iteration, Point2, Spline};
use crate::ifs::Point;
#[cfg(feature = "viewer")]
use crate::objects::editable::{Editable, insert_after};
use crate::objects::kind::{Body, ObjectKind, Path, Plan, chain};
use crate::objects::parameter::{Parameter, Slider};
use crate::objects::values::{is_default, points};
use serde::{Deserialize, Serialize};

/// How far the polyline may stray from the curve, as a share of its base.
const TOLERANCE: f64 = 2e-5;
const MULTIPLICITY: Slider = Slider { range: 1.0..=10.0, help: "How many copies are hoisted in each generation" };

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
    pub multiplicity: f64,
    pub generations: u32,
    #[serde(default)]
    pub boundary: Extension,
    /// Applied to the copies in turn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub segments: Vec<Flip>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub symmetry: Symmetry,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fill: bool,
    /// How far an export may stray from the curve.
    pub tolerance: Option<f64>,
    /// Where the curve begins. It ends one unit to the right.
    pub origin: Option<[f64; 2]>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

impl Hoist {
    fn origin(&self) -> Point2 {
        self.origin.unwrap_or_default().into()
    }

    fn base(&self) -> Result<Base> {
        let ends = (self.points.first(), self.points.last());
        ensure!(ends == (Some(&Point::zeros()), Some(&Point::x())), "the points must run from [0, 0] to [1, 0]");
        Base::new(&self.points.iter().map(Point::xy).collect::<Vec<_>>(), self.spline, self.boundary)
    }
}

impl ObjectKind for Hoist {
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

    fn plan(&self) -> Result<Plan> {
        ensure!(self.tolerance.is_none_or(|tolerance| tolerance >= 0.0), "the tolerance cannot be negative");
        let Self { multiplicity, generations, .. } = *self;
        let options = Iteration { multiplicity, generations, flips: &self.segments, tolerance: TOLERANCE };
        let points = hoist::iterate(&self.base()?, &options)?.iter().map(|point| point + self.origin()).collect();
        let path = Path { points, is_filled: self.fill, export_tolerance: self.tolerance.unwrap_or(0.0) };
        Ok(Plan::new(Body::Path(path), chain(0..self.points.len())))
    }

    fn is_plane(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        vec![Parameter::of("multiplicity", &mut self.multiplicity, MULTIPLICITY)]
    }

    /// The base curve.
    fn guides(&self) -> Vec<Vec<Point>> {
        self.base().iter().map(|base| base.polyline().iter().map(|p| (p + self.origin()).push(0.0)).collect()).collect()
    }

    fn generations(&mut self) -> Option<&mut u32> {
        Some(&mut self.generations)
    }
}

#[cfg(feature = "viewer")]
impl Hoist {
    /// An index and, under a symmetry, its mirror image in `0..=last`. The higher one comes first.
    fn with_partner(&self, index: usize, last: usize) -> impl Iterator<Item = usize> + use<> {
        let partner = if self.symmetry == Symmetry::Free { index } else { last - index };
        std::collections::BTreeSet::from([index, partner]).into_iter().rev()
    }
}

#[cfg(feature = "viewer")]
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

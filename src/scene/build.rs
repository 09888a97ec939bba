//! Turns the description of an object into a shape or a path.

use super::geometry::{self, Basis, Geometry, LatticeRule, USUAL_DEGREE, USUAL_TENSION};
use super::topology::Topology;
use crate::error::{Result, bail, ensure};
use crate::hoist::{self, Base, Iteration, Point2};
use crate::ifs::{Place, Point, Shape};
use crate::limits;
use crate::schemes::curve::{CurveOptions, curves};
use crate::schemes::lattice::{self, Mask, Outline};
use crate::schemes::spline::{Rule, even_cuts};
use crate::schemes::{Blueprint, affine, complex, grid_wires, matrices, tensor};
use std::ops::Range;

/// How far a hoisted curve's polyline may stray, as a share of its base.
const HOIST_TOLERANCE: f64 = 2e-5;

pub enum Built {
    Shape(Shape),
    Path(Vec<Point2>),
}

fn divided(values: &[f64], divisor: Option<f64>) -> Vec<f64> {
    values.iter().map(|value| value / divisor.unwrap_or(1.0)).collect()
}

fn rule(basis: Basis, degree: Option<usize>, tension: Option<f64>, mask: &[f64]) -> Rule<'_> {
    let degree = degree.unwrap_or(USUAL_DEGREE);
    match basis {
        Basis::BSpline => Rule::Uniform { degree },
        Basis::Chaikin => Rule::Uniform { degree: 2 },
        Basis::Clamped => Rule::Clamped { degree },
        Basis::Bezier => Rule::Bezier,
        Basis::FourPoint => Rule::FourPoint { tension: tension.unwrap_or(USUAL_TENSION) },
        Basis::Mask => Rule::Mask(mask),
    }
}

impl geometry::Curve {
    /// The points of each curve of the union.
    pub(super) fn ranges(&self) -> Vec<Range<usize>> {
        let pieces = if self.pieces.is_empty() { &[self.points.len()] } else { &self.pieces[..] };
        let range = |start: &mut usize, &count: &usize| {
            Some(*start..start.saturating_add(count)).inspect(|range| *start = range.end)
        };
        pieces.iter().scan(0, range).collect()
    }

    fn blueprint(&self) -> Result<Blueprint> {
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
        let chain_degree = self.degree.filter(|_| self.basis == Basis::Bezier);
        curves(
            &ranges,
            &CurveOptions {
                rule: rule(self.basis, self.degree, self.tension, &mask),
                cuts: &cuts,
                closed: self.closed,
                chain_degree,
            },
        )
    }
}

impl geometry::Patch {
    fn blueprint(&self) -> Result<Blueprint> {
        let [columns, rows] = self.size;
        let count = self.points.len();
        ensure!(
            columns.checked_mul(rows) == Some(count),
            "a size of {columns}×{rows} does not match the {count} points"
        );
        ensure!(self.basis != Basis::Mask, "a surface from a mask is a lattice, not a patch");
        ensure!(self.tension.is_none_or(|w| (0.0..=0.25).contains(&w)), "a patch's tension must be 0 to 0.25");
        let rules = [0, 1].map(|i| rule(self.basis, self.degree.map(|degree| degree[i]), self.tension, &[]));
        tensor::patch(rules, self.size, self.split.unwrap_or([2, 2]))
    }
}

impl geometry::Lattice {
    /// The patch, and its control points.
    pub(super) fn blueprint(&self) -> Result<(Blueprint, Vec<Point>)> {
        ensure!(self.mask.is_empty() != (self.rule == LatticeRule::Mask), "a mask and rule = \"mask\" go together");
        let mask = match (self.rule, self.outline) {
            (LatticeRule::Mask, _) => Mask::from_rows(
                &self.mask.iter().map(|row| divided(row, self.divisor)).collect::<Vec<_>>(),
                self.arity.unwrap_or(2),
            )?,
            (_, Outline::Square) => bail!("Loop and √3 live on triangles: choose a rhombus, not a square"),
            (LatticeRule::Loop, _) => Mask::box_spline(),
            (LatticeRule::Sqrt3, Outline::Fudgeflake) => Mask::sqrt3(),
            (LatticeRule::Sqrt3, _) => Mask::sqrt3_twice(),
        };
        let (blueprint, places) = lattice::patch(&mask, self.outline)?;
        if self.points.is_empty() {
            return Ok((blueprint, places.iter().map(|place| landscape(place, self.outline)).collect()));
        }
        ensure!(
            self.points.len() == places.len(),
            "this patch needs {} control points, not {}",
            places.len(),
            self.points.len()
        );
        Ok((blueprint, self.points.clone()))
    }
}

/// A bell with a wavy rim, or for a smaller patch a dome, rounded to what a person might type.
fn landscape(place: &Place, outline: Outline) -> Point {
    let (distance, angle) = (place.norm(), place.y.atan2(place.x));
    let height = match outline {
        Outline::Hexagon => 1.1 * (-3.0 * distance * distance).exp() + 0.13 * distance.min(2.0) * (3.0 * angle).cos(),
        _ => -0.5 * distance.min(1.8).powi(2) + 0.22 * distance.min(1.8).powi(2) * (2.0 * angle + 0.6).cos(),
    };
    place.push((height * 1000.0).round() / 1000.0)
}

impl geometry::Complex {
    fn shape(&self) -> Result<Shape> {
        let (blueprint, mut net) =
            complex::curve(&self.points, self.spline_degree, nalgebra::Complex::new(self.t[0], self.t[1]))?;
        if self.takagi {
            ensure!(
                self.t[1].abs() >= 1e-9,
                "Takagi's scaling divides by the imaginary part of t, so that cannot be 0"
            );
            net.iter_mut().for_each(|point| point.y /= 2.0 * self.t[1]);
        }
        Ok(blueprint.shape(&net, &[]))
    }
}

impl geometry::Hoist {
    pub(super) fn origin(&self) -> Point2 {
        self.origin.unwrap_or_default().into()
    }

    fn base(&self) -> Result<Base> {
        let ends = (self.points.first(), self.points.last());
        ensure!(ends == (Some(&Point::zeros()), Some(&Point::x())), "the points must run from [0, 0] to [1, 0]");
        Base::new(&self.points.iter().map(Point::xy).collect::<Vec<_>>(), self.spline, self.boundary)
    }

    fn path(&self) -> Result<Vec<Point2>> {
        ensure!(self.tolerance.is_none_or(|tolerance| tolerance >= 0.0), "the tolerance cannot be negative");
        let Self { multiplicity, generations, .. } = *self;
        let options = Iteration { multiplicity, generations, flips: &self.segments, tolerance: HOIST_TOLERANCE };
        Ok(hoist::iterate(&self.base()?, &options)?.iter().map(|point| point + self.origin()).collect())
    }
}

impl Geometry {
    /// `topology` holds a mesh's system between calls.
    pub(super) fn build(&self, topology: &mut Option<Topology>) -> Result<Built> {
        let points = self.control_points()?;
        let weights = self.weights();
        ensure!(
            weights.is_empty() || weights.len() == points.len(),
            "there are {} weights for {} points",
            weights.len(),
            points.len()
        );
        ensure!(weights.iter().all(|w| (1e-6..=1e6).contains(w)), "weights must lie between 0.000001 and 1000000");
        let with_frame = |(blueprint, frame): (Blueprint, Vec<Point>)| Ok(Built::Shape(blueprint.shape(&frame, &[])));
        let blueprint = match self {
            Self::Curve(curve) => curve.blueprint()?,
            Self::Patch(patch) => patch.blueprint()?,
            Self::Patches(set) => tensor::bezier_patches(set.patches(), &points, set.split.unwrap_or([2, 2]))?,
            Self::Lattice(lattice) => lattice.blueprint()?.0,
            Self::Mesh(mesh) => match topology {
                Some(known) if known.serves(mesh) => known.blueprint.clone(),
                _ => topology.insert(Topology::new(mesh)?).blueprint.clone(),
            },
            Self::Controlled(system) => {
                ensure!(
                    points.len() == system.rest.len(),
                    "there are {} points for {} rest points",
                    points.len(),
                    system.rest.len()
                );
                matrices::with_control_points(&system.maps, &system.rest)?
            }
            Self::Matrices(system) => {
                let maps: Vec<Vec<_>> = system
                    .maps
                    .iter()
                    .map(|rows| rows.iter().map(|row| divided(row, system.divisor)).collect())
                    .collect();
                matrices::from_matrices(&maps, points.len())?
            }
            Self::Affine(system) => return with_frame(affine::attractor(system.maps()?)?),
            Self::Interpolation(data) => {
                return with_frame(affine::curve(&affine::interpolation_maps(&points, &data.scales)?)?);
            }
            Self::Aggregate(curves) => {
                return with_frame(affine::attractor(&affine::aggregate_maps(&points, &curves.u)?)?);
            }
            Self::Complex(curve) => return curve.shape().map(Built::Shape),
            Self::Hoist(curve) => return curve.path().map(Built::Path),
        };
        Ok(Built::Shape(blueprint.shape(&points, weights)))
    }

    /// The edges of the control cage, for everything but a mesh.
    pub(super) fn wires(&self, built: &Built, points: usize) -> Vec<[u32; 2]> {
        let chain = |range: Range<usize>, closed: bool| {
            let (first, end) = (range.start as u32, range.end as u32);
            (first + 1..end).map(|i| [i - 1, i]).chain(closed.then(|| [end - 1, first]))
        };
        match (self, built) {
            (Self::Curve(curve), _) => {
                curve.ranges().into_iter().flat_map(|range| chain(range, curve.closed)).collect()
            }
            (Self::Patches(set), _) => {
                let wires = |patch: &tensor::BezierPatch| {
                    grid_wires(patch.size()).iter().map(|ends| ends.map(|i| patch.net[i as usize])).collect::<Vec<_>>()
                };
                set.patches().iter().flat_map(wires).collect()
            }
            (Self::Aggregate(_), _) => {
                (0..points).step_by(3).flat_map(|first| chain(first..first + 3, false)).collect()
            }
            (Self::Affine(_), Built::Shape(shape)) => {
                let size = (points / shape.system.map_count()) as u32;
                (0..points as u32).flat_map(|i| (i - i % size..i).map(move |j| [j, i])).collect()
            }
            (Self::Patch(_) | Self::Lattice(_), Built::Shape(shape)) => shape.system.kinds[0].wires.clone(),
            _ => chain(0..points, false).collect(),
        }
    }

    /// Curves that belong with the cage: the ones an aggregate is made of, or a hoisted curve's base.
    pub(super) fn cage_curves(&self) -> Vec<Vec<Point>> {
        match self {
            Self::Aggregate(curves) => {
                let at = |net: &[Point], t: f64| net[0].lerp(&net[1], t).lerp(&net[1].lerp(&net[2], t), t);
                curves
                    .points
                    .chunks_exact(3)
                    .map(|net| (0..=96).map(|i| at(net, f64::from(i) / 96.0)).collect())
                    .collect()
            }
            Self::Hoist(curve) => curve
                .base()
                .iter()
                .map(|base| base.polyline().iter().map(|p| (p + curve.origin()).push(0.0)).collect())
                .collect(),
            _ => Vec::new(),
        }
    }
}

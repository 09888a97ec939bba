//! The generations of a hoisted curve.

use super::base::Base;
use super::flip::{Flip, Point2, off_chord};
use super::tracing::{Fineness, Tracing};
use crate::base::{Result, ensure, limits};
use nalgebra::Rotation2;

/// How far the polyline of a whole curve may stray from it, as a share of its base.
pub const TOLERANCE: f64 = 2e-5;
/// A curve that would take more points than this is traced to the looser tolerance.
const USUAL_POINTS: usize = 2_000_000;
const LOOSE_TOLERANCE: f64 = 6e-4;
/// Probes miss a stretch's farthest point, so they are held to this share of the tolerance.
const PROBED: f64 = 0.7;
/// Hoisting can magnify the error of an earlier generation, so that error is held to this share of the tolerance.
const CARRIED: f64 = 0.25;
/// The longest segment, and the coarsest tolerance, as shares of the base.
const COARSEST: f64 = 0.01;
const MOST_SPLITS: u32 = 14;
/// A close view has segments of at most this many tolerances, and at most this many more points.
const CLOSE_SEGMENT: f64 = 100.0;
const CLOSE_POINTS: usize = 400_000;
const MOST_SIDES: usize = 64;

pub struct Iteration<'a> {
    /// The path that is hoisted first. If it is empty, the base is hoisted onto itself.
    pub path: &'a [Point2],
    pub multiplicity: f64,
    pub generations: u32,
    /// The flips that are applied to the copies in turn.
    pub flips: &'a [Flip],
    /// More than one lays the curve on each side of a regular polygon.
    pub sides: usize,
    pub origin: Point2,
}

/// The copies of one generation, end to end.
#[derive(Clone, Copy)]
struct Lineup {
    /// The parameter at the end of the last copy. Each whole copy adds 1 to it.
    last_parameter: f64,
    /// The end point of the last copy, which is rotated and scaled onto (1, 0).
    end: Point2,
}

/// The start and the rotation of one side of the polygon.
struct Edge {
    start: Point2,
    rotation: Rotation2<f64>,
}

pub struct HoistedCurve {
    base: Base,
    path: Vec<Point2>,
    flips: Vec<Flip>,
    /// The lineup of each generation.
    lineups: Vec<Lineup>,
    edges: Vec<Edge>,
    /// The tolerance to which the whole curve was traced.
    pub tolerance: f64,
}

impl HoistedCurve {
    /// Lays out copies of a path and hoists them onto the base, once per generation. It also traces the result.
    pub fn new(base: Base, options: &Iteration) -> Result<(Self, Tracing)> {
        let Iteration { path, multiplicity, generations, flips, sides, origin } = *options;
        ensure!(
            (1.0..=64.0).contains(&multiplicity),
            ["multiplicity"],
            "the multiplicity must be 1 to 64, not {multiplicity}"
        );
        ensure!((1..=MOST_SIDES).contains(&sides), ["sides"], "there must be 1 to {MOST_SIDES} sides, not {sides}");
        ensure!(path.len() != 1, ["path"], "a path needs at least 2 points");
        ensure!(
            path.is_empty()
                || multiplicity == 1.0 && sides == 1
                || [path[0], path[path.len() - 1]] == [Point2::zeros(), Point2::x()],
            ["path"],
            "copies of the path would not join: it must run from [0, 0] to [1, 0]"
        );
        limits::DEPTH.check(generations)?;
        limits::HOISTED.check_estimate(8.0 * multiplicity.powi(generations as i32))?;
        let mut curve = Self {
            base,
            path: path.to_vec(),
            flips: flips.to_vec(),
            lineups: Vec::new(),
            edges: polygon(origin, sides),
            tolerance: TOLERANCE,
        };
        let mut tracing = curve.grow(multiplicity, generations, USUAL_POINTS)?;
        if tracing.points.len() > USUAL_POINTS {
            curve.tolerance = LOOSE_TOLERANCE;
            tracing = curve.grow(multiplicity, generations, limits::HOISTED.most as usize)?;
        }
        limits::HOISTED.check(tracing.points.len() * sides)?;
        let mut whole = Tracing::default();
        for (side, edge) in curve.edges.iter().enumerate() {
            let shared = usize::from(side > 0);
            whole.points.extend(tracing.points[shared..].iter().map(|point| edge.start + edge.rotation * point));
            whole.parameters.extend(tracing.parameters[shared..].iter().map(|parameter| side as f64 + parameter));
        }
        Ok((curve, whole))
    }

    /// Lines up and traces one generation after another, unless one takes too many points.
    fn grow(&mut self, multiplicity: f64, generations: u32, most_points: usize) -> Result<Tracing> {
        // A generation will be shrunk `left` more times, and so will its error.
        let (shrink, last) = ((self.base.length() / multiplicity).min(1.0), self.tolerance);
        let tolerance =
            |left: u32| if left == 0 { last } else { (CARRIED * last / shrink.powi(left as i32)).min(COARSEST) };
        let corners = (0..self.path.len()).map(|corner| corner as f64 / (self.path.len() - 1) as f64);
        let parameters = if self.path.is_empty() { self.base.chain.landmarks() } else { corners.collect() };
        self.lineups.clear();
        let mut tracing = self.trace(parameters, tolerance(generations), most_points)?;
        for left in (0..generations).rev() {
            if tracing.points.len() > most_points {
                break;
            }
            let lineup = self.line_up(&tracing, multiplicity)?;
            let parameters = self.multiplied(&tracing.simplified(tolerance(left + 1)), lineup, most_points);
            self.lineups.push(lineup);
            tracing = self.trace(parameters, tolerance(left), most_points)?;
        }
        Ok(tracing)
    }

    /// Traces the latest generation, by refining the polyline through the given parameters.
    fn trace(&self, parameters: Vec<f64>, tolerance: f64, most_points: usize) -> Result<Tracing> {
        let curve = |parameter| self.of_generation(self.lineups.len(), parameter);
        let coarse = Tracing::of(parameters, &curve);
        ensure!(
            coarse.points.iter().all(|point| point.norm() < 1e6),
            ["multiplicity", "path"],
            "the curve grows without bound: raise the multiplicity or flatten the base"
        );
        let (tolerance, centre, radius) = (PROBED * tolerance, Point2::zeros(), f64::INFINITY);
        let fineness = Fineness { tolerance, longest: COARSEST, most_splits: MOST_SPLITS, most_points, centre, radius };
        Ok(coarse.refined(&curve, &fineness, 0.0))
    }

    /// Lays the copies end to end. A fractional multiplicity ends in that share of the last copy's length.
    fn line_up(&self, tracing: &Tracing, multiplicity: f64) -> Result<Lineup> {
        let (whole, share) = (multiplicity.floor(), multiplicity.fract());
        if share == 0.0 {
            return Ok(Lineup { last_parameter: whole, end: Point2::x() * whole });
        }
        let is_reversed = Flip::in_turn(&self.flips, whole as usize).reverses();
        let part = if is_reversed { 1.0 - tracing.parameter_at(1.0 - share) } else { tracing.parameter_at(share) };
        let end = self.of_copies(self.lineups.len(), whole as usize, part);
        ensure!(
            end.norm() > 1e-9,
            ["multiplicity"],
            "the copies end where they begin, so they cannot be laid on the base"
        );
        Ok(Lineup { last_parameter: whole + part, end })
    }

    /// The parameters that a tracing's points have in the next generation. It stops once they are far too many.
    fn multiplied(&self, tracing: &Tracing, lineup: Lineup, most_points: usize) -> Vec<f64> {
        let copies = (lineup.last_parameter.ceil() as usize).min(most_points / (tracing.points.len() - 1) + 2);
        let mut parameters = self.base.chain.landmarks();
        for copy in 0..copies {
            let is_reversed = Flip::in_turn(&self.flips, copy).reverses();
            let own = tracing.parameters.iter().map(|&own| copy as f64 + if is_reversed { 1.0 - own } else { own });
            parameters.extend(own.map(|own| own / lineup.last_parameter).filter(|&own| own < 1.0));
        }
        parameters.sort_by(f64::total_cmp);
        parameters.dedup_by(|later, earlier| *later - *earlier < 1e-15);
        parameters
    }

    /// A point of one of the copies of a generation.
    fn of_copies(&self, generation: usize, copy: usize, parameter: f64) -> Point2 {
        let flip = Flip::in_turn(&self.flips, copy);
        let own = self.of_generation(generation, if flip.reverses() { 1.0 - parameter } else { parameter });
        flip.apply(&own) + Point2::x() * copy as f64
    }

    /// Evaluates a generation at a parameter from 0 to 1.
    fn of_generation(&self, generation: usize, parameter: f64) -> Point2 {
        match generation.checked_sub(1) {
            Some(earlier) => {
                let Lineup { last_parameter, end } = self.lineups[earlier];
                let (copy, within) = part_at(parameter * last_parameter, last_parameter.ceil() as usize);
                let point = self.of_copies(earlier, copy, within);
                self.base.hoist(&off_chord(&end, &point))
            }
            None if self.path.is_empty() => self.base.chain.frame(parameter).origin,
            None => {
                let segments = self.path.len() - 1;
                let (segment, within) = part_at(parameter * segments as f64, segments);
                self.path[segment].lerp(&self.path[segment + 1], within)
            }
        }
    }

    /// Evaluates the finished curve at a parameter from 0 to the number of sides.
    pub fn at(&self, parameter: f64) -> Point2 {
        let (side, within) = part_at(parameter, self.edges.len());
        self.edges[side].start + self.edges[side].rotation * self.of_generation(self.lineups.len(), within)
    }

    /// Returns the points of the whole tracing, and more wherever the curve comes within `radius` of `centre`.
    pub fn closer(&self, whole: &Tracing, centre: Point2, radius: f64, tolerance: f64) -> Vec<Point2> {
        let (longest, most_points) = (CLOSE_SEGMENT * tolerance, whole.points.len() + CLOSE_POINTS);
        let fineness = Fineness { tolerance, longest, most_splits: f64::MANTISSA_DIGITS, most_points, centre, radius };
        whole.refined(&|parameter| self.at(parameter), &fineness, self.tolerance).points
    }
}

/// Returns which of `parts` unit intervals holds a position, and how far along that interval it is.
fn part_at(position: f64, parts: usize) -> (usize, f64) {
    let part = (position as usize).min(parts - 1);
    (part, position - part as f64)
}

/// Returns the sides of a regular polygon. They run clockwise, so that what is above the base is outside.
fn polygon(origin: Point2, sides: usize) -> Vec<Edge> {
    let edge = |start: &mut Point2, side: usize| {
        let rotation = Rotation2::new(-std::f64::consts::TAU * side as f64 / sides as f64);
        let edge = Edge { start: *start, rotation };
        *start += rotation * Point2::x();
        Some(edge)
    };
    (0..sides).scan(origin, edge).collect()
}

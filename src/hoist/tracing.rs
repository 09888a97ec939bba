//! A polyline whose points lie on a curve and remember their parameters, so that more can be put between them.

use super::flip::Point2;
use super::polyline::{distance_to_segment, kept};

/// A stretch is tried at these shares, and split at the middle one. They are odd, so that no row of copies falls into step.
const PROBES: [f64; 3] = [0.2371, 0.4863, 0.7549];

#[derive(Debug, Clone, Default)]
pub struct Tracing {
    pub points: Vec<Point2>,
    pub(super) parameters: Vec<f64>,
}

/// How closely to follow a curve.
pub struct Fineness {
    pub tolerance: f64,
    /// An S-shaped stretch can cross its chord at every probe, so a longer one is split regardless.
    pub longest: f64,
    /// Where the base has a corner the curve jumps, and splitting would never end.
    pub most_splits: u32,
    pub most_points: usize,
    /// Only what lies within this disc is refined.
    pub centre: Point2,
    pub radius: f64,
}

#[derive(Clone, Copy)]
struct Sample {
    parameter: f64,
    point: Point2,
}

impl Tracing {
    pub(super) fn of(parameters: Vec<f64>, curve: &impl Fn(f64) -> Point2) -> Self {
        Self { points: parameters.iter().map(|&parameter| curve(parameter)).collect(), parameters }
    }

    fn sample(&self, index: usize) -> Sample {
        Sample { parameter: self.parameters[index], point: self.points[index] }
    }

    fn push(&mut self, sample: Sample) {
        self.points.push(sample.point);
        self.parameters.push(sample.parameter);
    }

    /// `known` is how far the curve may stray from this polyline.
    pub(super) fn refined(&self, curve: &impl Fn(f64) -> Point2, fineness: &Fineness, known: f64) -> Self {
        let mut fine = Self::default();
        fine.push(self.sample(0));
        for end in 1..self.points.len() {
            let (from, to) = (self.sample(end - 1), self.sample(end));
            if distance_to_segment(&fineness.centre, &from.point, &to.point) > fineness.radius + 2.0 * known {
                fine.push(to);
            } else {
                fine.follow(curve, from, to, fineness, 0);
            }
        }
        fine
    }

    fn follow(&mut self, curve: &impl Fn(f64) -> Point2, from: Sample, to: Sample, fineness: &Fineness, splits: u32) {
        if splits >= fineness.most_splits || self.points.len() > fineness.most_points {
            return self.push(to);
        }
        let probes = PROBES
            .map(|share| from.parameter + share * (to.parameter - from.parameter))
            .map(|parameter| Sample { parameter, point: curve(parameter) });
        let off_the_chord = |point: &Point2| distance_to_segment(point, &from.point, &to.point);
        let (sag, length) = (
            probes.iter().map(|probe| off_the_chord(&probe.point)).fold(0.0, f64::max),
            (to.point - from.point).norm(),
        );
        let is_near = off_the_chord(&fineness.centre) <= fineness.radius + length + 4.0 * sag;
        let has_room = from.parameter < probes[0].parameter && probes[2].parameter < to.parameter;
        if is_near && has_room && (sag > fineness.tolerance || length > fineness.longest) {
            self.follow(curve, from, probes[1], fineness, splits + 1);
            self.follow(curve, probes[1], to, fineness, splits + 1);
        } else {
            self.push(to);
        }
    }

    pub(super) fn simplified(&self, tolerance: f64) -> Self {
        let mut simple = Self::default();
        kept(&self.points, tolerance).into_iter().for_each(|index| simple.push(self.sample(index)));
        simple
    }

    /// The parameter at a share of its length.
    pub(super) fn parameter_at(&self, share: f64) -> f64 {
        let steps = || self.points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let mut left = share * steps().sum::<f64>();
        for (ends, step) in self.parameters.windows(2).zip(steps()) {
            if step > left {
                return ends[0] + (ends[1] - ends[0]) * left / step;
            }
            left -= step;
        }
        self.parameters[self.parameters.len() - 1]
    }
}

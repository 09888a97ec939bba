//! A polyline whose points lie on a curve and remember their parameters, so that more can be put between them.

use super::flip::Point2;
use super::polyline::{distance_to_segment, length, simplified_indices};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A stretch is probed at this share of its parameters, where it is split, and likewise in both parts.
/// The share is a little off one half, so that no row of copies falls into step with it.
const MIDDLE: f64 = 0.4863;
/// The number of segments that a thread takes at a time.
const RUN: usize = 256;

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

impl Sample {
    /// Samples the curve about halfway from this sample to another.
    fn towards(self, other: Self, curve: &impl Fn(f64) -> Point2) -> Self {
        let parameter = self.parameter + MIDDLE * (other.parameter - self.parameter);
        Self { parameter, point: curve(parameter) }
    }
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

    /// Adds points until the polyline meets `fineness`. `known` bounds how far the curve strays from it before that.
    pub(super) fn refined(&self, curve: &(impl Fn(f64) -> Point2 + Sync), fineness: &Fineness, known: f64) -> Self {
        // Parallel runs would spend the points in any order, so a close view, which may run out of them, is one run.
        let (count, spent) = (self.points.len(), AtomicUsize::new(0));
        let run = if fineness.radius.is_finite() { count } else { RUN };
        let refine = |first: usize| {
            let mut fine = Self::default();
            for end in first..count.min(first + run) {
                let (from, to, before) = (self.sample(end - 1), self.sample(end), fine.points.len());
                let most_points = before + fineness.most_points.saturating_sub(spent.load(Ordering::Relaxed));
                if distance_to_segment(&fineness.centre, &from.point, &to.point) > fineness.radius + 2.0 * known {
                    fine.push(to);
                } else {
                    fine.follow(curve, [from, from.towards(to, curve), to], &Fineness { most_points, ..*fineness }, 0);
                }
                spent.fetch_add(fine.points.len() - before, Ordering::Relaxed);
            }
            fine
        };
        let mut whole = Self::default();
        whole.push(self.sample(0));
        for part in (1..count).into_par_iter().step_by(run).map(refine).collect::<Vec<_>>() {
            whole.points.extend(part.points);
            whole.parameters.extend(part.parameters);
        }
        whole
    }

    fn follow(
        &mut self,
        curve: &impl Fn(f64) -> Point2,
        [from, middle, to]: [Sample; 3],
        fineness: &Fineness,
        splits: u32,
    ) {
        let has_room = from.parameter < middle.parameter && middle.parameter < to.parameter;
        if !has_room || splits >= fineness.most_splits || self.points.len() > fineness.most_points {
            return self.push(to);
        }
        let (early, late) = (from.towards(middle, curve), middle.towards(to, curve));
        let off_the_chord = |point: &Point2| distance_to_segment(point, &from.point, &to.point);
        let chordal_error = [early, middle, late].iter().map(|probe| off_the_chord(&probe.point)).fold(0.0, f64::max);
        let length = (to.point - from.point).norm();
        let is_near = off_the_chord(&fineness.centre) <= fineness.radius + length + 4.0 * chordal_error;
        if is_near && (chordal_error > fineness.tolerance || length > fineness.longest) {
            self.follow(curve, [from, early, middle], fineness, splits + 1);
            self.follow(curve, [middle, late, to], fineness, splits + 1);
        } else {
            self.push(to);
        }
    }

    pub(super) fn simplified(&self, tolerance: f64) -> Self {
        let mut simple = Self::default();
        simplified_indices(&self.points, tolerance).into_iter().for_each(|index| simple.push(self.sample(index)));
        simple
    }

    /// Returns the parameter at a share of the polyline's length.
    pub(super) fn parameter_at(&self, share: f64) -> f64 {
        let steps = self.points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let mut left = share * length(&self.points);
        for (ends, step) in self.parameters.windows(2).zip(steps) {
            if step > left {
                return ends[0] + (ends[1] - ends[0]) * left / step;
            }
            left -= step;
        }
        self.parameters[self.parameters.len() - 1]
    }
}

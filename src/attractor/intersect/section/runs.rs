//! Finds where a path on one facet touches another facet.

use super::probe::FacetProbe;
use super::tolerance::{Tolerance, WorkBudget};
use crate::attractor::ifs::Uv;
use crate::base::Point;

/// Intervals are split off their middles, where a symmetric shape could hide that it bends.
const SPLIT: f64 = 0.47;
/// A nearly straight path is at most this many times as long as its chord.
const DETOUR: f64 = 1.25;
/// Within an interval, the offset strays from its chord by at most this many times as much as at the split.
const STRAY: f64 = 4.0;
/// An offset whose chord is this many times as long as it strays has at most one zero.
const STRAIGHT: f64 = 12.0;
/// The offset has turned sharply if the share of it that is sideways has changed by this much.
const KINK: f64 = 0.3;
const MOST_SECANTS: usize = 12;
/// A true overlap is left within this share of its length. A flat contact fades more slowly, at any degree below 70.
const SHARP_END: f64 = 0.01;

/// A point of the path.
#[derive(Clone, Copy)]
pub struct PathSample {
    /// The share of the path that lies before it.
    along: f64,
    pub uv: Uv,
    pub position: Point,
    /// The way to it from its foot on the other facet.
    offset: Point,
    distance: f64,
    /// The share of that which runs along the other facet.
    sideways: f64,
}

/// A stretch of a path that touches the other facet. A crossing has no length.
#[derive(Clone, Copy)]
pub struct PathRun {
    pub ends: [PathSample; 2],
    pub middle: PathSample,
    /// How far rounding leaves its place open, along the path.
    pub blur: f64,
    /// Whether the path really lies in the other facet. Otherwise it has one point there, however flat the contact.
    pub is_overlap: bool,
}

impl PathRun {
    pub fn length(&self) -> f64 {
        (self.ends[1].position - self.ends[0].position).norm()
    }
}

struct RunFinder<'a, 'b> {
    own: &'a mut FacetProbe<'b>,
    other: &'a mut FacetProbe<'b>,
    path: [Uv; 2],
    tolerance: Tolerance,
    budget: &'a WorkBudget,
    runs: Vec<PathRun>,
}

/// Returns the runs of a path, which is a uv on the first facet and a step from there, in their order.
pub fn runs<'b>(
    [own, other]: [&mut FacetProbe<'b>; 2],
    path: [Uv; 2],
    tolerance: Tolerance,
    budget: &WorkBudget,
) -> Vec<PathRun> {
    if !own.facet.may_reach(path, other.facet, tolerance.on_shape()) {
        return Vec::new();
    }
    let size = own.facet.size().min(other.facet.size());
    let mut finder = RunFinder { own, other, path, tolerance, budget, runs: Vec::new() };
    let [first, middle, last] = [0.0, SPLIT, 1.0].map(|along| finder.sample(along, 0.1 * size));
    finder.search(first, middle);
    finder.search(middle, last);
    std::mem::take(&mut finder.runs).into_iter().map(|run| finder.judged(run)).collect()
}

/// Returns the share of the way from one offset to another at which the line through them is nearest to zero.
fn nearest_share(from: &Point, to: &Point) -> f64 {
    let chord = to - from;
    if chord.norm_squared() > 0.0 { -from.dot(&chord) / chord.norm_squared() } else { 0.0 }
}

impl RunFinder<'_, '_> {
    /// Measures the offset to a hundredth of itself. `expected` is a guess of its length.
    fn sample(&mut self, along: f64, expected: f64) -> PathSample {
        self.budget.spend(1);
        let (uv, precision) = (self.path[0] + self.path[1] * along, self.tolerance.precision());
        let mut accuracy = (expected / 1024.0).max(precision);
        loop {
            let position = self.own.at(uv, accuracy).position;
            let foot = self.other.foot(&position, accuracy);
            let (offset, distance) = (foot.offset, foot.offset.norm());
            if accuracy <= precision || distance >= 128.0 * accuracy || distance.is_nan() {
                return PathSample { along, uv, position, offset, distance, sideways: foot.overhang / distance };
            }
            accuracy = (distance / 4096.0).max(precision);
        }
    }

    /// Whether the foot reaches the other facet's outline between two samples, where the offset turns sharply.
    fn has_kink(&self, one: PathSample, other: PathSample) -> bool {
        one.distance.min(other.distance) > self.tolerance.touching() && (one.sideways - other.sideways).abs() > KINK
    }

    fn search(&mut self, from: PathSample, to: PathSample) {
        let (rounding, touching) = (self.tolerance.rounding, self.tolerance.touching());
        let (chord, width) = (to.position - from.position, to.along - from.along);
        let nearest = from.distance.min(to.distance);
        if (from.distance + to.distance) / 2.0 > DETOUR * chord.norm() / 2.0 + touching || self.budget.is_spent() {
            return;
        }
        let share = nearest_share(&from.offset, &to.offset).clamp(0.0, 1.0);
        let clearance = from.offset.lerp(&to.offset, share).norm();
        if chord.norm() <= rounding || width <= 4.0 * f64::EPSILON {
            // At an extraordinary vertex the uvs run out of digits before the points do.
            if clearance <= touching {
                let point = PathSample { position: from.position + chord * share, ..from };
                self.add([point; 2], 0.0);
            }
            return;
        }
        let split = self.sample(from.along + SPLIT * width, nearest);
        let samples = [from, split, to];
        if samples.iter().all(|sample| sample.distance <= touching) {
            return self.add([from, to], 0.0);
        }
        if !self.has_kink(from, split) && !self.has_kink(split, to) && !self.has_kink(from, to) {
            let share = ((split.position - from.position).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
            // A split that falls near an end shows less of the bend.
            let bend = (split.offset - from.offset.lerp(&to.offset, share)).norm() / (4.0 * share * (1.0 - share));
            if clearance > STRAY * bend + rounding {
                return;
            }
            if (to.offset - from.offset).norm() > STRAIGHT * bend
                && let Some(best) = self.zero(samples)
            {
                let blur = (1.5 * touching / (to.offset - from.offset).norm()).min(1.0);
                // A short overlap between the samples looks like a crossing, until one looks just beside it.
                let beside = [-4.0, 4.0].map(|blurs| best.along + blurs * blur * width);
                let mut beside = beside.into_iter().filter(|along| (from.along..=to.along).contains(along));
                if beside.all(|along| self.sample(along, 0.0).distance > touching) {
                    return self.add([best; 2], blur * chord.norm());
                }
            }
        }
        self.search(from, split);
        self.search(split, to);
    }

    /// Looks for the zero of an offset that is nearly linear, by secants. Finding none does not show that there is none.
    fn zero(&mut self, mut samples: [PathSample; 3]) -> Option<PathSample> {
        let (low, high) = (samples[0].along, samples[2].along);
        samples.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let [mut best, mut other, farthest] = samples;
        for _ in 0..MOST_SECANTS {
            if best.distance <= self.tolerance.rounding / 2.0 {
                break;
            }
            let step = other.along - best.along;
            let along = (best.along + step * nearest_share(&best.offset, &other.offset)).clamp(low, high);
            let expected = best.offset.lerp(&other.offset, (along - best.along) / step).norm();
            if expected > 0.6 * best.distance {
                break;
            }
            let next = self.sample(along, expected.max(best.distance * other.distance / farthest.distance / 16.0));
            if next.distance >= best.distance || self.has_kink(next, farthest) {
                break;
            }
            (best, other) = (next, best);
        }
        (best.distance <= self.tolerance.touching()).then_some(best)
    }

    /// Adds a stretch, and joins it to the last if the path stays in touch between them.
    fn add(&mut self, ends: [PathSample; 2], blur: f64) {
        if let Some(last) = self.runs.last().map(|run| run.ends[1].along) {
            let between = (last + ends[0].along) / 2.0;
            if last >= ends[0].along || self.sample(between, ends[0].distance).distance <= self.tolerance.on_shape() {
                let run = self.runs.last_mut().expect("there is a last run");
                (run.ends[1], run.blur) = (ends[1], run.blur.max(blur));
                return;
            }
        }
        self.runs.push(PathRun { ends, middle: ends[0], blur, is_overlap: false });
    }

    /// Tells an overlap from a flat contact, by how quickly the path leaves at its ends.
    fn judged(&mut self, run: PathRun) -> PathRun {
        let ([from, to], length) = (run.ends.map(|end| end.along), run.length());
        if length <= self.tolerance.speck() {
            return PathRun { blur: run.blur + length, ..run };
        }
        let beyond = [from - SHARP_END * (to - from), to + SHARP_END * (to - from)];
        let is_overlap = beyond
            .into_iter()
            .filter(|along| (0.0..=1.0).contains(along))
            .all(|along| self.sample(along, 0.0).distance > self.tolerance.on_shape());
        let blur = if is_overlap { 0.0 } else { run.blur + length };
        PathRun { middle: self.sample((from + to) / 2.0, 0.0), blur, is_overlap, ..run }
    }
}

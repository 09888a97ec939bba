//! A part of two facets in which they have at most one simple curve in common.

use super::facet::Facet;
use super::parametrisation::{UvPolygon, sides_of};
use super::probe::FacetProbe;
use super::runs::{PathRun, runs};
use super::tolerance::{Tolerance, WorkBudget};
use crate::attractor::ifs::Uv;
use crate::base::{Bounds, Point};
use nalgebra::Matrix3;
use std::sync::Arc;

/// Normals are exact once a position is evaluated to this share of its facet.
pub const ACCURACY_FOR_NORMALS: f64 = 1e-25;
/// A first look takes this share, which tells surfaces that meet at more than this sine.
pub const ROUGH_ACCURACY: f64 = 1e-7;
pub const STEEP: f64 = 0.02;
/// A crossing that rounding moves by more than this share of a facet is no crossing: the surfaces are tangent.
const MOST_BLUR: f64 = 1.0 / 256.0;
/// The junction of a tile that is taken for a line reaches this many times as far as the tile strays from that, and
/// again as many times at most if the line is crossed at a slant.
const STRAYS: f64 = 8.0;
const MOST_STEPS: usize = 80;
const WORK_OF_SLICE: usize = 1000;

pub struct Strand {
    pub facets: [Arc<Facet>; 2],
    /// The part of the first facet.
    pub region: UvPolygon,
    /// The curve meets each plane across this direction at most once.
    pub direction: Point,
    /// The least sine of the angle between the surfaces, if it is known to be large.
    pub sine: Option<f64>,
}

/// A point where a curve enters or leaves a strand, or that is all there is.
#[derive(Clone, Copy)]
pub struct Junction {
    pub position: Point,
    /// Rounding cannot tell it from another that is within this.
    pub radius: f64,
    /// A curve through it that is not much longer than this is only the flat contact of one point.
    pub blur: f64,
}

impl Junction {
    pub fn within(position: Point, radius: f64) -> Self {
        Self { position, radius, blur: radius }
    }
}

/// A common point half way between two others.
#[derive(Clone, Copy)]
pub struct Midpoint {
    pub position: Point,
    /// Whether the shapes are so nearly tangent that the straight way is as good as any. Following the curve more
    /// closely would follow its rounding, and lengthen it.
    pub is_unmoved: bool,
}

/// The two probes of a strand.
pub struct StrandProbes<'a> {
    strand: &'a Strand,
    pub probes: [FacetProbe<'a>; 2],
    tolerance: Tolerance,
}

impl Strand {
    pub fn probes(&self, tolerance: Tolerance) -> StrandProbes<'_> {
        let probes = [
            FacetProbe::new(&self.facets[0], &self.region, tolerance),
            FacetProbe::of_whole(&self.facets[1], tolerance),
        ];
        StrandProbes { strand: self, probes, tolerance }
    }

    pub fn bounds(&self) -> Bounds {
        let own = &self.facets[0];
        Bounds::of(&Vec::from_iter(self.region.iter().map(|uv| own.fit.moved_to(*uv).position))).grown(own.bend)
    }
}

impl StrandProbes<'_> {
    /// Finds where the outline of either facet meets the other. A curve is its own outline.
    pub fn junctions(&mut self, budget: &WorkBudget) -> Vec<Junction> {
        let (strand, mut junctions) = (self.strand, Vec::new());
        let outlines = [&strand.region, &strand.facets[1].outline];
        for (side, outline) in outlines.into_iter().enumerate().take(if strand.facets[0].is_surface() { 2 } else { 1 })
        {
            for path in sides_of(outline) {
                let [first, second] = &mut self.probes;
                let probes = if side == 0 { [first, second] } else { [second, first] };
                for run in runs(probes, path, self.tolerance, budget) {
                    junctions.extend(self.junctions_of(&run));
                }
            }
        }
        junctions
    }

    /// Returns the sine of the angle between the surfaces at a point, or 0 on a curve.
    fn sine_at(&mut self, point: &Point) -> f64 {
        if !self.strand.facets[0].is_surface() {
            return 0.0;
        }
        let mut sine = |share: f64| {
            let [one, other] =
                self.probes.each_mut().map(|probe| probe.foot(point, share * probe.facet.size()).jet.normal());
            one.cross(&other).norm()
        };
        let rough = sine(ROUGH_ACCURACY);
        if rough > STEEP { rough } else { sine(ACCURACY_FOR_NORMALS) }
    }

    fn junctions_of(&mut self, run: &PathRun) -> Vec<Junction> {
        let least = self.tolerance.on_shape();
        // A side may graze the curve, and leave open where it does. The curve itself is as sharp as the surfaces are steep.
        let across =
            1.5 * self.tolerance.touching() / self.strand.sine.unwrap_or_else(|| self.sine_at(&run.middle.position));
        let radius = match run.is_overlap {
            true if across <= MOST_BLUR * self.strand.facets[0].size() => across.max(least),
            true => least,
            false => across.min(run.blur).max(least),
        };
        // A tile that is taken for a line is crossed over all of its width, and so are its neighbours along a fold.
        let [own, other] = self.strand.facets.each_ref().map(|facet| facet.stray);
        let radius = radius.max(STRAYS * (own + other) * (run.blur / self.tolerance.touching()).clamp(1.0, STRAYS));
        let samples = if run.length() > radius { &run.ends[..] } else { &[run.middle] };
        samples
            .iter()
            .map(|sample| Junction { position: sample.position, radius, blur: run.blur.max(radius) })
            .collect()
    }

    pub fn holds(&mut self, point: &Point, reach: f64) -> bool {
        self.probes.iter_mut().all(|probe| {
            probe.is_near(point, reach) || {
                probe.start_near(point);
                probe.is_near(point, reach)
            }
        })
    }

    /// Whether a curve through one of its points surely runs in no neighbouring tile there.
    pub fn has_inside(&mut self, point: &Point) -> bool {
        let Self { strand, probes, tolerance } = self;
        strand.sine.is_some()
            && probes.iter_mut().all(|probe| {
                probe.facet.parametrisation.system.domain.overlap.is_none()
                    && probe.foot(point, tolerance.precision()).jet.inset(probe.region) > tolerance.speck()
            })
    }

    /// Finds the common point half way between two others, if the curve between them is within the strand.
    pub fn between(&mut self, ends @ [from, to]: [&Point; 2]) -> Option<Midpoint> {
        let (middle, exact) = ((from + to) / 2.0, |position: Point| Midpoint { position, is_unmoved: false });
        if !self.strand.facets[0].is_surface() {
            return self.settled(middle, ends).map(exact);
        }
        for is_retry in [false, true] {
            if is_retry {
                self.probes.iter_mut().for_each(|probe| probe.start_near(&middle));
            }
            let guess = self.on_both_planes(middle);
            if let Some(position) = self.settled(guess.position, ends) {
                return Some(Midpoint { position, ..guess });
            }
        }
        self.on_slice(&middle).and_then(|point| self.settled(point, ends)).map(exact)
    }

    /// Returns the point of the first facet that is nearest to another.
    pub fn on_first_facet(&mut self, point: &Point) -> Point {
        self.probes[0].foot(point, self.tolerance.precision()).jet.position
    }

    /// Moves a point into both facets, since an outline places a curve that runs along it. Returns `None` unless that
    /// gives a common point about half way between two others.
    fn settled(&mut self, mut point: Point, [from, to]: [&Point; 2]) -> Option<Point> {
        let (precision, direction) = (self.tolerance.precision(), &self.strand.direction);
        for side in [1, 0] {
            point = self.probes[side].foot(&point, precision).jet.position;
        }
        let miss = self.probes[1].foot(&point, precision).offset.norm();
        let has_slid = (point - (from + to) / 2.0).dot(direction).abs() > (to - from).dot(direction).abs() / 4.0;
        (miss <= self.tolerance.between_touches() && !has_slid).then_some(point)
    }

    /// Searches the whole width of the strand through a point. Where two curves run close together, a chord of one
    /// may pass nearer to the other, and Newton's method goes astray.
    fn on_slice(&mut self, through: &Point) -> Option<Point> {
        let (jet, direction) = (self.probes[0].foot(through, self.tolerance.precision()).jet, &self.strand.direction);
        let across = Uv::new(-jet.tangents[1].dot(direction), jet.tangents[0].dot(direction)).try_normalize(0.0)?;
        let (mut low, mut high) = (f64::MIN, f64::MAX);
        for [start, side] in sides_of(&self.strand.region) {
            let (inside, inward) = (side.perp(&(jet.uv - start)), side.perp(&across));
            if inward > 0.0 {
                low = low.max(-inside / inward);
            } else if inward < 0.0 {
                high = high.min(-inside / inward);
            }
        }
        let path = [jet.uv + across * low.min(0.0), across * (high.max(0.0) - low.min(0.0))];
        let found = runs(self.probes.each_mut(), path, self.tolerance, &WorkBudget::new(WORK_OF_SLICE));
        found.first().map(|run| run.middle.position)
    }

    /// Moves a point across the direction onto the tangent planes of both facets, by Newton's method. Where they are
    /// tangent, that closes in on their contact by a share at each step.
    fn on_both_planes(&mut self, start: Point) -> Midpoint {
        let (size, direction, precision) =
            (self.strand.facets[0].size(), self.strand.direction, self.tolerance.precision());
        let (mut point, mut accuracy) = (start, (ROUGH_ACCURACY * size).max(precision));
        let (mut best, mut failures) = ((f64::MAX, start), 0);
        for round in 0..MOST_STEPS {
            let feet = self.probes.each_mut().map(|probe| probe.foot(&point, accuracy));
            let normals = feet.map(|foot| foot.jet.normal());
            let is_steep = normals[0].cross(&normals[1]).norm() > STEEP;
            accuracy = if is_steep { precision } else { ACCURACY_FOR_NORMALS * size };
            if round == 0 && !is_steep {
                continue;
            }
            if round > 0 {
                let gap = normals[1].dot(&(feet[0].jet.position - feet[1].jet.position)).abs();
                if gap < best.0 {
                    best = (gap, feet[0].jet.position);
                } else {
                    failures += 1;
                }
                if round == 1 && !is_steep && point == start && gap <= self.tolerance.between_touches() {
                    return Midpoint { position: best.1, is_unmoved: true };
                }
                if gap <= self.tolerance.rounding / 4.0 || failures > 1 {
                    break;
                }
            }
            let planes = Matrix3::from_columns(&[normals[0], normals[1], direction]).transpose();
            let heights = [0, 1].map(|side| normals[side].dot(&feet[side].offset));
            let wanted = Point::new(-heights[0], -heights[1], (start - point).dot(&direction));
            let Some(step) = planes.lu().solve(&wanted).filter(|step| step.norm() < size) else { break };
            point += step;
            // The next step would be about the square of this one.
            if round > 0 && is_steep && step.norm_squared() < STEEP * precision * size {
                best.1 = point;
                break;
            }
        }
        Midpoint { position: best.1, is_unmoved: false }
    }
}

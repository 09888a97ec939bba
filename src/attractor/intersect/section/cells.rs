//! Cuts a pair of facets into strands.
//!
//! If their normals differ everywhere, the pair is one strand. Otherwise the *gap* between them is sampled on a *cell*
//! of the first, with its gradient. A cell is halved until the gap stays away from zero, vanishes all over it, or
//! changes across one direction only. Only the difference of the two shapes counts, so curved ones that run close
//! together cost no more than a plane.

use super::facet::{Facet, THINNEST};
use super::parametrisation::{Jet, UvPolygon};
use super::probe::FacetProbe;
use super::runs::{PathRun, runs};
use super::strand::{ACCURACY_FOR_NORMALS, Junction, ROUGH_ACCURACY, STEEP, Strand};
use super::tolerance::{Tolerance, WorkBudget};
use crate::attractor::ifs::{Ball, Regularity, Uv};
use crate::base::Point;
use std::sync::Arc;

/// The normals of transversal facets stay apart by this share of the angle between their means.
const CLEAR_SHARE: f64 = 0.4;
/// The gradients in a strand have at least this cosine with one line.
const PARALLEL: f64 = 0.75;
/// A gap cannot vanish twice across a cell whose gradients are all above this share of the greatest.
const STRONG: f64 = 0.25;
/// A gap of this share of a facet needs no exact evaluation.
const CLEAR_GAP: f64 = 1e-5;
/// The angle that the evaluation of a normal may miss by, for each radian that its facet tilts.
const NORMAL_ERROR: f64 = 4e-12;
/// A line of tangency that is shorter than this share of its facet may be the flat contact of one point.
const SHORT: f64 = 1.0 / 32.0;
/// Facets that coincide show it within this many steps of their roots. Deeper ones may lie within a flat contact.
const DEEPEST_AREA: u32 = 6;
/// An overlap that is narrower than this share of the smaller shape is a line.
const NARROWEST_AREA: f64 = 1e-7;
/// The work of sampling a cell, in evaluations of a point.
const WORK_OF_CELL: usize = 30;

/// What some pairs of facets have in common.
#[derive(Default)]
pub struct Findings {
    pub strands: Vec<Strand>,
    /// The junctions, each with the index of a strand that holds it.
    pub junctions: Vec<(Junction, Option<usize>)>,
    pub has_area: bool,
}

impl Findings {
    pub fn append(&mut self, other: Self) {
        let first = self.strands.len();
        let renumbered = |(junction, strand): (Junction, Option<usize>)| (junction, strand.map(|own| first + own));
        self.junctions.extend(other.junctions.into_iter().map(renumbered));
        self.strands.extend(other.strands);
        self.has_area |= other.has_area;
    }
}

/// A convex quad of uvs. Two of its corners may be one.
#[derive(Clone, Copy)]
struct Cell([Uv; 4]);

impl Cell {
    /// Returns the uv at some shares of the cell along its two axes.
    fn at(&self, [s, t]: [f64; 2]) -> Uv {
        let [a, b, c, d] = &self.0;
        a.lerp(b, s).lerp(&d.lerp(c, s), t)
    }

    /// Returns the path across the cell along an axis, at a share of the other axis.
    fn slice(&self, axis: usize, share: f64) -> [Uv; 2] {
        let [from, to] = [0.0, 1.0].map(|end| self.at(if axis == 0 { [end, share] } else { [share, end] }));
        [from, to - from]
    }

    fn halves(&self, axis: usize) -> [Self; 2] {
        let ([a, b, c, d], [start, step]) = (self.0, self.slice(1 - axis, 0.5));
        let end = start + step;
        if axis == 0 {
            [Self([a, start, end, d]), Self([start, b, c, end])]
        } else {
            [Self([a, b, end, start]), Self([start, end, c, d])]
        }
    }
}

/// The gap at a point that lies over both facets.
#[derive(Clone, Copy)]
struct Gap {
    /// The jets of the two facets.
    jets: [Jet; 2],
    value: f64,
    /// It is zero if it is lost in rounding.
    gradient: Point,
}

impl Gap {
    fn position(&self) -> Point {
        self.jets[0].position
    }
}

/// The gaps of a cell, and how much they may change between the samples.
struct SampledCell {
    gaps: Vec<Gap>,
    /// The cell's length along each axis, and the greatest change of the gap over that.
    lengths: [f64; 2],
    changes: [f64; 2],
    /// The change over the way that samples had to be moved, to lie over both facets.
    change_of_moves: f64,
}

/// What is done with a cell.
enum Verdict {
    Apart,
    /// `blur` is that of its junctions, at least.
    Strand {
        direction: Point,
        blur: f64,
    },
    Contact(Ball),
    Area,
    Split,
}

struct PairCutter<'a> {
    facets: &'a [Arc<Facet>; 2],
    tolerance: Tolerance,
    budget: &'a WorkBudget,
    findings: Findings,
}

pub fn cut(facets: &[Arc<Facet>; 2], tolerance: Tolerance, budget: &WorkBudget) -> Findings {
    let (mut cutter, [own, other]) = (PairCutter { facets, tolerance, budget, findings: Findings::default() }, facets);
    let (outline, across) = (&own.outline, own.fit.normal().cross(&other.fit.normal()));
    let angle = across.norm().min(1.0).asin();
    let clear = angle - own.tilt - other.tilt;
    if !own.is_surface() {
        cutter.add_strand(outline.clone(), own.fit.along(&(outline[1] - outline[0])), None, 0.0);
    } else if clear > STEEP.max(CLEAR_SHARE * angle) {
        cutter.add_strand(outline.clone(), across, Some(clear.sin()), 0.0);
    } else if tolerance.is_for_a_sketch && angle > STEEP {
        cutter.add_strand(outline.clone(), across, Some(angle.sin()), 0.0);
    } else {
        for first in (1..outline.len() - 1).step_by(2) {
            let corners = [0, first, first + 1, (first + 2).min(outline.len() - 1)];
            cutter.add_cell(Cell(corners.map(|corner| outline[corner])), true);
        }
    }
    cutter.findings
}

fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// Whether a facet is part of one polynomial, so that it coincides with another such either wholly or nowhere.
fn is_polynomial(facet: &Facet) -> bool {
    let rules = &facet.parametrisation.system.rules;
    !rules.is_empty() && rules.iter().all(|rule| *rule == Regularity::POLYNOMIAL || *rule == Regularity::Joined)
}

impl PairCutter<'_> {
    fn add_strand(&mut self, region: UvPolygon, direction: Point, sine: Option<f64>, blur: f64) {
        let direction = direction.try_normalize(0.0).unwrap_or_else(Point::x);
        let strand = Strand { facets: self.facets.clone(), region, direction, sine };
        let (junctions, index) = (strand.probes(self.tolerance).junctions(self.budget), self.findings.strands.len());
        self.findings
            .junctions
            .extend(junctions.into_iter().map(|own| (Junction { blur: own.blur.max(blur), ..own }, Some(index))));
        self.findings.strands.push(strand);
    }

    fn add_cell(&mut self, cell: Cell, is_whole: bool) {
        if self.findings.has_area || !self.budget.spend(WORK_OF_CELL) {
            return;
        }
        let [own, other] = self.facets;
        let mut probes = [FacetProbe::new(own, &cell.0, self.tolerance), FacetProbe::of_whole(other, self.tolerance)];
        let Some(sampled) = self.sample(&cell, &mut probes) else { return };
        match self.judge(&cell, &sampled, is_whole, &mut probes) {
            Verdict::Apart => {}
            Verdict::Strand { direction, blur } => self.add_strand(cell.0[..].into(), direction, None, blur),
            Verdict::Contact(Ball { centre, radius }) => {
                let gaps = sampled.gaps.iter().map(Gap::position);
                let mut position = probes[0].foot(&centre, self.tolerance.precision()).jet.position;
                if !probes[1].is_near(&position, self.tolerance.on_shape()) {
                    position =
                        gaps.min_by(|a, b| (a - centre).norm().total_cmp(&(b - centre).norm())).unwrap_or(centre);
                }
                let junction = Junction::within(position, 2.0 * radius + self.tolerance.on_shape());
                self.findings.junctions.push((junction, None));
            }
            Verdict::Area => self.findings.has_area = true,
            Verdict::Split => {
                let SampledCell { lengths, changes, change_of_moves, .. } = sampled;
                let mut axis = usize::from(changes[1] > changes[0]);
                let is_clear = changes[axis] > 1.5 * changes[1 - axis] && changes[axis] > change_of_moves;
                if !is_clear || lengths[axis] <= self.tolerance.touching() {
                    axis = usize::from(lengths[1] > lengths[0]);
                }
                cell.halves(axis).into_iter().for_each(|half| self.add_cell(half, false));
            }
        }
    }

    /// Returns the gap at the point over both facets that is nearest to one of the first, if it finds any.
    fn gap_near(&self, uv: Uv, probes: &mut [FacetProbe; 2]) -> Option<Gap> {
        let size = self.facets[0].size();
        let is_clear =
            |gap: &Gap| gap.gradient.norm() > STEEP && gap.value.abs() > CLEAR_GAP * size + self.tolerance.on_shape();
        let rough = self.gap_within(ROUGH_ACCURACY * size, uv, probes).filter(is_clear);
        rough.or_else(|| self.gap_within(ACCURACY_FOR_NORMALS * size, uv, probes))
    }

    fn gap_within(&self, exact: f64, uv: Uv, [first, second]: &mut [FacetProbe; 2]) -> Option<Gap> {
        let mut own = first.at(uv, exact);
        let mut foot = second.foot(&own.position, exact);
        for _ in 0..2 {
            if foot.is_beside(&self.tolerance) {
                own = first.foot(&foot.jet.position, exact).jet;
                foot = second.foot(&own.position, exact);
            }
        }
        if foot.is_beside(&self.tolerance) {
            return None;
        }
        let (jets, normal) = ([own, foot.jet], foot.jet.normal());
        let noise = |(facet, jet): (&Arc<Facet>, &Jet)| {
            let thinness =
                (jet.area().norm() / (jet.tangents[0].norm_squared() + jet.tangents[1].norm_squared())).max(THINNEST);
            let misplaced = NORMAL_ERROR + (foot.overhang + 2e-3 * foot.offset.norm()) / facet.width();
            facet.tilt * misplaced + self.tolerance.rounding / facet.width() + 16.0 * f64::EPSILON / thinness
        };
        let gradient = normal - own.normal() * normal.dot(&own.normal());
        let is_noise = gradient.norm() <= self.facets.iter().zip(&jets).map(noise).sum();
        Some(Gap { jets, value: foot.offset.dot(&normal), gradient: if is_noise { Point::zeros() } else { gradient } })
    }

    /// Returns `None` if the cell is too far from the other facet to touch it.
    fn sample(&self, cell: &Cell, probes: &mut [FacetProbe; 2]) -> Option<SampledCell> {
        const SHARES: [f64; 3] = [0.0, 0.5, 1.0];
        let ([own, other], exact) = (self.facets, self.tolerance.precision());
        let grid = SHARES.map(|t| SHARES.map(|s| probes[0].at(cell.at([s, t]), exact)));
        let step = |from: &Jet, to: &Jet| (to.position - from.position).norm();
        let half_lengths = [
            greatest(grid.iter().flat_map(|row| [step(&row[0], &row[1]), step(&row[1], &row[2])])),
            greatest((0..3).flat_map(|s| [step(&grid[0][s], &grid[1][s]), step(&grid[1][s], &grid[2][s])])),
        ];
        let reach = 0.6 * (half_lengths[0] + half_lengths[1]) + self.tolerance.on_shape();
        if !grid.as_flattened().iter().any(|jet| probes[1].is_near(&jet.position, reach)) {
            return None;
        }
        let (mut gaps, mut longest_move) = (Vec::new(), 0.0f64);
        for jet in grid.as_flattened() {
            let gap = self.gap_near(jet.uv, probes);
            longest_move = longest_move.max(gap.map_or(reach, |gap| step(jet, &gap.jets[0])));
            gaps.extend(gap);
        }
        // A corner of the other facet may reach in between the samples.
        if longest_move > 0.0 {
            for corner in &other.outline {
                let position = probes[1].at(*corner, exact).position;
                if own.bounds.distance_to(&position) <= reach {
                    let foot = probes[0].foot(&position, exact);
                    gaps.extend(if foot.is_beside(&self.tolerance) {
                        None
                    } else {
                        self.gap_near(foot.jet.uv, probes)
                    });
                }
            }
        }
        // So may its side. The samples that were moved onto that tell nothing of the overlap behind it.
        let insets = gaps.iter().map(|gap| (gap.jets[0].inset(&cell.0), gap.position()));
        if let Some((inset, on_side)) = insets.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| longest_move > 0.0)
            && let Some(inward) = (other.fit.position - on_side).try_normalize(inset / 2.0)
        {
            let uv = probes[0].foot(&(on_side + inward * inset / 2.0), exact).jet.uv;
            gaps.extend(self.gap_near(uv, probes));
        }
        let change = |axis: usize| {
            let steps = [0.0, 1.0].map(|share| cell.slice(axis, share)[1]);
            greatest(gaps.iter().flat_map(|gap| steps.map(|step| gap.gradient.dot(&gap.jets[0].along(&step)).abs())))
        };
        let change_of_moves = longest_move.min(reach) * greatest(gaps.iter().map(|gap| gap.gradient.norm()));
        Some(SampledCell {
            lengths: half_lengths.map(|half| 2.0 * half),
            changes: [change(0), change(1)],
            change_of_moves,
            gaps,
        })
    }

    fn judge(&self, cell: &Cell, sampled: &SampledCell, is_whole: bool, probes: &mut [FacetProbe<'_>; 2]) -> Verdict {
        let SampledCell { gaps, lengths, changes, change_of_moves } = sampled;
        if gaps.is_empty() {
            // The facets lie side by side, so only their outlines can meet.
            return Verdict::Strand { direction: self.facets[0].fit.tangents[0], blur: 0.0 };
        }
        let low = gaps.iter().map(|gap| gap.value).fold(f64::MAX, f64::min);
        let high = gaps.iter().map(|gap| gap.value).fold(f64::MIN, f64::max);
        let unseen = ((changes[0] + changes[1]) / 2.0 + change_of_moves).max((high - low) / 2.0);
        if low.max(-high) > unseen + self.tolerance.rounding {
            return Verdict::Apart;
        }
        let is_speck = lengths[0].max(lengths[1]) <= self.tolerance.touching();
        if high.max(-low) <= self.tolerance.touching() && unseen <= self.tolerance.on_shape() || is_speck {
            return self.judge_coincident(cell, sampled, is_whole);
        }
        self.judge_slope(cell, sampled, probes)
    }

    /// Judges a cell in which the gap vanishes: an area, a line where two outlines meet, or part of a flat contact.
    fn judge_coincident(
        &self,
        cell: &Cell,
        SampledCell { gaps, lengths, .. }: &SampledCell,
        is_whole: bool,
    ) -> Verdict {
        let [own, other] = self.facets;
        let points = Vec::from_iter(gaps.iter().map(Gap::position));
        let ways = points.iter().flat_map(|from| points.iter().map(move |to| to - from));
        let longest = ways.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default();
        let insets = gaps.iter().flat_map(|gap| [gap.jets[0].inset(&cell.0), gap.jets[1].inset(&other.outline)]);
        let width = greatest(insets).min(lengths[0]).min(lengths[1]).min(longest.norm());
        // A spline can coincide with another on some of the spans of a facet.
        let is_wide_part = !(is_polynomial(own) && is_polynomial(other)) && width >= SHORT * own.size();
        let is_level = gaps.iter().all(|gap| gap.gradient.norm() * own.size() <= 4.0 * self.tolerance.on_shape());
        let is_shallow = own.depth.min(other.depth) <= DEEPEST_AREA;
        if (is_whole || is_wide_part) && is_level && is_shallow && width > NARROWEST_AREA + self.tolerance.speck() {
            Verdict::Area
        } else if width < SHORT * longest.norm() {
            Verdict::Strand { direction: longest, blur: self.blur_of_tangency(cell, lengths, &longest) }
        } else {
            Verdict::Contact(Ball::of(&points))
        }
    }

    /// Returns the blur of a line of tangency through a cell. It has none unless the cell is much shorter than its facet.
    fn blur_of_tangency(&self, cell: &Cell, lengths: &[f64; 2], direction: &Point) -> f64 {
        let own = &self.facets[0];
        let extent = |polygon: &[Uv]| {
            let along = |uv: &Uv| own.fit.along(uv).dot(direction);
            greatest(polygon.iter().flat_map(|from| polygon.iter().map(move |to| along(&(to - from)))))
        };
        if extent(&cell.0) < SHORT * extent(&own.outline) { 2.0 * lengths[0].max(lengths[1]) } else { 0.0 }
    }

    /// Judges whether the gap of a cell vanishes on no more than one curve.
    fn judge_slope(&self, cell: &Cell, sampled: &SampledCell, probes: &mut [FacetProbe<'_>; 2]) -> Verdict {
        let gaps = &sampled.gaps;
        let steepest = gaps.iter().max_by(|a, b| a.gradient.norm().total_cmp(&b.gradient.norm()));
        let Some((steepest, first)) = steepest.and_then(|gap| Some((gap, gap.gradient.try_normalize(0.0)?))) else {
            return Verdict::Split;
        };
        let units = || gaps.iter().filter_map(|gap| gap.gradient.try_normalize(0.0));
        let across = units().map(|unit| unit * unit.dot(&first).signum()).sum::<Point>().normalize();
        if units().any(|unit| unit.dot(&across).abs() < PARALLEL) {
            return Verdict::Split;
        }
        let (direction, slope) = (steepest.jets[0].normal().cross(&across), steepest.gradient.norm());
        let side = |sign: f64| {
            let mut side = Vec::from_iter(gaps.iter().filter(|gap| sign * gap.gradient.dot(&across) > 0.0));
            side.sort_by(|a, b| a.position().dot(&direction).total_cmp(&b.position().dot(&direction)));
            side
        };
        let (rising, falling) = (side(1.0), side(-1.0));
        // A parabola is this steep where it is within rounding of zero, and any flatter contact less.
        let widest = greatest(gaps.iter().map(|gap| gap.value.abs()));
        let (level, mut tangent_points) = (slope * (4.0 * self.tolerance.on_shape() / widest).sqrt().min(STRONG), 0);
        if falling.is_empty() {
            let is_weak = |gap: &&Gap| gap.gradient.norm() < STRONG * slope;
            let axis = usize::from(sampled.changes[1] > sampled.changes[0]);
            let crosses_twice = |share: f64| self.runs_along(cell.slice(axis, share), probes).len() > 1;
            if gaps.iter().any(|gap| is_weak(&gap)) && [0.0, 0.5, 1.0].into_iter().any(crosses_twice) {
                return Verdict::Split;
            }
            let is_tangent = |gap: &&Gap| gap.gradient.norm() < level && gap.value.abs() <= self.tolerance.touching();
            tangent_points = gaps.iter().filter(is_tangent).count();
        } else {
            // The gap has a valley. That is a line of tangency if the facets touch wherever it is crossed.
            if [-1.0, 1.0].iter().all(|sign| gaps.iter().any(|gap| sign * gap.value > self.tolerance.touching())) {
                return Verdict::Split;
            }
            for half in 0..=2 {
                let [from, to] = [&falling, &rising].map(|side| side[half * (side.len() - 1) / 2].jets[0].uv);
                let [run] = self.runs_along([from, to - from], probes)[..] else { return Verdict::Split };
                if self.gap_near(run.middle.uv, probes).is_none_or(|gap| gap.gradient.norm() > level) {
                    return Verdict::Split;
                }
                tangent_points += 1;
            }
        }
        let blur = if tangent_points > 1 { self.blur_of_tangency(cell, &sampled.lengths, &direction) } else { 0.0 };
        Verdict::Strand { direction, blur }
    }

    fn runs_along(&self, path: [Uv; 2], probes: &mut [FacetProbe<'_>; 2]) -> Vec<PathRun> {
        runs(probes.each_mut(), path, self.tolerance, self.budget)
    }
}

//! The joint spectral radius of a system on the differences of its nets, which decides whether it converges.

use super::eigenvalues::{LARGEST_ANALYSED, on_differences, spectral_radius};
use super::entropy::{Graph, Interval, LabelledEdge, StrongComponent};
use super::family::{Budget, Factor, MatrixFamily};
use super::polynomials::quotient;
use crate::attractor::ifs::subset::language::Language;
use crate::attractor::ifs::{KindId, MapSet, Regularity, Subset, System, TileShape};
use crate::base::brief;
use nalgebra::{DMatrix, DVector};

/// A radius this close to 1 is 1 but for rounding.
const ONE: f64 = 1.0 - 1e-9;
/// A surface's net is analysed itself up to this size, and beyond it by its rules.
const LARGEST_OWN_NET: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Converges,
    Diverges,
    Undecided,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Bounds on the joint spectral radius of the maps that are on.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct SpectralBounds {
    pub lower: f64,
    pub upper: f64,
    pub verdict: Verdict,
}

/// Bounds that have not met are rounded outwards.
impl std::fmt::Display for SpectralBounds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const MET: f64 = 1e-7;
        let Self { lower, upper, .. } = *self;
        if upper - lower <= MET * lower {
            return f.write_str(&brief(lower, 6));
        }
        let unit = 10f64.powf((if upper.is_finite() { upper } else { 1.0 }).log10().floor() - 3.0);
        let ends = [(lower / unit + MET).floor(), (upper / unit - MET).ceil()].map(|units| brief(units * unit, 6));
        f.write_str(&ends.join(" to "))
    }
}

/// How much work is spent on tightening the bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Stop as soon as there is a verdict.
    Quick,
    Thorough,
}

impl Effort {
    pub(in crate::attractor::ifs) fn budget(self, threshold: f64, families: usize) -> Budget {
        let [undecided, decided] = match self {
            Self::Quick => [300_000_000, 0],
            Self::Thorough => [6_000_000_000, 1_500_000_000],
        };
        let families = families.max(1) as u64;
        Budget { threshold, undecided: undecided / families, decided: decided / families }
    }
}

pub fn spectral_bounds(subset: &Subset, effort: Effort) -> SpectralBounds {
    let Interval { low: lower, high: upper } = bounds(&subset.system, &subset.language, effort);
    let verdict = match () {
        () if lower >= ONE => Verdict::Diverges,
        () if upper < 1.0 => Verdict::Converges,
        () => Verdict::Undecided,
    };
    SpectralBounds { lower, upper, verdict }
}

fn bounds(system: &System, language: &Language, effort: Effort) -> Interval {
    let is_of_rules = !system.rules.is_empty() && system.kind_ids().all(|kind| system.is_regular(kind));
    if is_of_rules && system.is_lipschitz() {
        // Such a shape shrinks just as its parameter does.
        let ratios = system.kinds[0].maps.iter().map(|map| Some(DMatrix::repeat(1, 1, map.ratio)));
        return MatrixFamily::of(ratios).bounds(language, effort.budget(ONE, 1));
    }
    if is_of_rules && (!system.domain.tile_shape.is_surface() || system.kinds[0].size > LARGEST_OWN_NET) {
        let power = language.maps.power() as i32;
        let of_exponent = |exponent: f64| {
            let radius = system.domain.pieces[0].linear.m11.powf(exponent.min(1.0));
            Interval { low: radius, high: radius }
        };
        let of_rule = |rule: &Regularity| {
            let Interval { low, high } = match rule {
                Regularity::Like(spans) => {
                    own_bounds(&spans.system, &Language::plain(&MapSet::all(spans.system.map_count())), effort)
                }
                Regularity::Joined => of_exponent(1.0),
                &Regularity::Known(exponent) => of_exponent(exponent),
            };
            // The addresses that reach the rule's radius may have been dropped.
            Interval { low: if language.is_full() { low.powi(power) } else { 0.0 }, high: high.powi(power) }
        };
        return system.rules.iter().map(of_rule).fold(Interval::ZERO, Interval::max);
    }
    own_bounds(system, language, effort)
}

/// Bounds the radius from the system's own maps. An endless address ends up in one strongly connected component of
/// the kinds, so each is bounded separately.
fn own_bounds(system: &System, language: &Language, effort: Effort) -> Interval {
    let edges = |kind: KindId| {
        let maps = system.kinds[kind].maps.iter().enumerate();
        maps.map(|(label, map)| LabelledEdge { to: map.to.index(), label }).collect()
    };
    let components = Graph(system.kind_ids().map(edges).collect()).strong_components(0..system.kinds.len());
    let families: Vec<MatrixFamily> = components.iter().flat_map(|component| families(system, component)).collect();
    let budget = effort.budget(ONE, families.len());
    families.iter().map(|family| family.bounds(language, budget)).fold(Interval::ZERO, Interval::max)
}

/// Returns the simplest families that can be found whose greatest radius is that of a component.
fn families(system: &System, component: &StrongComponent) -> Vec<MatrixFamily> {
    let with = |matrix: &dyn Fn(DMatrix<f64>) -> DMatrix<f64>| {
        let at_vertex = |(edges, &kind): (&Vec<LabelledEdge>, &usize)| {
            let mut factors = vec![None; system.map_count()];
            for &LabelledEdge { to, label } in edges {
                factors[label] = Some(Factor { to, matrix: matrix(system.kinds[kind].maps[label].weights.to_dense()) });
            }
            factors
        };
        MatrixFamily(component.graph.0.iter().zip(&component.members).map(at_vertex).collect())
    };
    let differences = with(&|map| on_differences(&map));
    if let Some(rate) = rate_of_cycle(&differences) {
        return vec![with(&|_| DMatrix::repeat(1, 1, rate))];
    }
    let [kind] = component.members[..] else { return vec![differences] };
    if system.domain.tile_shape == TileShape::Cloud || system.kinds[kind].size > LARGEST_ANALYSED {
        return vec![differences];
    }
    let maps: Vec<_> = with(&|map| map).0.remove(0).into_iter().map(|factor| Some(factor?.matrix)).collect();
    let found = quotient(&system.domain, &maps, DVector::repeat(system.kinds[kind].size, 1.0));
    if found.degree == 0 {
        return vec![differences];
    }
    let axes = if system.domain.tile_shape.is_surface() { 2 } else { 1 };
    let pieces = system.domain.pieces.iter().zip(&maps);
    let linear =
        pieces.map(|(piece, map)| map.as_ref().map(|_| DMatrix::from_fn(axes, axes, |i, j| piece.linear[(i, j)])));
    vec![MatrixFamily::of(linear), found.rest]
}

/// Returns the factor by which a family shrinks at each step, if it is a single cycle.
fn rate_of_cycle(family: &MatrixFamily) -> Option<f64> {
    let only = |vertex: usize| {
        let mut factors = family.0[vertex].iter().flatten();
        let first = factors.next();
        if factors.next().is_none() { first } else { None }
    };
    let mut last = only(0)?;
    let mut product = last.matrix.clone();
    for _ in 1..family.0.len() {
        last = only(last.to)?;
        product = &last.matrix * product;
    }
    Some(spectral_radius(&product)?.powf(1.0 / family.0.len() as f64))
}

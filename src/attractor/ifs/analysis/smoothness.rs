//! How smooth the limits of a rule are.

use super::eigenvalues::{LARGEST_ANALYSED, contraction};
use super::entropy::Interval;
use super::polynomials::quotient;
use super::radius::Effort;
use crate::attractor::ifs::subset::language::Language;
use crate::attractor::ifs::{AdjacentSpans, KindId, MapSet, Regularity, RootId, Shape, System, combine, project, span};
use crate::base::Point;
use nalgebra::{DMatrix, DVector};
use rustc_hash::FxHashMap;

/// Exponents are rounded outwards to multiples of `1 / PARTS`, unless they are whole but for rounding.
const PARTS: f64 = 1e4;
const ROUNDING: f64 = 1e-6;
/// Pieces that meet at less than this many radians may be meant to meet smoothly.
const LEAST_ANGLE: f64 = 1e-6;

/// Bounds on the Hölder exponent. A polynomial's is infinite.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Smoothness {
    pub lower: f64,
    pub upper: f64,
}

impl Smoothness {
    /// Returns how many derivatives are sure to be continuous, or `None` if not even the shape itself is.
    pub fn derivatives(&self) -> Option<f64> {
        (self.lower > 0.0).then(|| self.lower.ceil() - 1.0)
    }
}

impl std::fmt::Display for Smoothness {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { lower, upper } = *self;
        match self.derivatives() {
            _ if lower.is_infinite() => return f.write_str("polynomial pieces"),
            None if upper <= 0.0 => return f.write_str("not continuous"),
            None => f.write_str("perhaps not continuous")?,
            Some(count) if upper > count + 1.0 => write!(f, "at least C{count}")?,
            Some(count) => write!(f, "C{count}")?,
        }
        let [lower, upper] = [lower, upper].map(|exponent| (exponent * PARTS).round() / PARTS);
        match () {
            () if lower == upper => write!(f, ", Hölder exponent {lower}"),
            () if upper.is_infinite() => write!(f, ", Hölder exponent {lower} or more"),
            () => write!(f, ", Hölder exponent {lower} to {upper}"),
        }
    }
}

impl Regularity {
    pub const POLYNOMIAL: Self = Self::Known(f64::INFINITY);

    /// About how much a step shrinks a tile whose parameter it shrinks by `ratio`. A rough rule does it more slowly.
    pub fn ratio_of_tiles(&self, ratio: f64) -> f64 {
        const NOTICEABLY: f64 = 1e-3;
        let Self::Like(spans) = self else { return ratio };
        let maps = spans.maps().unwrap_or_default();
        let rates = maps.iter().filter_map(contraction);
        rates.filter(|&rate| rate > ratio + NOTICEABLY).fold(ratio, f64::max)
    }
}

impl Shape {
    /// Returns the smoothness of the roughest rule, away from extraordinary vertices.
    /// Returns `None` if the shape has no rule, or one that is too large to be analysed.
    pub fn smoothness(&self) -> Option<Smoothness> {
        let of_rule = |rule: &Regularity| match rule {
            &Regularity::Known(exponent) => Some(Smoothness { lower: exponent, upper: exponent }),
            Regularity::Joined => {
                Some(Smoothness { lower: 1.0, upper: if self.has_an_angle() { 1.0 } else { f64::INFINITY } })
            }
            Regularity::Like(spans) => {
                let maps = spans.maps()?;
                Some(spans.exponent(&maps, &spans.rows_of_values(&maps), Effort::Thorough))
            }
        };
        let all: Vec<Smoothness> = self.system.rules.iter().map(of_rule).collect::<Option<_>>()?;
        all.into_iter().reduce(|a, b| Smoothness { lower: a.lower.min(b.lower), upper: a.upper.min(b.upper) })
    }

    /// Whether two roots have different tangent lines or planes at a corner that they share.
    fn has_an_angle(&self) -> bool {
        let tile = self.system.domain.tile_shape;
        let direction = |root: RootId, corner: usize| {
            let (kind, net) = (self.roots.list[root].kind, Vec::from_iter(self.net(root).copied()));
            let at = project(&combine(self.system.corner(kind, corner), &net));
            let local = Vec::from_iter(net.iter().map(|point| (point.xyz() - at * point.w).push(0.0)));
            let least = LEAST_ANGLE * local.iter().map(|point| point.norm()).fold(0.0, f64::max);
            let tangents = self.system.tangents(kind, corner).each_ref();
            let [along, across] = tangents.map(|row| combine(row, &local).xyz().try_normalize(least));
            if tile.is_surface() { along?.cross(&across?).try_normalize(LEAST_ANGLE.sqrt()) } else { along }
        };
        let (corners, mut first_at) = (tile.corners().len(), FxHashMap::<u32, Point>::default());
        self.roots.seams.iter().enumerate().any(|(index, seam)| {
            direction(RootId::new(index / corners), index % corners)
                .is_some_and(|own| first_at.entry(seam.vertex).or_insert(own).cross(&own).norm() > LEAST_ANGLE)
        })
    }
}

impl System {
    /// Whether all of its rules are sure to stretch no part of the domain without bound, in the limit or in the nets.
    pub fn is_lipschitz(&self) -> bool {
        self.rules.iter().all(|rule| match rule {
            &Regularity::Known(exponent) => exponent >= 1.0,
            Regularity::Joined => true,
            Regularity::Like(spans) => *spans.system.is_lipschitz.get_or_init(|| {
                let size = spans.system.kinds[0].size;
                let of_nets = |maps: Vec<_>| spans.exponent(&maps, &DMatrix::identity(size, size), Effort::Quick);
                spans.maps().map(of_nets).is_some_and(|found| found.lower >= 1.0)
            }),
        })
    }
}

impl AdjacentSpans {
    /// Returns the maps as dense matrices, or `None` if they are too large to be analysed.
    fn maps(&self) -> Option<Vec<DMatrix<f64>>> {
        let kind = &self.system.kinds[0];
        (kind.size <= LARGEST_ANALYSED).then(|| kind.maps.iter().map(|map| map.weights.to_dense()).collect())
    }

    /// Returns an orthonormal basis of the stencils of limit points. Where the rule's shifts are dependent, some nets
    /// have a limit of zero. How slowly they shrink says nothing of smoothness, and these stencils do not see them.
    fn rows_of_values(&self, maps: &[DMatrix<f64>]) -> DMatrix<f64> {
        let size = self.system.kinds[0].size;
        let of_first = span::of_rows(vec![DVector::from_column_slice(self.system.corner(KindId::FIRST, 0))], maps);
        let shifted = |net: &[u32], row: &DVector<f64>| {
            let mut shifted = DVector::zeros(size);
            net.iter().zip(&self.nets[0]).for_each(|(&to, &from)| shifted[to as usize] = row[from as usize]);
            shifted
        };
        let of_spans = self.nets.iter().flat_map(|net| of_first.iter().map(|row| shifted(net, row)));
        let of_all = span::of_rows(of_spans.collect(), &[]);
        if of_all.len() < size {
            DMatrix::from_fn(of_all.len(), size, |row, point| of_all[row][point])
        } else {
            DMatrix::identity(size, size)
        }
    }

    /// Bounds the Hölder exponent. With m parts to a side it is −log ρ / log m, where ρ is the joint spectral radius
    /// of the quotient by the polynomials, restricted to the orthonormal `rows`.
    fn exponent(&self, maps: &[DMatrix<f64>], rows: &DMatrix<f64>, effort: Effort) -> Smoothness {
        let maps: Vec<_> = maps.iter().map(|map| Some(rows * map * rows.transpose())).collect();
        let domain = &self.system.domain;
        let (found, ratio) = (quotient(domain, &maps, rows.column_sum()), domain.pieces[0].linear.m11.abs());
        let budget = effort.budget(ratio * (1.0 + ROUNDING / 4.0), 1);
        let Interval { low, high } = found.rest.bounds(&Language::plain(&MapSet::all(maps.len())), budget);
        let rounded = |exponent: f64, outwards: fn(f64) -> f64| {
            let is_whole = (exponent - exponent.round()).abs() < ROUNDING;
            if is_whole { exponent.round() } else { outwards(exponent * PARTS) / PARTS }.max(0.0)
        };
        // Any polynomials of the next degree that were not taken out shrink at that rate, however smooth the rule is.
        let (most, at_most) = (f64::from(found.degree + 1), rounded(low.log(ratio), f64::ceil));
        Smoothness {
            lower: rounded(high.log(ratio).min(most), f64::floor),
            upper: if at_most < most { at_most } else { f64::INFINITY },
        }
    }
}

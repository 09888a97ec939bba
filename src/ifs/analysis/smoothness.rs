//! How smooth the limits of a rule are.

use super::eigenvalues::{LARGEST_ANALYSED, contraction};
use super::family::RadiusBounds;
use super::polynomials::quotient;
use super::radius::Effort;
use crate::ifs::subset::language::Language;
use crate::ifs::{MapSet, Regularity, System};

/// Exponents are rounded outwards to this many parts, unless they are whole but for rounding.
const PARTS: f64 = 1e4;
const ROUNDING: f64 = 1e-6;

/// Bounds on the Hölder exponent. A polynomial's is infinite.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Smoothness {
    pub lower: f64,
    pub upper: f64,
}

impl Smoothness {
    /// How many derivatives are sure to be continuous. `None` if not even the shape itself is.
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
        let Self::Like(small) = self else { return ratio };
        let rates = small.kinds[0]
            .maps
            .iter()
            .filter(|_| small.kinds[0].size <= LARGEST_ANALYSED)
            .filter_map(|map| contraction(&map.weights.to_dense()));
        rates.filter(|&rate| rate > ratio + NOTICEABLY).fold(ratio, f64::max)
    }
}

impl System {
    /// That of its roughest rule, away from any extraordinary vertex. `None` if it has no rule, or too large a one.
    pub fn smoothness(&self) -> Option<Smoothness> {
        let of_rule = |rule: &Regularity| match rule {
            &Regularity::Known(exponent) => Some(Smoothness { lower: exponent, upper: exponent }),
            Regularity::Like(small) => small.exponent(Effort::Thorough),
        };
        let all: Vec<Smoothness> = self.rules.iter().map(of_rule).collect::<Option<_>>()?;
        all.into_iter().reduce(|a, b| Smoothness { lower: a.lower.min(b.lower), upper: a.upper.min(b.upper) })
    }

    /// Whether all of its rules are sure to stretch no part of the domain without bound.
    pub fn is_lipschitz(&self) -> bool {
        self.rules.iter().all(|rule| match rule {
            &Regularity::Known(exponent) => exponent >= 1.0,
            Regularity::Like(small) => *small
                .is_lipschitz
                .get_or_init(|| small.exponent(Effort::Quick).is_some_and(|found| found.lower >= 1.0)),
        })
    }

    /// With m parts to a side, it is −log ρ / log m for the joint spectral radius ρ of what is not polynomial.
    fn exponent(&self, effort: Effort) -> Option<Smoothness> {
        let kind = Some(&self.kinds[0]).filter(|kind| kind.size <= LARGEST_ANALYSED)?;
        let maps: Vec<_> = kind.maps.iter().map(|map| Some(map.weights.to_dense())).collect();
        let (found, ratio) = (quotient(&self.domain, &maps), self.domain.pieces[0].linear.m11.abs());
        let budget = effort.budget(ratio * (1.0 + ROUNDING / 4.0), 1);
        let RadiusBounds { lower, upper } = found.rest.bounds(&Language::plain(&MapSet::all(maps.len())), budget);
        let most = f64::from(found.degree + 1);
        let rounded = |exponent: f64, outwards: fn(f64) -> f64| {
            let is_whole = (exponent - exponent.round()).abs() < ROUNDING;
            if is_whole { exponent.round() } else { outwards(exponent * PARTS) / PARTS }.max(0.0)
        };
        Some(Smoothness {
            lower: rounded(upper.log(ratio).min(most), f64::floor),
            upper: rounded(lower.log(ratio).min(if found.may_be_higher { f64::INFINITY } else { most }), f64::ceil),
        })
    }
}

//! The maps of one parameter direction, for curves and for tensor-product patches.

use super::blossom::blossom;
use crate::attractor::ifs::{AdjacentSpans, Domain, Kind, Regularity, Scaling, System, Weights};
use crate::base::{Result, ensure, fraction, limits};
use nalgebra::Complex;
use std::sync::Arc;

/// A subdivision rule in one direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rule<'a> {
    Uniform {
        degree: usize,
    },
    Clamped {
        degree: usize,
    },
    /// A Bézier curve, whose degree is one less than its number of points.
    Bezier,
    /// Dyn, Gregory and Levin's interpolating rule. A tension of 1/16 reproduces cubics.
    FourPoint {
        tension: f64,
    },
    /// Any mask, applied as p'[a] = Σ mask[a − arity·b]·p[b].
    Mask(&'a [f64]),
}

/// The parameters that split [0, 1] into equal parts.
pub fn even_cuts(parts: usize) -> Result<Vec<f64>> {
    ensure!(parts >= 2, ["arity", "split"], "a split needs at least 2 parts, not {parts}");
    limits::MAPS.check(parts)?;
    Ok((1..parts).map(|i| i as f64 / parts as f64).collect())
}

impl Rule<'_> {
    /// How many points more than spans a curve has.
    pub fn margin(&self, points: usize, arity: usize) -> usize {
        match *self {
            Self::Uniform { degree } | Self::Clamped { degree } => degree,
            Self::Bezier => points.saturating_sub(1).max(1),
            Self::FourPoint { .. } => mask_margin(four_point_mask(0.0, arity).len(), arity),
            Self::Mask(mask) => mask_margin(mask.len(), arity),
        }
    }

    /// Whether the rule only repeats each point, so that its pieces never join.
    pub fn only_repeats(&self, arity: usize) -> bool {
        matches!(self, Self::Mask(mask) if mask.len() == arity)
    }

    /// The maps of a net of `points`, one per interval between the cuts, and how smooth their limit is.
    /// Only a Bézier curve may be cut unevenly.
    pub fn kind(&self, points: usize, cuts: &[f64]) -> Result<(Kind, Regularity)> {
        let (mut kind, arity) = (self.maps(points, cuts)?, cuts.len() + 1);
        let regularity = match *self {
            Self::Bezier => Regularity::POLYNOMIAL,
            Self::Uniform { degree } | Self::Clamped { degree } => Regularity::Known(degree as f64),
            Self::FourPoint { tension: 0.0 } => Regularity::Known(1.0),
            _ if self.only_repeats(arity) => Regularity::Known(0.0),
            Self::FourPoint { .. } | Self::Mask(_) => {
                // The net holds one span and a point of the next, so the span's end is inside it at every depth.
                let size = self.margin(points, arity) as u32 + 1;
                let maps = mask_maps(&self.mask(arity), arity, size as usize + 1, 1)?;
                let kind = Kind::single(maps.into_iter().map(|map| (map, 1.0 / arity as f64)));
                let system = System::new(Domain::segment(arity), vec![kind], Scaling::Unknown)?;
                Regularity::Like(Arc::new(AdjacentSpans {
                    system,
                    nets: vec![(0..size).collect(), (1..=size).collect()],
                }))
            }
        };
        if let Regularity::Like(_) = regularity {
            let ratio = regularity.ratio_of_tiles(1.0 / arity as f64);
            kind.maps.iter_mut().for_each(|map| map.ratio = ratio);
        }
        Ok((kind, regularity))
    }

    /// Returns the mask that holds away from any clamped end. A Bézier curve has none.
    fn mask(&self, arity: usize) -> Vec<f64> {
        match *self {
            Self::Uniform { degree } | Self::Clamped { degree } => uniform_mask(degree, arity),
            Self::FourPoint { tension } => four_point_mask(tension, arity),
            Self::Mask(mask) => mask.to_vec(),
            Self::Bezier => Vec::new(),
        }
    }

    fn maps(&self, points: usize, cuts: &[f64]) -> Result<Kind> {
        let arity = cuts.len() + 1;
        let margin = self.margin(points, arity);
        limits::NET.check(points)?;
        if let Self::Uniform { .. } | Self::Clamped { .. } | Self::Bezier = self {
            ensure!(margin >= 1, ["degree"], "the degree must be at least 1");
            limits::DEGREE.check(margin)?;
        }
        ensure!(points > margin, "this rule needs at least {} control points, not {points}", margin + 1);
        let ends: Vec<f64> = [0.0].iter().chain(cuts).chain(&[1.0]).copied().collect();
        ensure!(
            ends.windows(2).all(|pair| pair[1] - pair[0] >= 1e-3),
            ["u"],
            "the cuts must rise from 0 to 1, at least 0.001 apart"
        );
        let maps = match *self {
            Self::Bezier | Self::Clamped { .. } => {
                ends.windows(2).map(|end| clamped_map(points, margin, end[0], end[1])).collect()
            }
            _ => mask_maps(&self.mask(arity), arity, points, points - margin)?,
        };
        Ok(Kind::single(maps.into_iter().zip(ends.windows(2).map(|end| end[1] - end[0]))).chained(points))
    }
}

/// The part from `from` to `to` of a clamped spline, on the same knots scaled to fit that part.
fn clamped_map(points: usize, degree: usize, from: f64, to: f64) -> Weights {
    let spans = points - degree;
    let knot = |i: usize| i.saturating_sub(degree).min(spans) as f64;
    let fine = |t: f64| from * spans as f64 + (to - from) * t;
    let mut map = Weights::new(points);
    for row in 0..points {
        let span = (fine(knot(row) + 0.5) as usize).min(spans - 1);
        let arguments: Vec<_> = (1..=degree).map(|i| Complex::from(fine(knot(row + i)))).collect();
        let weights = blossom(knot, span, &arguments).into_iter().map(|w| if w.re.abs() < 1e-18 { 0.0 } else { w.re });
        map.push_row((span as u32..).zip(weights));
    }
    map
}

fn mask_margin(length: usize, arity: usize) -> usize {
    length.saturating_sub(arity).div_ceil(arity - 1)
}

/// Returns a mask's maps. Child `i` is the run of fine points that covers its share of the first `spans` spans.
fn mask_maps(mask: &[f64], arity: usize, points: usize, spans: usize) -> Result<Vec<Weights>> {
    for residue in 0..arity {
        let run = mask.iter().copied().skip(residue).step_by(arity);
        let sum: f64 = run.clone().sum();
        ensure!(
            (sum - 1.0).abs() < 1e-9,
            ["mask"],
            "the mask's entries {}, {}, … sum to {}, but every run in steps of {arity} must sum to 1{}",
            residue + 1,
            residue + 1 + arity,
            fraction::shown(sum),
            fraction::hint(sum, run)
        );
    }
    let child = |i: usize| {
        let mut map = Weights::new(points);
        for fine in (0..points).map(|row| mask.len() - arity + i * spans + row) {
            map.push_row((fine % arity..mask.len()).step_by(arity).map(|k| (((fine - k) / arity) as u32, mask[k])));
        }
        map
    };
    Ok((0..arity).map(child).collect())
}

/// The product of two polynomials, the second in powers of z^`stride`.
fn convolve(a: &[f64], b: &[f64], stride: usize) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + (b.len() - 1) * stride];
    for (j, y) in b.iter().enumerate() {
        product[j * stride..].iter_mut().zip(a).for_each(|(sum, x)| *sum += x * y);
    }
    product
}

/// Lane and Riesenfeld: repeat each point, then average once per degree.
fn uniform_mask(degree: usize, arity: usize) -> Vec<f64> {
    (0..degree).fold(vec![1.0; arity], |mask, _| convolve(&mask, &vec![1.0 / arity as f64; arity], 1))
}

/// Returns the four-point mask: for a power of two, the binary rule repeated. Other arities take new points from
/// the cubic through four neighbours (Deslauriers and Dubuc), which is a slightly different curve.
fn four_point_mask(tension: f64, arity: usize) -> Vec<f64> {
    if arity > 2 && arity.is_power_of_two() {
        return convolve(&four_point_mask(tension, arity / 2), &four_point_mask(tension, 2), arity / 2);
    }
    let weight = |i: usize| {
        let x = (i as f64 + 1.0 - 2.0 * arity as f64).abs() / arity as f64;
        let linear = (1.0 - x).max(0.0);
        let cubic = (1.0 - x) * (2.0 - x) * if x < 1.0 { (1.0 + x) / 2.0 } else { (3.0 - x) / 6.0 };
        linear + 16.0 * tension * (cubic - linear)
    };
    (0..4 * arity - 1).map(weight).collect()
}

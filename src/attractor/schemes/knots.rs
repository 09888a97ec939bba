//! A B-spline on any knots, as a chain of Bézier spans.

use super::blossom::blossom;
use crate::attractor::ifs::{Regularity, Weights};
use crate::base::{Result, bail, ensure, limits};
use nalgebra::Complex;

/// The Bézier extraction of a B-spline.
pub struct BezierExtraction {
    pub degree: usize,
    /// The stencils from the spline's control points to the spans'. Neighbouring spans share their end point.
    pub stencils: Weights,
    pub regularity: Regularity,
}

impl BezierExtraction {
    /// There are `points + degree + 1` knots, or two fewer without the outermost, which change nothing.
    /// With no degree given, it is the one that the first count implies.
    pub fn new(knots: &[f64], points: usize, degree: Option<usize>) -> Result<Self> {
        let count = knots.len();
        let degree = degree.unwrap_or(count.saturating_sub(points + 1));
        ensure!(
            degree >= 1,
            ["degree", "knots"],
            "the degree must be at least 1, for which {points} control points need {} knots",
            points + 2
        );
        limits::DEGREE.check(degree)?;
        ensure!(
            points > degree,
            ["knots"],
            "degree {degree} needs at least {} control points, not {points}",
            degree + 1
        );
        ensure!(knots.is_sorted(), ["knots"], "no knot may be less than the one before");
        let full = points + degree + 1;
        let knots = match full.checked_sub(count) {
            Some(0) => knots.to_vec(),
            Some(2) => [&knots[..1], knots, &knots[count - 1..]].concat(),
            _ => bail!(["knots"], "{points} control points at degree {degree} need {full} knots, not {count}"),
        };
        let spans: Vec<usize> =
            (0..points - degree).filter(|span| knots[span + degree] < knots[span + degree + 1]).collect();
        ensure!(!spans.is_empty(), ["knots"], "knots {} to {} are equal, which leaves no span", degree + 1, points + 1);
        let repeats = spans.windows(2).map(|pair| pair[1] - pair[0]).max();
        ensure!(
            repeats <= Some(degree),
            ["knots"],
            "an inner knot comes more than {degree} times, which would tear the spline"
        );

        let mut stencils = Weights::new(points);
        for &span in &spans {
            for at_end in usize::from(span != spans[0])..=degree {
                let argument = |i: usize| Complex::from(knots[span + degree + usize::from(i < at_end)]);
                let weights = blossom(|i| knots[i], span, &Vec::from_iter((0..degree).map(argument)));
                stencils.push_row((span as u32..).zip(weights.iter().map(|weight| weight.re)));
            }
        }
        let regularity = match repeats {
            None => Regularity::POLYNOMIAL,
            Some(repeats) if repeats == degree => Regularity::Joined,
            Some(repeats) => Regularity::Known((degree + 1 - repeats) as f64),
        };
        Ok(Self { degree, stencils, regularity })
    }
}

//! Subdivision at a complex parameter. Ptáčková, "Fractals and Splines".
//!
//! A complex net z₀ … zₙ is stored as those points followed by qⱼ = z₀ + i·(zⱼ − z₀). Multiplying a
//! difference by i is then a real affine combination, so the maps are ordinary real ones whose rows
//! sum to 1 and which contract all differences.

use super::RootedSystem;
use super::blossom::blossom;
use crate::attractor::ifs::{Domain, Kind, KindId, Roots, Scaling, System, Weights};
use crate::base::{Point, Result, ensure, limits};
use nalgebra::Complex;

/// Whether the maps at `t` contract: both |t| and |1 − t| are below 1.
pub fn converges(t: Complex<f64>) -> bool {
    t.norm_sqr() < 1.0 && (1.0 - t).norm_sqr() < 1.0
}

/// A complex matrix by rows.
pub(super) type Rows = Vec<Vec<Complex<f64>>>;

/// The spans of a Bézier curve, which has one, or of a uniform B-spline.
#[derive(Clone, Copy)]
pub struct Spans {
    pub(super) degree: usize,
    count: usize,
    is_spline: bool,
}

impl Spans {
    /// Makes the spans of a B-spline if `spline_degree` is given, and the one span of a Bézier curve otherwise.
    pub fn new(points: usize, spline_degree: Option<usize>) -> Result<Self> {
        let degree = spline_degree.unwrap_or(points.saturating_sub(1));
        limits::DEGREE.check(degree)?;
        ensure!(
            degree >= 1 && points > degree,
            ["spline_degree", "points"],
            "degree {0} needs at least {1} control points",
            degree.max(1),
            degree.max(1) + 1
        );
        Ok(Self { degree, count: points - degree, is_spline: spline_degree.is_some() })
    }

    fn knot(self, i: usize) -> f64 {
        if self.is_spline { i as f64 - self.degree as f64 } else { f64::from(i > self.degree) }
    }

    /// The weights of a span's points in its blossom. The span runs from 0 to 1.
    pub(super) fn blossom(self, arguments: &[Complex<f64>]) -> Vec<Complex<f64>> {
        blossom(|i| self.knot(i), 0, arguments)
    }

    /// The maps that split a span at `t`.
    pub(super) fn halves(self, t: Complex<f64>) -> [Rows; 2] {
        [(0.0.into(), t), (t, 1.0 - t)].map(|(from, length): (Complex<f64>, _)| {
            let arguments = |row: usize| Vec::from_iter((1..=self.degree).map(|i| from + length * self.knot(row + i)));
            (0..=self.degree).map(|row| self.blossom(&arguments(row))).collect()
        })
    }

    /// The curve whose spans are all split at `t`.
    pub fn curve(self, t: Complex<f64>) -> Result<RootedSystem> {
        self.curve_of(&self.halves(t), t, Scaling::Ratios(ratios(t).into()))
    }

    /// Builds the curve from any two maps that shrink a span as a split at `t` does.
    pub(super) fn curve_of(self, maps: &[Rows; 2], t: Complex<f64>, scaling: Scaling) -> Result<RootedSystem> {
        ensure!(
            converges(t),
            ["t"],
            "the system diverges at t = {} + {}i: |t| and |1 − t| must both be below 1",
            t.re,
            t.im
        );
        let kind = Kind::single(maps.iter().map(|rows| real_form(rows)).zip(ratios(t))).chained(self.degree + 1);
        let (mut roots, size) = (Roots::default(), kind.size as u32);
        for span in 0..self.count as u32 {
            roots.push(KindId::FIRST, span * size..(span + 1) * size);
        }
        Ok(RootedSystem::new(System::new(Domain::segment(2), vec![kind], scaling)?, roots))
    }

    /// The points that the roots read.
    pub fn net(self, points: &[Point]) -> Vec<Point> {
        points.windows(self.degree + 1).flat_map(real_net).collect()
    }
}

fn ratios(t: Complex<f64>) -> [f64; 2] {
    [t, 1.0 - t].map(|part| part.norm_sqr().sqrt())
}

/// Turns a complex net into the real points that store it.
pub(super) fn real_net(net: &[Point]) -> Vec<Point> {
    let turned = |p: &Point| Point::new(net[0].x - (p.y - net[0].y), net[0].y + (p.x - net[0].x), 0.0);
    net.iter().map(|p| p.xy().push(0.0)).chain(net[1..].iter().map(turned)).collect()
}

fn real_form(rows: &[Vec<Complex<f64>>]) -> Weights {
    let degree = rows.len() as u32 - 1;
    // z₀ + Σ cⱼ·(zⱼ − z₀), with the imaginary part of each cⱼ acting on qⱼ.
    let terms = |row: Vec<Complex<f64>>| {
        (1..=degree)
            .zip(row.into_iter().skip(1))
            .flat_map(move |(j, c)| [(j, c.re), (degree + j, c.im), (0, -c.re - c.im)])
            .chain([(0, 1.0)])
    };
    let turned = |row: &Vec<Complex<f64>>| {
        row.iter().zip(&rows[0]).map(|(c, first)| first + Complex::<f64>::i() * (c - first)).collect()
    };
    let mut map = Weights::new(2 * rows.len() - 1);
    rows.iter().cloned().chain(rows[1..].iter().map(turned)).for_each(|row| map.push_row(terms(row)));
    map
}

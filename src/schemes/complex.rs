//! Subdivision at a complex parameter. Ptáčková, "Fractals and Splines".
//!
//! A complex net z₀ … zₙ is stored as those points followed by qⱼ = z₀ + i·(zⱼ − z₀). Multiplying a
//! difference by i is then a real affine combination, so the maps are ordinary real ones whose rows
//! sum to 1 and which contract all differences.

use super::Blueprint;
use super::blossom::blossom;
use crate::error::{Result, ensure};
use crate::ifs::KindId;
use crate::ifs::{Domain, Kind, Point, Roots, Scaling, System, Weights};
use crate::limits;
use nalgebra::Complex;

/// Whether the maps at `t` contract: both |t| and |1 − t| are below 1.
pub fn converges(t: Complex<f64>) -> bool {
    t.norm_sqr() < 1.0 && (1.0 - t).norm_sqr() < 1.0
}

/// A Bézier curve on so many `points`, or with `spline_degree` a uniform B-spline, each span split at `t`.
pub fn curve(points: usize, spline_degree: Option<usize>, t: Complex<f64>) -> Result<Blueprint> {
    let degree = spline_degree.unwrap_or(points.saturating_sub(1));
    limits::DEGREE.check(degree)?;
    ensure!(
        degree >= 1 && points > degree,
        "degree {0} needs at least {1} control points",
        degree.max(1),
        degree.max(1) + 1
    );
    ensure!(converges(t), "the system diverges at t = {} + {}i: |t| and |1 − t| must both be below 1", t.re, t.im);
    let knot = |i: usize| match spline_degree {
        Some(_) => i as f64 - degree as f64,
        None => f64::from(i > degree),
    };
    let map = |from: Complex<f64>, length: Complex<f64>| {
        let arguments = |row: usize| (1..=degree).map(|i| from + length * knot(row + i)).collect::<Vec<_>>();
        let rows: Vec<_> = (0..=degree).map(|row| blossom(knot, 0, &arguments(row))).collect();
        (real_form(&rows), length.norm_sqr().sqrt())
    };
    let kind = Kind::single([map(0.0.into(), t), map(t, 1.0 - t)]).chained(degree + 1);
    let ratios = kind.maps.iter().map(|map| map.ratio).collect();
    let system = System::new(Domain::segment(2), vec![kind], Scaling::Ratios(ratios))?;

    let mut roots = Roots::default();
    let size = 2 * degree as u32 + 1;
    for span in 0..(points - degree) as u32 {
        roots.push(KindId::FIRST, span * size..(span + 1) * size);
    }
    Ok(Blueprint::new(system, roots))
}

/// The points that the roots of such a curve read.
pub fn net(points: &[Point], spline_degree: Option<usize>) -> Vec<Point> {
    let mut net = Vec::new();
    for span in points.windows(spline_degree.map_or(points.len(), |degree| degree + 1)) {
        let turned = |p: &Point| Point::new(span[0].x - (p.y - span[0].y), span[0].y + (p.x - span[0].x), 0.0);
        net.extend(span.iter().map(|p| p.xy().push(0.0)));
        net.extend(span[1..].iter().map(turned));
    }
    net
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

/// Takagi's function, Σ σ(2ⁿx)/2ⁿ, where σ is the distance to the nearest whole number.
pub fn takagi(x: f64) -> f64 {
    (0..52).map(|n| 2f64.powi(n)).map(|scale| (scale * x - (scale * x).round()).abs() / scale).sum()
}

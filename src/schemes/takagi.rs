//! Takagi's curve within a complex curve of any degree. Ptáčková, "Fractals and Splines".
//!
//! Let A be the attractor at t = ½ + iy, and B the real curve. As y vanishes, (A − B)/(2iy) tends to T(x)·B′(x).
//! So the curve C = B + (A − B)/(2y) is shown against B + i·T(x)·B′(x). C is an attractor too, of a net that holds its
//! own points and then the shape of B's. On a straight line only the heights are scaled, as in her theorem 3.1.

use super::ShapeLayout;
use super::complex::{Rows, Spans, real_net};
use crate::error::{Result, ensure};
use crate::ifs::{Point, Scaling};
use nalgebra::Complex;

/// Dividing by less would leave only rounding.
const LEAST_IMAGINARY: f64 = 1e-9;

/// Takagi's function, Σ σ(2ⁿx)/2ⁿ, where σ is the distance to the nearest whole number.
pub fn takagi(x: f64) -> f64 {
    (0..52).map(|n| 2f64.powi(n)).map(|scale| (scale * x - (scale * x).round()).abs() / scale).sum()
}

/// The curve C.
pub fn magnified(spans: Spans, t: Complex<f64>) -> Result<ShapeLayout> {
    ensure!(
        t.im.abs() >= LEAST_IMAGINARY,
        ["t"],
        "Takagi's scaling divides by the imaginary part of t, so that cannot be 0"
    );
    if spans.degree == 1 {
        return spans.curve(t);
    }
    let (complex, real) = (spans.halves(t), spans.halves(t.re.into()));
    let maps = [0, 1].map(|half| magnified_map(&complex[half], &real[half], t.im));
    spans.curve_of(&maps, t, Scaling::Unknown)
}

/// With S and R the maps of A and B, c′ = S·c + (1 − 1/(2y))·(R − S)·b. Only the differences of b matter,
/// so it is kept with its first point at that of c.
fn magnified_map(complex: &Rows, real: &Rows, y: f64) -> Rows {
    let size = complex.len();
    let on_net = |of_c: &[Complex<f64>], of_b: Vec<Complex<f64>>| {
        let mut row = [of_c, &of_b[1..]].concat();
        row[0] += of_b[0];
        row
    };
    let of_b = |row: usize| (0..size).map(move |j| (real[row][j] - complex[row][j]) * (1.0 - 0.5 / y));
    let own = (0..size).map(|row| on_net(&complex[row], of_b(row).collect()));
    let shape = (1..size).map(|row| {
        on_net(&complex[0], of_b(0).enumerate().map(|(j, first)| first + real[row][j] - real[0][j]).collect())
    });
    own.chain(shape).collect()
}

/// The points that the roots of C read.
pub fn net(spans: Spans, points: &[Point], y: f64) -> Vec<Point> {
    let of_span = |span: &[Point]| {
        if spans.degree > 1 {
            return real_net(&[span, &span[1..]].concat());
        }
        let mut net = real_net(span);
        net[2] = net[0].lerp(&net[2], 0.5 / y);
        net
    };
    points.windows(spans.degree + 1).flat_map(of_span).collect()
}

/// B + i·T(x)·B′(x), in so many equal steps of x on each span.
pub fn limit(spans: Spans, points: &[Point], steps: u32) -> Vec<Point> {
    let at = |span: &[Point], x: f64| {
        // The blossom is linear in its last argument, with a slope of B′ over the degree.
        let [start, end] = [0.0, 1.0].map(|last| {
            let arguments = [vec![Complex::from(x); spans.degree - 1], vec![last.into()]].concat();
            spans
                .blossom(&arguments)
                .iter()
                .zip(span)
                .map(|(weight, point)| point.xy().push(0.0) * weight.re)
                .sum::<Point>()
        });
        start.lerp(&end, x) + Point::z().cross(&(end - start)) * (spans.degree as f64 * takagi(x))
    };
    let of_span =
        |(index, span)| (u32::from(index > 0)..=steps).map(move |step| at(span, f64::from(step) / f64::from(steps)));
    points.windows(spans.degree + 1).enumerate().flat_map(of_span).collect()
}

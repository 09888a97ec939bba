//! Takagi's curve within a complex curve of any degree. Ptáčková, "Fractals and Splines".
//!
//! Let A be the attractor at t = a + iy, and B the real curve. As y vanishes, (A − B)/(2iy) tends to T(x)·B′(x).
//! So the curve C = B + (A − B)/(2y) is shown against B + i·T(x)·B′(x). C is an attractor too, of a net that holds its
//! own points and then the shape of B's. On a straight line only the heights are scaled, as in her theorem 3.1.

use super::RootedSystem;
use super::complex::{Rows, Spans, real_net};
use crate::attractor::ifs::Scaling;
use crate::base::{Point, Result, ensure};
use nalgebra::Complex;

/// The least imaginary part of t. Dividing by less would leave only rounding.
const LEAST_IMAGINARY: f64 = 1e-9;

/// Where the address of `step` among 2^`depth` leads on a line that is split at `split`, and the height of T there.
/// At a split of ½, T is Takagi's function Σ σ(2ⁿx)/2ⁿ, where σ is the distance to the nearest whole number.
/// Any other leans each of those tents, so that its top is at the split.
fn on_a_line(split: f64, step: u32, depth: u32) -> [f64; 2] {
    (0..depth).fold([f64::from(step >> depth), 0.0], |[x, height], digit| {
        if step >> digit & 1 == 0 && step >> depth == 0 {
            [split * x, split * height + x / 2.0]
        } else {
            [split + (1.0 - split) * x, (1.0 - split) * height + (1.0 - x) / 2.0]
        }
    })
}

/// Builds the curve C of the module's description.
pub fn magnified(spans: Spans, t: Complex<f64>) -> Result<RootedSystem> {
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

/// Samples B + i·T(x)·B′(x) at the ends of each span's pieces, after `depth` splits at `split`.
pub fn limit(spans: Spans, points: &[Point], split: f64, depth: u32) -> Vec<Point> {
    let at = |span: &[Point], [x, height]: [f64; 2]| {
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
        start.lerp(&end, x) + Point::z().cross(&(end - start)) * (spans.degree as f64 * height)
    };
    let of_span =
        |(index, span)| (u32::from(index > 0)..=1 << depth).map(move |step| at(span, on_a_line(split, step, depth)));
    points.windows(spans.degree + 1).enumerate().flat_map(of_span).collect()
}

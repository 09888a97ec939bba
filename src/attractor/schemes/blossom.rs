//! The blossom of one span of a spline. Its values at a finer spline's knots are that spline's points.

use nalgebra::Complex;

/// The weights of control points `span ..= span + degree`, with one argument per degree.
///
/// `knot(i)` is the usual knot vector, in which span `k` runs from knot `k + degree`. The arguments
/// are used last first, the order in which the Oslo algorithm takes only convex combinations.
pub fn blossom(knot: impl Fn(usize) -> f64, span: usize, arguments: &[Complex<f64>]) -> Vec<Complex<f64>> {
    let degree = arguments.len();
    let mut weights = vec![Complex::from(1.0)];
    for (order, argument) in (1..).zip(arguments) {
        let mut next = vec![Complex::from(0.0); order + 1];
        for (i, weight) in weights.iter().enumerate() {
            let first = span + degree + 1 - order + i;
            let share = (argument - knot(first)) / (knot(first + order) - knot(first));
            next[i] += weight * (1.0 - share);
            next[i + 1] += weight * share;
        }
        weights = next;
    }
    weights
}

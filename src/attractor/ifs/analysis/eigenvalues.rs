//! The eigenvalues of one map.

use crate::attractor::ifs::span;
use nalgebra::{Complex, ComplexField, DMatrix, Schur};

/// Eigenvalues are found for matrices up to this size.
pub const LARGEST_ANALYSED: usize = 128;

/// The eigenvalues by falling modulus, if the matrix is square and small enough.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    let size = matrix.nrows();
    if !matrix.is_square() || size > LARGEST_ANALYSED || !matrix.iter().all(|x| x.is_finite()) {
        return None;
    }
    if size == 0 || matrix.amax() == 0.0 {
        return Some(vec![Complex::from(0.0); size]);
    }
    // nalgebra judges convergence relative to the diagonal, so it never finishes on an eigenvalue of
    // zero. The shift moves those away. QR iteration can also stall on symmetry, which a reflection hides.
    let (shift, identity) = (2.0 * matrix.norm(), DMatrix::identity(size, size));
    let axis = DMatrix::from_fn(size, 1, |i, _| (1.0 + i as f64).sqrt().fract() + 0.3).normalize();
    let (shifted, reflection) = (matrix + &identity * shift, identity - 2.0 * &axis * axis.transpose());
    let schur = Schur::try_new(shifted.clone(), 1e-15, 60 * size)
        .or_else(|| Schur::try_new(&reflection * shifted * &reflection, 1e-13, 400 * size))?;
    // The blocks are solved here because nalgebra gives NaN for a block with a double eigenvalue.
    let triangle = schur.unpack().1 - DMatrix::identity(size, size) * shift;
    let mut values = Vec::with_capacity(size);
    while values.len() < size {
        let i = values.len();
        if i + 1 == size || triangle[(i + 1, i)] == 0.0 {
            values.push(Complex::from(triangle[(i, i)]));
            continue;
        }
        let block = triangle.fixed_view::<2, 2>(i, i);
        let (mean, half_gap) = ((block[(0, 0)] + block[(1, 1)]) / 2.0, (block[(0, 0)] - block[(1, 1)]) / 2.0);
        let square = half_gap * half_gap + block[(0, 1)] * block[(1, 0)];
        let root = if square < 0.0 { Complex::new(0.0, (-square).sqrt()) } else { Complex::from(square.sqrt()) };
        values.extend([root + mean, -root + mean]);
    }
    merge_repeated(&mut values, matrix.norm());
    values.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()).then(b.im.total_cmp(&a.im)));
    Some(values)
}

/// Replaces the scattered copies of a defective eigenvalue by their mean. Rounding spreads them over the corners of a
/// regular polygon, by far more than its own size, but the middle is still right. Close distinct values form none.
fn merge_repeated(values: &mut [Complex<f64>], norm: f64) {
    const ROUNDING: f64 = 1e-13;
    /// A group may have more values than this, but they may not lie farther apart.
    const MOST_CORNERS: usize = 4;
    let mut rest = values;
    while let Some(&first) = rest.first() {
        rest.sort_by(|a, b| (a - first).norm_sqr().total_cmp(&(b - first).norm_sqr()));
        let middle_of = |count: usize| {
            let (group, reach) = (&rest[..count], norm * ROUNDING.powf(1.0 / count.min(MOST_CORNERS) as f64));
            if (group[count - 1] - first).modulus() > 2.0 * reach {
                return None;
            }
            let middle = group.iter().sum::<Complex<f64>>() / count as f64;
            let squares: Complex<f64> = group.iter().map(|value| (value - middle) * (value - middle)).sum();
            (squares.modulus() <= ROUNDING * norm * norm).then_some((count, middle))
        };
        let (count, middle) = (2..=rest.len()).rev().find_map(middle_of).unwrap_or((1, first));
        rest[..count].fill(middle);
        rest = &mut rest[count..];
    }
}

/// How many independent eigenvectors a real eigenvalue has.
pub fn eigenvector_count(matrix: &DMatrix<f64>, value: f64) -> usize {
    let shifted = matrix - DMatrix::identity(matrix.nrows(), matrix.ncols()) * value;
    matrix.ncols() - span::of_rows(shifted.row_iter().map(|row| row.transpose()).collect(), &[]).len()
}

/// Returns the matrix by which a map acts on the differences between a net's first point and its others.
pub(in crate::attractor::ifs) fn on_differences(map: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(map.nrows() - 1, map.ncols() - 1, |i, j| map[(i + 1, j + 1)] - map[(0, j + 1)])
}

/// The rate at which one square map, repeated, shrinks a net.
pub fn contraction(map: &DMatrix<f64>) -> Option<f64> {
    spectral_radius(&on_differences(map))
}

/// The largest modulus of an eigenvalue.
pub(in crate::attractor::ifs) fn spectral_radius(matrix: &DMatrix<f64>) -> Option<f64> {
    Some(eigenvalues(matrix)?.first().map_or(0.0, |value| value.modulus()))
}

//! The eigenvalues of one map.

use nalgebra::{Complex, DMatrix, Schur};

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
    values.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()).then(b.im.total_cmp(&a.im)));
    Some(values)
}

/// What a map does to the differences between a net's first point and its others.
pub(in crate::ifs) fn on_differences(map: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(map.nrows() - 1, map.ncols() - 1, |i, j| map[(i + 1, j + 1)] - map[(0, j + 1)])
}

/// The rate at which one square map, repeated, shrinks a net.
pub fn contraction(map: &DMatrix<f64>) -> Option<f64> {
    spectral_radius(&on_differences(map))
}

/// The largest modulus of an eigenvalue.
pub(in crate::ifs) fn spectral_radius(matrix: &DMatrix<f64>) -> Option<f64> {
    Some(eigenvalues(matrix)?.first().map_or(0.0, |value| value.norm_sqr().sqrt()))
}

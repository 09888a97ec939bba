//! Orthonormal bases of what some vectors span.

use nalgebra::{DMatrix, DVector};

/// A vector of about unit length adds nothing to some others if less than this of it lies outside their span.
const DEPENDENT: f64 = 1e-8;

fn without(rest: DVector<f64>, unit: &DVector<f64>) -> DVector<f64> {
    &rest - unit * unit.dot(&rest)
}

/// Adds a vector to an orthonormal basis by Gram–Schmidt, unless that already spans it. Returns whether it was added.
pub fn extend(basis: &mut Vec<DVector<f64>>, vector: &DVector<f64>, least_share: f64) -> bool {
    // A second round takes out what the rounding of the first has left.
    let rest = basis.iter().chain(basis.iter()).fold(vector.clone(), without);
    let Some(unit) = rest.try_normalize(least_share * vector.norm()) else { return false };
    basis.push(unit);
    true
}

/// Extends an orthonormal basis to one of all vectors of a size.
pub fn complete(basis: &mut Vec<DVector<f64>>, size: usize) {
    for axis in 0..size {
        extend(basis, &DVector::from_fn(size, |i, _| f64::from(i == axis)), 0.3 / (size as f64).sqrt());
    }
}

/// A basis of some rows, and of all that multiplying them by the maps leads to.
///
/// The row that adds the most is always taken next. One that adds little would magnify its rounding.
pub fn of_rows(mut rows: Vec<DVector<f64>>, maps: &[DMatrix<f64>]) -> Vec<DVector<f64>> {
    let mut basis: Vec<DVector<f64>> = Vec::new();
    loop {
        let longest = rows.iter().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let Some(unit) = longest.and_then(|row| basis.iter().fold(row.clone(), without).try_normalize(DEPENDENT))
        else {
            return basis;
        };
        rows.extend(maps.iter().map(|map| basis.iter().fold(map.tr_mul(&unit), without)));
        rows = rows.into_iter().map(|row| without(row, &unit)).collect();
        basis.push(unit);
    }
}

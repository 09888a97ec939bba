//! The affine maps f(X) = X·P⁻¹·S·P of Schaefer, Levin and Goldman, "Subdivision Schemes and Attractors".
//!
//! P is the net lifted to a square matrix: its coordinates, added columns, and a column of ones. The
//! paper adds the first columns of the identity, which is singular for many nets. Here each added
//! column is the first one of the identity that raises the rank.

use super::{Bounds, Homogeneous, Point, Row};
use nalgebra::{DMatrix, DVector};

pub struct Lift {
    /// The axes of space that P's first columns hold. A flat net leaves some out.
    pub axes: Vec<usize>,
    pub matrix: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

impl Lift {
    /// For a rational net the last column holds the weights.
    pub fn new(net: &[Homogeneous]) -> Option<Self> {
        let size = net.len();
        let coordinate = |axis: usize| DVector::from_fn(size, |i, _| net[i][axis]);
        let mut basis = vec![coordinate(3).normalize()];
        let mut raises_rank = |column: &DVector<f64>| {
            let rest = basis.iter().fold(column.clone(), |rest, unit| &rest - unit * unit.dot(&rest));
            let independent = basis.len() < size && rest.norm() > 1e-9 * column.norm();
            basis.extend(independent.then(|| rest.normalize()));
            independent
        };
        let axes: Vec<usize> = (0..3).filter(|&axis| raises_rank(&coordinate(axis))).collect();
        let added =
            (0..size).map(|j| DVector::from_fn(size, |i, _| f64::from(i == j))).filter(|unit| raises_rank(unit));
        let columns: Vec<_> = axes.iter().map(|&axis| coordinate(axis)).chain(added).chain([coordinate(3)]).collect();
        let matrix = DMatrix::from_columns(&columns);
        let inverse = matrix.is_square().then(|| matrix.clone().try_inverse())??;
        Some(Self { axes, matrix, inverse })
    }

    /// P⁻¹·S·P, which acts on row vectors.
    pub fn affine_map(&self, map: &DMatrix<f64>) -> DMatrix<f64> {
        &self.inverse * map * &self.matrix
    }
}

/// Writes points of space as weights on a net, choosing the lift that keeps the weights smallest.
pub struct Locator {
    centre: Point,
    offsets: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

impl Locator {
    pub fn new(net: &[Point]) -> Self {
        let centre = net.iter().sum::<Point>() / net.len() as f64;
        let offsets = DMatrix::from_fn(3, net.len(), |axis, j| (net[j] - centre)[axis]);
        // A nearly flat net counts as flat: a point off its plane would need huge weights.
        let flat = 0.02 * Bounds::of(net).diagonal();
        let inverse = offsets.clone().pseudo_inverse(flat).unwrap_or_else(|_| DMatrix::zeros(net.len(), 3));
        Self { centre, offsets, inverse }
    }

    /// The weights, and what remains of the point where the net does not span it.
    pub fn locate(&self, point: &Point) -> (Row, Point) {
        let offset = point - self.centre;
        let weights = &self.inverse * offset;
        let reached = &self.offsets * &weights;
        (weights.iter().map(|w| w + 1.0 / weights.len() as f64).collect(), offset - reached.fixed_rows::<3>(0))
    }
}

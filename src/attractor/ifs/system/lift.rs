//! The affine maps f(X) = X·P⁻¹·S·P of Schaefer, Levin and Goldman, "Subdivision Schemes and Attractors".
//!
//! P is the net lifted to a square matrix: its coordinates, added columns, and a column of ones. The
//! paper adds the first columns of the identity, which is singular for many nets. Here each added
//! column is the first one of the identity that raises the rank.

use crate::attractor::ifs::{Homogeneous, Row, span};
use crate::base::{Bounds, Point};
use nalgebra::{DMatrix, DVector};

pub struct Lift {
    /// The axes of space that P's first columns hold. A flat net leaves some out.
    pub axes: Vec<usize>,
    pub matrix: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

impl Lift {
    /// Lifts a net. For a rational net the last column holds the weights.
    pub fn new(net: &[Homogeneous]) -> Option<Self> {
        let size = net.len();
        let coordinate = |axis: usize| DVector::from_fn(size, |i, _| net[i][axis]);
        let mut basis = vec![coordinate(3).normalize()];
        let mut raises_rank = |column: &DVector<f64>| basis.len() < size && span::extend(&mut basis, column, 1e-9);
        let axes: Vec<usize> = (0..3).filter(|&axis| raises_rank(&coordinate(axis))).collect();
        let added =
            (0..size).map(|j| DVector::from_fn(size, |i, _| f64::from(i == j))).filter(|unit| raises_rank(unit));
        let columns: Vec<_> = axes.iter().map(|&axis| coordinate(axis)).chain(added).chain([coordinate(3)]).collect();
        let matrix = DMatrix::from_columns(&columns);
        if !matrix.is_square() {
            return None;
        }
        let inverse = matrix.clone().try_inverse()?;
        Some(Self { axes, matrix, inverse })
    }

    /// X·P⁻¹: the weights on the net of a point of the lifted space.
    pub fn weights(&self, lifted: &[f64]) -> Row {
        self.inverse.tr_mul(&DVector::from_column_slice(lifted)).iter().copied().collect()
    }

    /// P⁻¹·S·P, which acts on row vectors.
    pub fn affine_map(&self, map: &DMatrix<f64>) -> DMatrix<f64> {
        &self.inverse * map * &self.matrix
    }
}

/// Writes points of space as weights on a net: their barycentric coordinates in a large simplex of
/// its points. That is the paper's lift, with the added columns on all the other points.
pub struct Locator {
    size: usize,
    origin: Point,
    /// The simplex's first corner, then the others.
    corners: Vec<usize>,
    sides: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

impl Locator {
    pub fn new(net: &[Point]) -> Self {
        let farthest = |offsets: &[Point]| {
            (0..net.len()).max_by(|&a, &b| offsets[a].norm().total_cmp(&offsets[b].norm())).unwrap_or(0)
        };
        let bounds = Bounds::of(net);
        let mut corners = vec![farthest(&net.iter().map(|point| point - bounds.centre()).collect::<Vec<_>>())];
        let origin = net[corners[0]];
        let mut offsets: Vec<Point> = net.iter().map(|point| point - origin).collect();
        // A nearly flat net counts as flat: a point off its plane would need huge weights.
        while corners.len() < 4
            && let Some(direction) = offsets[farthest(&offsets)].try_normalize(0.02 * bounds.diagonal())
        {
            corners.push(farthest(&offsets));
            offsets.iter_mut().for_each(|offset| *offset -= direction * direction.dot(offset));
        }
        let sides = DMatrix::from_fn(3, corners.len() - 1, |axis, j| (net[corners[j + 1]] - origin)[axis]);
        let inverse = (sides.transpose() * &sides)
            .try_inverse()
            .map_or_else(|| sides.transpose() * 0.0, |gram| gram * sides.transpose());
        Self { size: net.len(), origin, corners, sides, inverse }
    }

    /// Returns the weights of a point, and the remainder that the net does not span.
    pub fn locate(&self, point: &Point) -> (Row, Point) {
        let offset = DVector::from_column_slice((point - self.origin).as_slice());
        let along = &self.inverse * &offset;
        let mut row = vec![0.0; self.size];
        row[self.corners[0]] = 1.0 - along.sum();
        self.corners[1..].iter().zip(&along).for_each(|(&corner, &weight)| row[corner] = weight);
        (row, Point::from_column_slice((offset - &self.sides * along).as_slice()))
    }
}

//! Sparse weight matrices. A pole of valence 360 has nets of 728 points but few weights per row.

use crate::attractor::ifs::{Homogeneous, Row};
use crate::base::Point;
use nalgebra::DMatrix;

/// A matrix stored by rows, without its zeros.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    columns: usize,
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Weights {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        Self::with_capacity(columns, 0, 0)
    }

    pub fn with_capacity(columns: usize, rows: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { columns, starts, entries: Vec::with_capacity(entries) }
    }

    pub fn from_rows<R: AsRef<[f64]>>(columns: usize, rows: impl IntoIterator<Item = R>) -> Self {
        let mut matrix = Self::new(columns);
        for row in rows {
            matrix.push_row((0..).zip(row.as_ref().iter().copied()));
        }
        matrix
    }

    /// Adds a row. Weights given for the same column add up.
    pub fn push_row(&mut self, row: impl IntoIterator<Item = (u32, f64)>) {
        let start = self.entries.len();
        self.entries.extend(row.into_iter().filter(|entry| entry.1 != 0.0));
        self.entries[start..].sort_by_key(|entry| entry.0);
        let mut end = start;
        for index in start..self.entries.len() {
            let entry = self.entries[index];
            if end > start && self.entries[end - 1].0 == entry.0 {
                self.entries[end - 1].1 += entry.1;
            } else {
                self.entries[end] = entry;
                end += 1;
            }
        }
        self.entries.truncate(end);
        self.starts.push(end as u32);
    }

    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// How many weights are stored.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn row(&self, index: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        self.starts.windows(2).map(|range| &self.entries[range[0] as usize..range[1] as usize])
    }

    /// The matrix of the given rows, in that order.
    pub fn select(&self, rows: &[u32]) -> Self {
        let size = rows.iter().map(|&row| self.row(row as usize).len()).sum();
        let mut matrix = Self::with_capacity(self.columns, rows.len(), size);
        for &row in rows {
            matrix.entries.extend_from_slice(self.row(row as usize));
            matrix.starts.push(matrix.entries.len() as u32);
        }
        matrix
    }

    /// Renumbers the points that the rows read: column `j` becomes `columns[j]` of `count`.
    pub fn with_columns(mut self, columns: &[u32], count: usize) -> Self {
        self.entries.iter_mut().for_each(|entry| entry.0 = columns[entry.0 as usize]);
        Self { columns: count, ..self }
    }

    pub fn has_negative(&self) -> bool {
        self.entries.iter().any(|entry| entry.1 < -1e-14)
    }

    /// Writes `self · net` to `out`.
    #[inline]
    pub fn apply_into(&self, net: &[Homogeneous], out: &mut [Homogeneous]) {
        crate::base::vectorised(
            #[inline(always)]
            || {
                for (row, point) in self.rows().zip(out) {
                    let mut sum = [0.0; 4];
                    for &(j, weight) in row {
                        let term: &[f64; 4] = net[j as usize].as_ref();
                        sum = [
                            sum[0] + term[0] * weight,
                            sum[1] + term[1] * weight,
                            sum[2] + term[2] * weight,
                            sum[3] + term[3] * weight,
                        ];
                    }
                    *point = sum.into();
                }
            },
        );
    }

    pub fn apply(&self, net: &[Homogeneous]) -> Vec<Homogeneous> {
        let mut out = vec![Homogeneous::zeros(); self.row_count()];
        self.apply_into(net, &mut out);
        out
    }

    pub fn apply_to_points(&self, points: &[Point]) -> Vec<Point> {
        self.rows().map(|row| row.iter().map(|&(point, weight)| points[point as usize] * weight).sum()).collect()
    }

    /// Appends `row · self` to `out`: the same point, written in the parent's net.
    pub fn pull_onto(&self, row: &[f64], out: &mut Vec<f64>) {
        let start = out.len();
        out.resize(start + self.columns, 0.0);
        let out = &mut out[start..];
        for (entries, &factor) in self.rows().zip(row).filter(|(_, factor)| **factor != 0.0) {
            entries.iter().for_each(|&(j, weight)| out[j as usize] += factor * weight);
        }
    }

    pub fn pull(&self, row: &[f64]) -> Row {
        let mut out = Vec::with_capacity(self.columns);
        self.pull_onto(row, &mut out);
        out
    }

    /// The product `self · first`: the map that applies `first` and then `self`.
    pub fn after(&self, first: &Self) -> Self {
        let mut product = Self::with_capacity(first.columns, self.row_count(), 3 * self.size());
        for row in self.rows() {
            product
                .push_row(row.iter().flat_map(|&(k, a)| first.row(k as usize).iter().map(move |&(j, b)| (j, a * b))));
        }
        product
    }

    /// The product `self · dense`.
    pub fn times(&self, dense: &DMatrix<f64>) -> DMatrix<f64> {
        DMatrix::from_fn(self.row_count(), dense.ncols(), |i, j| {
            self.row(i).iter().map(|&(k, weight)| weight * dense[(k as usize, j)]).sum()
        })
    }

    /// The Kronecker product, for nets stored row by row with `inner` acting along a row.
    pub fn kronecker(&self, inner: &Self) -> Self {
        let width = inner.columns as u32;
        let mut product = Self::new(self.columns * inner.columns);
        for outer_row in self.rows() {
            for inner_row in inner.rows() {
                let pairs = |&(j, a): &(u32, f64)| inner_row.iter().map(move |&(i, b)| (j * width + i, a * b));
                product.push_row(outer_row.iter().flat_map(pairs));
            }
        }
        product
    }

    pub fn to_dense(&self) -> DMatrix<f64> {
        let mut dense = DMatrix::zeros(self.row_count(), self.columns);
        for (i, row) in self.rows().enumerate() {
            row.iter().for_each(|&(j, weight)| dense[(i, j as usize)] += weight);
        }
        dense
    }
}

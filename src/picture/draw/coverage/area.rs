//! The exact areas that polygons cover of the cells of a grid.

use crate::attractor::ifs::Uv;
use nalgebra::SVector;

/// A coverage, after the channels of its colour times that coverage if there are any.
pub type Premultiplied<const CHANNELS: usize> = SVector<f32, CHANNELS>;

/// An accumulation buffer: each side of a polygon records the change that it makes to the cells on its right.
pub struct Areas<const CHANNELS: usize> {
    width: usize,
    changes: Vec<Premultiplied<CHANNELS>>,
}

impl<const CHANNELS: usize> Areas<CHANNELS> {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, changes: vec![Premultiplied::zeros(); width * height] }
    }

    /// Adds a polygon. Its corners must run anticlockwise, and keep a cell away from the grid's border.
    #[inline]
    pub fn add(&mut self, corners: &[Uv], colour: &Premultiplied<CHANNELS>) {
        let mut from = &corners[corners.len() - 1];
        for to in corners {
            if from.y > to.y {
                self.add_side(to, from, colour);
            } else if from.y < to.y {
                self.add_side(from, to, &-colour);
            }
            from = to;
        }
    }

    #[inline]
    fn add_side(&mut self, low: &Uv, high: &Uv, colour: &Premultiplied<CHANNELS>) {
        let slope = (high.x - low.x) / (high.y - low.y);
        let (mut row, mut bottom, mut one) = (low.y as i32, low.y, low.x);
        while bottom < high.y {
            let top = if high.y < f64::from(row + 1) { high.y } else { f64::from(row + 1) };
            let other = low.x + (top - low.y) * slope;
            let (left, right) = if one < other { (one, other) } else { (other, one) };
            let (first, last) = (left as i32, right as i32);
            if first == last {
                self.add_in_cell(row, first, (left + right) / 2.0, top - bottom, colour);
            } else {
                let rise_per_column = (top - bottom) / (right - left);
                for column in first..last + 1 {
                    let (start, end) = (left.max(column.into()), right.min((column + 1).into()));
                    self.add_in_cell(row, column, (start + end) / 2.0, rise_per_column * (end - start), colour);
                }
            }
            (row, bottom, one) = (row + 1, top, other);
        }
    }

    /// Adds the part of a side that is in one cell, given its middle and how far it rises.
    #[inline]
    fn add_in_cell(&mut self, row: i32, column: i32, middle: f64, rise: f64, colour: &Premultiplied<CHANNELS>) {
        let (cell, uncovered) = (row as usize * self.width + column as usize, middle - f64::from(column));
        self.changes[cell] += colour * (rise * (1.0 - uncovered)) as f32;
        self.changes[cell + 1] += colour * (rise * uncovered) as f32;
    }

    /// One channel of each cell, row by row.
    pub fn cells(&self, channel: usize) -> Vec<f32> {
        let mut cells: Vec<f32> = self.changes.iter().map(|change| change[channel]).collect();
        for row in cells.chunks_mut(self.width) {
            let mut sum = 0.0;
            for cell in row {
                sum += *cell;
                *cell = sum;
            }
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_leaves_its_area_in_each_cell() {
        let mut areas = Areas::<1>::new(6, 4);
        areas.add(&[Uv::new(1.0, 1.0), Uv::new(3.0, 1.0), Uv::new(1.0, 2.0)], &Premultiplied::repeat(1.0));
        areas.add(&[Uv::new(3.5, 2.0), Uv::new(4.0, 2.5), Uv::new(3.5, 2.5)], &Premultiplied::repeat(2.0));
        let mut expected = [0.0; 24];
        [expected[7], expected[8], expected[15]] = [0.75, 0.25, 0.25];
        assert!(areas.cells(0).iter().zip(expected).all(|(cell, area)| (cell - area).abs() < 1e-6));
    }
}

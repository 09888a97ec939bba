//! The exact areas that polygons cover of the cells of a grid.

use crate::attractor::ifs::Uv;
use nalgebra::Vector4;

/// A colour times its coverage, with the coverage as the last component.
pub type Premultiplied = Vector4<f32>;

/// An accumulation buffer: each side of a polygon records the change that it makes to the cells on its right.
pub struct Areas {
    width: usize,
    changes: Vec<Premultiplied>,
}

impl Areas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, changes: vec![Premultiplied::zeros(); width * height] }
    }

    /// Adds a polygon. Its corners must run anticlockwise, and keep a cell away from the grid's border.
    pub fn add(&mut self, corners: &[Uv], colour: &Premultiplied) {
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if from.y > to.y {
                self.add_side(to, from, colour);
            } else if from.y < to.y {
                self.add_side(from, to, &-colour);
            }
        }
    }

    fn add_side(&mut self, low: &Uv, high: &Uv, colour: &Premultiplied) {
        let slope = (high.x - low.x) / (high.y - low.y);
        for row in low.y as usize..=high.y as usize {
            let (bottom, top) = (low.y.max(row as f64), high.y.min(row as f64 + 1.0));
            let [one, other] = [bottom, top].map(|y| low.x + (y - low.y) * slope);
            let (left, right) = (one.min(other), one.max(other));
            for column in left as usize..=right as usize {
                let (start, end) = (left.max(column as f64), right.min(column as f64 + 1.0));
                let rise = (top - bottom) * if right > left { (end - start) / (right - left) } else { 1.0 };
                let uncovered = (start + end) / 2.0 - column as f64;
                let cell = row * self.width + column;
                self.changes[cell] += colour * (rise * (1.0 - uncovered)) as f32;
                self.changes[cell + 1] += colour * (rise * uncovered) as f32;
            }
        }
    }

    /// The colour in each cell, row by row.
    pub fn cells(mut self) -> Vec<Premultiplied> {
        for row in self.changes.chunks_mut(self.width) {
            let mut sum = Premultiplied::zeros();
            for cell in row {
                sum += *cell;
                *cell = sum;
            }
        }
        self.changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_leaves_its_area_in_each_cell() {
        let mut areas = Areas::new(6, 4);
        areas.add(&[Uv::new(1.0, 1.0), Uv::new(3.0, 1.0), Uv::new(1.0, 2.0)], &Premultiplied::repeat(1.0));
        areas.add(&[Uv::new(3.5, 2.0), Uv::new(4.0, 2.5), Uv::new(3.5, 2.5)], &Premultiplied::repeat(2.0));
        let mut expected = [0.0; 24];
        [expected[7], expected[8], expected[15]] = [0.75, 0.25, 0.25];
        assert!(areas.cells().iter().zip(expected).all(|(cell, area)| (cell.w - area).abs() < 1e-6));
    }
}

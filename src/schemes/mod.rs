//! Builders of systems. Each derives its matrices from a rule; none is typed in from a paper.

pub mod affine;
mod blossom;
mod catmull_clark;
pub mod complex;
mod crease;
pub mod curve;
pub mod lattice;
mod loop_rules;
pub mod matrices;
pub mod spline;
mod sqrt3;
pub mod subdivision;
pub mod tensor;
#[cfg(test)]
pub mod tests;

use crate::ifs::{Point, Roots, Shape, System};
use std::sync::Arc;

/// A shape without its control points.
#[derive(Debug, Clone)]
pub struct Blueprint {
    pub system: Arc<System>,
    pub roots: Arc<Roots>,
}

impl Blueprint {
    fn new(system: System, roots: Roots) -> Self {
        Self { system: Arc::new(system), roots: Arc::new(roots) }
    }

    /// One root that reads the whole net of kind 0.
    fn single(system: System) -> Self {
        let roots = Roots::single(system.kinds[0].size);
        Self::new(system, roots)
    }

    /// `weights` is empty, or makes the shape rational.
    pub fn shape(&self, points: &[Point], weights: &[f64]) -> Shape {
        Shape::new(self.system.clone(), self.roots.clone(), points, weights)
    }
}

/// The edges of a grid stored row by row.
pub fn grid_wires([columns, rows]: [usize; 2]) -> Vec<[u32; 2]> {
    let (columns, count) = (columns as u32, (columns * rows) as u32);
    let along = (1..count).filter(|i| i % columns > 0).map(|i| [i - 1, i]);
    along.chain((columns..count).map(|i| [i - columns, i])).collect()
}

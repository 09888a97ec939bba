//! A system with its roots, which is what every builder makes.

use super::hierarchy::Hierarchy;
use crate::attractor::ifs::{Roots, Shape, System};
use crate::base::Point;
use std::sync::Arc;

/// A system and its roots: a shape without its control points.
#[derive(Debug, Clone)]
pub struct RootedSystem {
    pub system: Arc<System>,
    pub roots: Arc<Roots>,
    pub hierarchy: Option<Arc<Hierarchy>>,
}

impl RootedSystem {
    pub(super) fn new(system: System, roots: Roots) -> Self {
        Self { system: Arc::new(system), roots: Arc::new(roots), hierarchy: None }
    }

    /// Gives a system one root, which reads the whole net of the first kind.
    pub(super) fn single(system: System) -> Self {
        let roots = Roots::single(system.kinds[0].size);
        Self::new(system, roots)
    }

    /// Makes the shape for some control points. `weights` is empty, or makes the shape rational.
    pub fn shape(&self, points: &[Point], weights: &[f64]) -> Shape {
        let shape = Shape::new(self.system.clone(), self.roots.clone(), points, weights);
        match &self.hierarchy {
            Some(hierarchy) => hierarchy.detailed(shape, points),
            None => shape,
        }
    }
}

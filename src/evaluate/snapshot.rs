//! Everything there is to draw or export at one time.

use super::{Attractor, Figure, curvature};
use crate::document::{Camera, Look};
use std::sync::{Arc, OnceLock};

pub struct Snapshot {
    /// By object. A hidden one has none.
    figures: Vec<Option<Arc<Figure>>>,
    pub look: Look,
    pub camera: Camera,
    curvature_range: OnceLock<f64>,
}

impl Snapshot {
    pub fn new(figures: Vec<Option<Arc<Figure>>>, look: Look, camera: Camera) -> Self {
        Self { figures, look, camera, curvature_range: OnceLock::new() }
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.numbered().map(|(_, figure)| figure)
    }

    /// Each figure with the index of its object.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Figure)> {
        self.figures.iter().enumerate().filter_map(|(index, figure)| Some((index, figure.as_deref()?)))
    }

    pub fn attractors(&self) -> impl Iterator<Item = &Attractor> {
        self.figures().filter_map(|figure| figure.attractor.as_ref())
    }

    pub fn warnings(&self) -> Vec<String> {
        self.figures().flat_map(|figure| figure.structure.plan.warnings.clone()).collect()
    }

    /// The curvature at the ends of the colour scale. It is slow the first time.
    pub fn curvature_range(&self) -> f64 {
        *self.curvature_range.get_or_init(|| curvature::range(self.attractors(), self.look.colouring))
    }

    /// That range, if it has been worked out.
    #[cfg(feature = "viewer")]
    pub fn known_curvature_range(&self) -> Option<f64> {
        self.curvature_range.get().copied()
    }
}

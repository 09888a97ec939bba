//! What is asked of a fit, and what it gives.

use crate::attractor::mesh::{Boundary, Corner, Crease, INFINITELY_SHARP, Polygons, Tags};
use crate::attractor::schemes::Scheme;
use crate::base::Point;

#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub faces: usize,
    pub scheme: Scheme,
    pub boundary: Boundary,
    /// Edges whose faces turn by more degrees are kept sharp. Without it, those of a machined part are.
    pub crease_angle: Option<f64>,
}

/// A fitted cage of triangles, in the model's own units. Its creases and corners are infinitely sharp.
#[derive(Debug, Clone, PartialEq)]
pub struct Fitted {
    pub points: Vec<Point>,
    pub faces: Polygons,
    pub creases: Vec<[u32; 2]>,
    pub corners: Vec<u32>,
}

impl Fitted {
    pub fn tags(&self, boundary: Boundary) -> Tags {
        let sharpness = INFINITELY_SHARP.into();
        Tags {
            creases: self.creases.iter().map(|&edge| Crease { edge, sharpness }).collect(),
            corners: self.corners.iter().map(|&point| Corner { point, sharpness }).collect(),
            boundary,
            ..Tags::default()
        }
    }
}

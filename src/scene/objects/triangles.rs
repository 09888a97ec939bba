//! Triangles that follow from no rule.

use crate::base::Point;
use crate::base::packed::numbers;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct ColouredTriangles {
    #[serde(with = "numbers")]
    pub points: Vec<[f64; 3]>,
    #[serde(with = "numbers")]
    pub corners: Vec<[u32; 3]>,
    /// The colour of each triangle, in sRGB.
    #[serde(with = "numbers")]
    pub colours: Vec<[u8; 3]>,
}

impl ColouredTriangles {
    /// Returns some thousands of its points.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        self.points.iter().step_by(self.points.len() / 8000 + 1).map(|&point| point.into())
    }
}

//! What the light sees.

use crate::render::light::Plane;

/// By texel: the share of the light that is stopped, and that times the mean depth and the mean square of the depth.
pub struct Casters(pub(super) [Plane; 3]);

impl Casters {
    pub fn new(side: usize) -> Self {
        Self([(); 3].map(|()| Plane::new(side)))
    }

    /// The three planes in runs of rows.
    pub fn strips(&mut self, rows: usize) -> Vec<[&mut [f32]; 3]> {
        let [a, b, c] = self.0.each_mut().map(|plane| plane.values.chunks_mut(rows * plane.side));
        a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]).collect()
    }

    pub fn blurred(&self, step: usize) -> Self {
        Self(self.0.each_ref().map(|plane| plane.blurred(step)))
    }
}

//! What the light sees.

use crate::picture::light::ScalarImage;

/// Three images: the share of the light that is stopped, and that times the mean depth and the mean squared depth.
pub struct Casters(pub(super) [ScalarImage; 3]);

impl Casters {
    pub fn new(side: usize) -> Self {
        Self([(); 3].map(|()| ScalarImage::new(side)))
    }

    /// The three images in runs of rows.
    pub fn strips(&mut self, rows: usize) -> Vec<[&mut [f32]; 3]> {
        let [a, b, c] = self.0.each_mut().map(|image| image.values.chunks_mut(rows * image.side));
        a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]).collect()
    }

    pub fn blurred(&self, step: usize) -> Self {
        Self(self.0.each_ref().map(|image| image.blurred(step)))
    }
}

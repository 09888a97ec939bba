//! A skirt widens a face a little, behind its neighbours. That closes the cracks to leaves of another depth without any
//! knowledge of those leaves.

use crate::picture::light::constants::GRAZING;

/// How many pixels a skirt lies behind the leaves whose cracks it closes. An additive skirt is level with its leaf.
pub const SKIRT_BIAS: f32 = 3.0;

/// How a face of a smooth surface is oriented to the eye.
#[derive(Clone, Copy)]
pub struct FaceOrientation {
    /// The approximate cosine to the eye at each corner, which is negative where the back of the surface is seen.
    pub facings: [f32; 3],
    pub faces_the_eye: bool,
}

impl FaceOrientation {
    #[inline(always)]
    pub fn is_grazing(&self) -> bool {
        (self.facings[0] + self.facings[1] + self.facings[2]).abs() < 3.0 * GRAZING
    }

    /// A sliver of a curved surface can be turned over, so its normals decide wherever they leave no doubt.
    #[inline(always)]
    pub fn is_front(&self) -> bool {
        let facing = self.facings[0] + self.facings[1] + self.facings[2];
        if self.is_grazing() || facing.is_nan() { self.faces_the_eye } else { facing > 0.0 }
    }

    /// Whether the face is just behind the silhouette, where its skirt would reach past it and show the inside.
    #[inline(always)]
    pub fn is_behind_outline(&self) -> bool {
        self.is_grazing() && !self.faces_the_eye
    }

    /// Whether the side that leaves a corner may be the silhouette itself, which a skirt would swell.
    #[inline(always)]
    pub fn may_be_outline(&self, side: usize) -> bool {
        let [from, to, opposite] = [self.facings[side], self.facings[(side + 1) % 3], self.facings[(side + 2) % 3]];
        self.is_behind_outline() || self.is_grazing() && opposite > from && opposite > to
    }
}

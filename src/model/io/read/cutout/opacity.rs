//! Where a face is there at all.

use crate::model::texturing::Texture;
use smallvec::SmallVec;
use std::sync::Arc;

/// A material that blends is clear where it has less than this share of its own opacity, or where that is under the
/// second number. Glass stays.
pub const CLEAR_SHARE: f32 = 0.25;
const INVISIBLE: f32 = 0.02;

/// Barycentric coordinates in a triangle of the file.
pub type CornerWeights = [f64; 3];

#[derive(Clone)]
pub enum OpacityMap {
    Alpha(Arc<Texture>),
    Grey(Arc<Texture>),
}

/// Where a material is there at all.
pub struct Opacity {
    pub map: Option<OpacityMap>,
    /// The least product of a corner's alpha and the map.
    pub cutoff: f32,
}

impl Opacity {
    /// The cutoff of a material that blends, and whose own opacity is `factor`.
    pub fn cutoff_if_blended(factor: f32) -> f32 {
        CLEAR_SHARE.max(INVISIBLE / factor.max(f32::MIN_POSITIVE))
    }

    fn shows(&self, [u, v, alpha]: AlphaCorner) -> bool {
        let of_map = match &self.map {
            Some(OpacityMap::Alpha(texture)) => texture.alpha([u, v]),
            Some(OpacityMap::Grey(texture)) => texture.sample([u, v], 0.0)[1],
            None => 1.0,
        };
        alpha * of_map >= self.cutoff
    }

    /// The number of texels between two corners.
    pub fn texels(&self, from: AlphaCorner, to: AlphaCorner) -> f32 {
        let Some(OpacityMap::Alpha(texture) | OpacityMap::Grey(texture)) = &self.map else { return 0.0 };
        let [width, height] = texture.size();
        ((to[0] - from[0]) * width).hypot((to[1] - from[1]) * height)
    }
}

/// A corner's uv on the map, and its own alpha.
pub type AlphaCorner = [f32; 3];

/// A face whose material may not be there everywhere.
pub struct AlphaFace {
    pub face: usize,
    pub opacity: Arc<Opacity>,
    pub corners: SmallVec<[AlphaCorner; 4]>,
}

/// One triangle of a face, by the corners of the face that it has.
pub struct AlphaTriangle<'a> {
    pub face: &'a AlphaFace,
    pub corners: [usize; 3],
}

impl AlphaTriangle<'_> {
    pub fn at(&self, weights: CornerWeights) -> AlphaCorner {
        let corners = self.corners.map(|corner| self.face.corners[corner]);
        [0, 1, 2].map(|part| (0..3).map(|corner| corners[corner][part] * weights[corner] as f32).sum())
    }

    pub fn shows(&self, weights: CornerWeights) -> bool {
        self.face.opacity.shows(self.at(weights))
    }
}

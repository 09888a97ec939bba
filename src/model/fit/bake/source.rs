//! The colour that a model shows over a point of a surface that lies close to it.

use crate::attractor::mesh::triangle::{Triangle, side_for_area};
use crate::base::{Linear, Point, Result};
use crate::model::fit::nearest::{Surface, SurfacePoint};
use crate::model::texturing::{ColouredMesh, Texture, TextureId, VertexColour};
use std::sync::Arc;

/// The baked texels per texel of the model, since baking blurs a little, and per edge between vertex colours.
const PER_TEXEL: f64 = 1.1;
const PER_EDGE: f64 = 2.0;

struct ColouredTriangle {
    corners: [VertexColour; 3],
    texture: Option<TextureId>,
    /// The texels per unit of length that keep the triangle's resolution.
    density: f64,
}

pub struct ColourSource {
    pub surface: Surface,
    triangles: Vec<ColouredTriangle>,
    textures: Vec<Arc<Texture>>,
}

impl ColourSource {
    pub fn new(ColouredMesh { points, faces, colours }: ColouredMesh) -> Result<Self> {
        let (textures, mut shapes, mut triangles) = (colours.decoded_textures(faces)?, Vec::new(), Vec::new());
        for (face, own) in (0..faces.len()).map(|face| (face, faces.range(face))) {
            for indices in own.clone().skip(2).map(|last| [own.start, last - 1, last]) {
                let shape = Triangle(indices.map(|corner| points[faces.corners()[corner] as usize]));
                let (corners, texture) = (indices.map(|corner| colours.corner(corner)), colours.texture_of(face));
                let density = match texture.map(|texture| textures[texture].size()) {
                    Some([width, height]) => {
                        let texel =
                            |at: VertexColour| Point::new((at.uv[0] * width).into(), (at.uv[1] * height).into(), 0.0);
                        PER_TEXEL * (Triangle(corners.map(texel)).area() / shape.area()).sqrt()
                    }
                    None if corners.iter().any(|own| *own != corners[0]) => PER_EDGE / side_for_area(shape.area()),
                    None => 0.0,
                };
                if shape.area() > 0.0 {
                    shapes.push(shape);
                    triangles.push(ColouredTriangle { corners, texture, density });
                }
            }
        }
        Ok(Self { surface: Surface::new(shapes), triangles, textures })
    }

    pub fn density(&self, spot: &SurfacePoint) -> f64 {
        self.triangles[spot.element].density
    }

    /// Casts a ray against the normal from `reach` outside, as a viewer would look, and takes the nearest point if it
    /// misses. `density` is that of the texels that are being baked.
    pub fn colour_over(&self, point: &Point, normal: &Point, reach: f64, density: f64) -> Option<Linear> {
        let seen = self.surface.first_hit(&(point + normal * reach), &(normal * -2.0 * reach));
        let spot =
            seen.or_else(|| self.surface.nearest_within(point, reach)).or_else(|| self.surface.nearest(point))?;
        let ColouredTriangle { corners, texture, density: own } = &self.triangles[spot.element];
        let at = VertexColour::between(corners, spot.weights);
        let mipmap = if *own > PER_TEXEL * density { (own / PER_TEXEL / density).log2() as f32 } else { 0.0 };
        Some(at.on(texture.map(|texture| &*self.textures[texture]), mipmap))
    }
}

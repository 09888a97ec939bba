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

/// A point of a surface, which is looked at against its normal from `reach` outside, as a viewer would.
pub struct Sight {
    pub point: Point,
    pub normal: Point,
    pub reach: f64,
}

impl Sight {
    fn ray(&self) -> [Point; 2] {
        [self.point + self.normal * self.reach, self.normal * -2.0 * self.reach]
    }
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

    /// Returns the colours over some points that lie close together. `density` is that of the texels that are being baked.
    pub fn colours_over(&self, sights: &[Sight], density: f64) -> impl Iterator<Item = Option<Linear>> {
        let near = self.surface.in_the_way_of(&Vec::from_iter(sights.iter().map(Sight::ray)));
        sights.iter().map(move |sight| self.colour_over(sight, &near, density))
    }

    /// Takes the nearest point if the ray hits none of some triangles.
    fn colour_over(&self, sight @ Sight { point, reach, .. }: &Sight, near: &[usize], density: f64) -> Option<Linear> {
        let seen = self.surface.first_hit(&sight.ray(), near);
        let spot =
            seen.or_else(|| self.surface.nearest_within(point, *reach)).or_else(|| self.surface.nearest(point))?;
        let ColouredTriangle { corners, texture, density: own } = &self.triangles[spot.element];
        let at = VertexColour::between(corners, spot.weights);
        let mipmap = if *own > PER_TEXEL * density { (own / PER_TEXEL / density).log2() as f32 } else { 0.0 };
        Some(at.on(texture.map(|texture| &*self.textures[texture]), mipmap))
    }
}

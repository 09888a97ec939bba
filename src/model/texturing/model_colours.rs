//! The colours of a mesh, corner by corner.

use super::{TexelBudget, Texture, TextureImage};
use crate::attractor::mesh::Polygons;
use crate::base::packed::numbers;
use crate::base::{Colour, Linear, Result, ensure, list, mix};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The colour of the faces to which a coloured file gives none.
const UNCOLOURED: Colour = Colour::hex(0xcccccc);
/// Further out, single precision no longer tells one texel from the next.
const FURTHEST_UV: f32 = 1e6;

/// The index of a texture among a model's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TextureId(pub(super) u16);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CornerColour {
    pub colour: Colour,
    /// The position on the texture, across and down from 0 to 1.
    pub uv: [f32; 2],
}

impl CornerColour {
    pub fn plain(colour: Colour) -> Self {
        Self { colour, uv: [0.0; 2] }
    }

    /// A white corner, which shows the texture as it is, at a uv that counts upwards as those of most formats do.
    pub fn from_below([across, up]: [f64; 2]) -> Self {
        Self { colour: Colour::WHITE, uv: [across as f32, 1.0 - up as f32] }
    }
}

/// A corner's colour in linear light, in which it can be mixed with others.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct VertexColour {
    pub colour: Linear,
    /// The position on the texture.
    pub uv: [f32; 2],
}

impl VertexColour {
    pub fn lerp(&self, to: &Self, share: f64) -> Self {
        let uv = [0, 1].map(|axis| self.uv[axis] + (to.uv[axis] - self.uv[axis]) * share as f32);
        Self { colour: mix(self.colour, to.colour, share as f32), uv }
    }

    /// Mixes the corners of a triangle by barycentric weights.
    pub fn between([a, b, c]: &[Self; 3], [to_a, to_b, to_c]: [f64; 3]) -> Self {
        a.lerp(b, to_b / (to_a + to_b).max(f64::MIN_POSITIVE)).lerp(c, to_c)
    }

    pub fn encoded(&self) -> CornerColour {
        CornerColour { colour: Colour::from_linear(self.colour), uv: self.uv }
    }

    /// Its colour times that of a mipmap of the texture, if there is one.
    pub fn on(&self, texture: Option<&Texture>, mipmap: f32) -> Linear {
        let texel = texture.map_or([1.0; 3], |texture| texture.sample(self.uv, mipmap));
        [0, 1, 2].map(|channel| self.colour[channel] * texel[channel])
    }
}

/// The colours and textures of a mesh. A list that ends early leaves the rest uncoloured, or without a texture.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ModelColours {
    /// The colour of each corner, in sRGB.
    #[serde(with = "numbers")]
    corners: Vec<[u8; 3]>,
    #[serde(rename = "places", with = "numbers", skip_serializing_if = "Vec::is_empty")]
    uvs: Vec<[f32; 2]>,
    /// The texture of each face, counted from 1, or 0 for none.
    #[serde(with = "numbers", skip_serializing_if = "Vec::is_empty")]
    faces: Vec<u16>,
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "list")]
    textures: Vec<TextureImage>,
}

impl ModelColours {
    pub fn add_texture(&mut self, image: TextureImage) -> Result<TextureId> {
        crate::base::limits::TEXTURES.check(self.textures.len() + 1)?;
        self.textures.push(image);
        Ok(TextureId(self.textures.len() as u16 - 1))
    }

    /// Sets the colours of one face. Faces must be set in their order.
    pub fn set_face(
        &mut self,
        faces: &Polygons,
        face: usize,
        corners: impl IntoIterator<Item = CornerColour>,
        texture: Option<TextureId>,
    ) {
        let first = faces.range(face).start;
        self.corners.resize(first, UNCOLOURED.0);
        if let Some(TextureId(index)) = texture {
            self.faces.resize(face, 0);
            self.faces.push(index + 1);
            self.uvs.resize(first, [0.0; 2]);
        }
        for CornerColour { colour, uv } in corners {
            self.corners.push(colour.0);
            if texture.is_some() {
                self.uvs.push(uv.map(|at| if at.abs() < FURTHEST_UV { at } else { 0.0 }));
            }
        }
    }

    /// The one colour of all faces, if there is only that.
    pub fn uniform(&self, faces: &Polygons) -> Option<Colour> {
        let first = self.corners.first().copied().unwrap_or(UNCOLOURED.0);
        let is_whole = self.corners.len() == faces.corners().len() || first == UNCOLOURED.0;
        (is_whole && self.faces.is_empty() && self.corners.iter().all(|&own| own == first)).then_some(Colour(first))
    }

    /// Whether there is nothing but one greyish colour, which is what many programs write for a model without any.
    pub fn is_blank(&self, faces: &Polygons) -> bool {
        const GREYISH: u8 = 40;
        self.uniform(faces).is_some_and(|Colour([a, b, c])| a.max(b).max(c) - a.min(b).min(c) < GREYISH)
    }

    /// Removes the colours of all faces, and returns them. The textures stay.
    pub fn take_faces(&mut self) -> Self {
        let textures = std::mem::take(&mut self.textures);
        std::mem::replace(self, Self { textures, ..Self::default() })
    }

    /// Returns the same colours, with textures that the page can read too.
    pub fn in_common_formats(&self) -> Result<Self> {
        let textures = self.textures.iter().map(TextureImage::in_a_common_format).collect::<Result<_>>()?;
        Ok(Self { textures, corners: self.corners.clone(), uvs: self.uvs.clone(), faces: self.faces.clone() })
    }

    /// The total length of the image files.
    pub fn texture_bytes(&self) -> usize {
        self.textures.iter().map(|texture| texture.image.len()).sum()
    }

    /// The colour of a corner, by its index among the corners of all faces.
    pub fn corner(&self, index: usize) -> VertexColour {
        let colour = self.corners.get(index).map_or(UNCOLOURED, |&channels| Colour(channels));
        VertexColour { colour: colour.linear(), uv: self.uvs.get(index).copied().unwrap_or_default() }
    }

    pub fn texture_of(&self, face: usize) -> Option<TextureId> {
        self.faces.get(face)?.checked_sub(1).map(TextureId)
    }

    /// Fails if a scene's colours do not fit its faces, or an image is damaged.
    pub fn decoded_textures(&self, faces: &Polygons) -> Result<Vec<Arc<Texture>>> {
        let fits = self.corners.len().max(self.uvs.len()) <= faces.corners().len()
            && self.faces.iter().all(|&number| usize::from(number) <= self.textures.len());
        ensure!(fits, ["colours"], "the colours are those of another mesh");
        let mut budget = TexelBudget::default();
        let decode = |(number, image): (usize, &TextureImage)| {
            budget.decode(image).map_err(|error| error.within(format_args!("texture {number}")))
        };
        (1..).zip(&self.textures).map(decode).collect::<Result<_>>().map_err(|error| error.about_keys(&["colours"]))
    }
}

impl std::ops::Index<TextureId> for Vec<Arc<Texture>> {
    type Output = Arc<Texture>;

    fn index(&self, TextureId(index): TextureId) -> &Arc<Texture> {
        &self[usize::from(index)]
    }
}

//! The base colour of a glTF primitive: its material's factor, times its vertex colours, times its texture.

use super::accessor::ElementType::{Vec2, Vec3, Vec4};
use super::accessor::{Accessors, Elements};
use super::buffers::{self, Buffers};
use super::schema::{Document, Primitive, Sampler, TextureInfo, TextureTransform, Whole, item};
use crate::base::{Colour, Linear, Result, bail};
use crate::model::io::read::materials::Materials;
use crate::model::texturing::{CornerColour, TextureId, TextureSampling, Wrap};

const NEAREST: Whole = Whole(9728);
const CLAMP_TO_EDGE: Whole = Whole(33071);
const MIRRORED_REPEAT: Whole = Whole(33648);

pub(super) struct PrimitiveColours<'a> {
    factor: Linear,
    /// The factor in sRGB, which is slow to find for each corner.
    plain: Colour,
    vertex_colours: Option<Elements>,
    pub texture: Option<TextureId>,
    uvs: Option<(Elements, &'a TextureTransform)>,
}

impl<'a> PrimitiveColours<'a> {
    /// Returns `None` if the primitive has neither a material nor vertex colours.
    pub fn new(
        document: &'a Document,
        primitive: &Primitive,
        accessors: &mut Accessors,
        materials: &mut Materials,
    ) -> Result<Option<Self>> {
        let vertex_colours = accessors.attribute(primitive, "COLOR_0", &[Vec3, Vec4])?;
        let material = primitive.material.map(|number| item(&document.materials, number, "material")).transpose()?;
        let base =
            material.map(|own| own.extensions.specular_glossiness.as_ref().unwrap_or(&own.pbr_metallic_roughness));
        let factor = base.and_then(|base| base.factor.first_chunk().copied()).unwrap_or([1.0; 3]);
        let mut colours = Self { factor, plain: Colour::from_linear(factor), vertex_colours, texture: None, uvs: None };
        if let Some(info) = base.and_then(|base| base.texture.as_ref()).filter(|info| info.index >= 0.0) {
            let transform = &info.extensions.transform;
            let set = format!("TEXCOORD_{}", transform.tex_coord.unwrap_or(info.tex_coord));
            if let Some(uvs) = accessors.attribute(primitive, &set, &[Vec2])? {
                colours.texture = texture(document, info, &mut accessors.buffers, materials)?;
                colours.uvs = Some((uvs, transform));
            }
        }
        Ok((base.is_some() || colours.vertex_colours.is_some()).then_some(colours))
    }

    pub fn corner(&self, vertex: u32) -> CornerColour {
        let colour = self.vertex_colours.as_ref().map_or(self.plain, |colours| {
            let own = colours.get::<3>(vertex as usize);
            Colour::from_linear([0, 1, 2].map(|channel| own[channel] as f32 * self.factor[channel]))
        });
        let uv = self.uvs.as_ref().map(|(uvs, transform)| transform.apply(uvs.get(vertex as usize)));
        CornerColour { colour, uv: uv.unwrap_or_default() }
    }
}

impl TextureTransform {
    fn apply(&self, [u, v]: [f64; 2]) -> [f32; 2] {
        let ([across, down], (sine, cosine)) = (self.scale.unwrap_or([1.0; 2]), self.rotation.sin_cos());
        let (u, v) = (u * across, v * down);
        [(self.offset[0] + cosine * u + sine * v) as f32, (self.offset[1] - sine * u + cosine * v) as f32]
    }
}

impl From<Sampler> for TextureSampling {
    fn from(sampler: Sampler) -> Self {
        let wrap = |code| match code {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        Self { wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap), nearest: sampler.mag_filter == NEAREST, mipmaps: None }
    }
}

fn texture(
    document: &Document,
    info: &TextureInfo,
    buffers: &mut Buffers,
    materials: &mut Materials,
) -> Result<Option<TextureId>> {
    let texture = item(&document.textures, Whole(info.index as usize), "texture")?;
    let Some(number) = texture.source.or_else(|| texture.extensions.values().find_map(|other| other.source)) else {
        return Ok(None);
    };
    let sampler = texture.sampler.map(|number| item(&document.samplers, number, "sampler")).transpose()?;
    let (image, sampling) = (item(&document.images, number, "image")?, sampler.copied().unwrap_or_default().into());
    if let Some(uri) = image.uri.as_ref().filter(|uri| !uri.starts_with("data:")) {
        return Ok(materials.texture_in_file(&buffers::file_name(uri), sampling));
    }
    Ok(materials.texture(&format!("image {number}"), sampling, |_| match (&image.uri, image.buffer_view) {
        (Some(uri), _) => buffers::inline_data(uri),
        (None, Some(view)) => buffers.view(view).map(<[u8]>::to_vec),
        (None, None) => bail!("it has neither a uri nor a buffer view"),
    }))
}

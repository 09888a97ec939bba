//! The colour and the opacity of a glTF primitive: its material's factor, times its vertex colours, times its texture.

use super::accessor::ElementType::{Vec2, Vec3, Vec4};
use super::accessor::{Accessors, Elements};
use super::buffers::{self, Buffers};
use super::schema::{BaseColour, Document, Material, Primitive, Sampler, TextureInfo, TextureTransform, Whole, item};
use crate::base::{Colour, Linear, Result, bail};
use crate::model::io::read::cutout::{AlphaCorner, Opacity, OpacityMap};
use crate::model::io::read::materials::Materials;
use crate::model::texturing::{CornerColour, TextureId, TextureSampling, Wrap};
use std::sync::Arc;

const NEAREST: Whole = Whole(9728);
const CLAMP_TO_EDGE: Whole = Whole(33071);
const MIRRORED_REPEAT: Whole = Whole(33648);

/// A factor is black if no channel is over this, and grey if its channels differ by less than this.
const FAINT: f32 = 0.02;

pub(super) struct PrimitiveColours<'a> {
    factor: Linear,
    /// The factor in sRGB, which is slow to find for each corner.
    plain: Colour,
    vertex_colours: Option<Elements>,
    pub texture: Option<TextureId>,
    uvs: Option<Uvs<'a>>,
    /// Only a primitive that may not be there everywhere has an opacity. Its map has the uvs of the base colour.
    pub opacity: Option<Arc<Opacity>>,
    base_uvs: Option<Uvs<'a>>,
    vertex_alphas: Option<Elements>,
}

type Uvs<'a> = (Elements, &'a TextureTransform);

fn uv_of(uvs: Option<&Uvs>, vertex: u32) -> [f32; 2] {
    uvs.map(|(uvs, transform)| transform.apply(uvs.get(vertex as usize))).unwrap_or_default()
}

impl Material {
    fn base(&self) -> &BaseColour {
        self.extensions.specular_glossiness.as_ref().unwrap_or(&self.pbr_metallic_roughness)
    }

    /// Returns the factor of its own light, if that is all that gives it a colour.
    fn only_emissive(&self, has_vertex_colours: bool) -> Option<Linear> {
        let (base, emissive) = (self.base(), self.emissive_factor.first_chunk::<3>().copied()?);
        let [r, g, b] = base.factor.first_chunk().copied().unwrap_or([1.0; 3]);
        let is_grey = r.max(g).max(b) - r.min(g).min(b) < FAINT;
        // A texture may hold no more than the lamps of a model that is meant to be grey.
        let is_unpainted = if self.emissive_texture.is_some() { base.factor.is_empty() } else { is_grey };
        let has_no_colour = r.max(g).max(b) < FAINT || is_unpainted && base.texture.is_none() && !has_vertex_colours;
        (has_no_colour && emissive.iter().any(|&channel| channel > FAINT)).then_some(emissive)
    }

    /// The least product of the alphas of its texture and of its vertices at which it is there.
    fn cutoff(&self) -> Option<f32> {
        let factor = self.base().factor.get(3).copied().unwrap_or(1.0);
        match self.alpha_mode.as_str() {
            "MASK" => Some(self.alpha_cutoff.unwrap_or(0.5) / factor.max(f32::MIN_POSITIVE)),
            "BLEND" => Some(Opacity::cutoff_if_blended(factor)),
            _ if self.is_an_outline() => Some(f32::INFINITY),
            _ => None,
        }
    }

    /// Whether it is that of a shell, inside out, of which other programs show only a dark rim around the model.
    fn is_an_outline(&self) -> bool {
        let is_named_so = self.name.as_ref().is_some_and(|name| name.to_lowercase().contains("outline"));
        is_named_so && !self.double_sided && self.base().texture.is_none()
    }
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
        if material.is_none() && vertex_colours.is_none() {
            return Ok(None);
        }
        let (base, cutoff) =
            (material.map(Material::base), material.and_then(Material::cutoff).filter(|_| materials.cuts_out));
        let emissive = material.and_then(|material| material.only_emissive(vertex_colours.is_some()));
        let mut textured = |info: Option<&'a TextureInfo>, cutoff: Option<f32>| -> Result<_> {
            let Some(info) = info.filter(|info| info.index >= 0.0) else { return Ok((None, None)) };
            let transform = &info.extensions.transform;
            let set = format!("TEXCOORD_{}", transform.tex_coord.unwrap_or(info.tex_coord));
            let Some(uvs) = accessors.attribute(primitive, &set, &[Vec2])? else { return Ok((None, None)) };
            Ok((texture(document, info, cutoff, &mut accessors.buffers, materials)?, Some((uvs, transform))))
        };
        let (base_texture, base_uvs) = textured(base.and_then(|base| base.texture.as_ref()), cutoff)?;
        let (texture, uvs) = match material.filter(|_| emissive.is_some()) {
            Some(material) => textured(material.emissive_texture.as_ref(), None)?,
            None => (base_texture, base_uvs.clone()),
        };
        let vertex_alphas = vertex_colours.clone().filter(|colours| colours.width == 4);
        let map =
            base_texture.map(|texture| &materials.decoded[texture]).filter(|map| cutoff.is_some() && map.has_alpha());
        let cutoff = cutoff.filter(|&cutoff| cutoff > 1.0 || map.is_some() || vertex_alphas.is_some());
        let opacity = cutoff.map(|cutoff| Arc::new(Opacity { map: map.cloned().map(OpacityMap::Alpha), cutoff }));
        let factor = emissive.or(base.and_then(|base| base.factor.first_chunk().copied())).unwrap_or([1.0; 3]);
        let (plain, vertex_colours) = (Colour::from_linear(factor), vertex_colours.filter(|_| emissive.is_none()));
        Ok(Some(Self { factor, plain, vertex_colours, texture, uvs, opacity, base_uvs, vertex_alphas }))
    }

    pub fn alpha_corner(&self, vertex: u32) -> AlphaCorner {
        let [u, v] = uv_of(self.base_uvs.as_ref(), vertex);
        [u, v, self.vertex_alphas.as_ref().map_or(1.0, |alphas| alphas.get::<4>(vertex as usize)[3] as f32)]
    }

    pub fn corner(&self, vertex: u32) -> CornerColour {
        let colour = self.vertex_colours.as_ref().map_or(self.plain, |colours| {
            let own = colours.get::<3>(vertex as usize);
            Colour::from_linear([0, 1, 2].map(|channel| own[channel] as f32 * self.factor[channel]))
        });
        CornerColour { colour, uv: uv_of(self.uvs.as_ref(), vertex) }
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
        Self {
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            nearest: sampler.mag_filter == NEAREST,
            ..Self::default()
        }
    }
}

fn texture(
    document: &Document,
    info: &TextureInfo,
    cutoff: Option<f32>,
    buffers: &mut Buffers,
    materials: &mut Materials,
) -> Result<Option<TextureId>> {
    let texture = item(&document.textures, Whole(info.index as usize), "texture")?;
    let Some(number) = texture.source.or_else(|| texture.extensions.values().find_map(|other| other.source)) else {
        return Ok(None);
    };
    let sampler = texture.sampler.map(|number| item(&document.samplers, number, "sampler")).transpose()?;
    let image = item(&document.images, number, "image")?;
    let sampling = TextureSampling::from(sampler.copied().unwrap_or_default()).cut_at(cutoff);
    if let Some(uri) = image.uri.as_ref().filter(|uri| !uri.starts_with("data:")) {
        return Ok(materials.texture_in_file(&buffers::file_name(uri), sampling));
    }
    Ok(materials.texture(&format!("image {number}"), sampling, |_| match (&image.uri, image.buffer_view) {
        (Some(uri), _) => buffers::inline_data(uri),
        (None, Some(view)) => buffers.view(view).map(<[u8]>::to_vec),
        (None, None) => bail!("it has neither a uri nor a buffer view"),
    }))
}

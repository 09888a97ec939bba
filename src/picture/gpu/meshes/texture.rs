//! A model's texture as a Bevy image, with its mipmaps and its sampler.

use super::upload::Upload;
use crate::model::texturing::{Texture, Wrap};
use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageFilterMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use std::sync::Arc;

/// The texels are not sRGB, but the square roots of linear light.
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

impl Upload<Image> {
    /// Uploads a texture without the mipmaps that are too large for the adapter. `None` gives a white one.
    pub fn of_texture(texture: Option<&Texture>, longest_side: usize) -> Arc<Self> {
        let Some(Texture { mipmaps, sampling, .. }) = texture else {
            let white = vec![u8::MAX; 4];
            return Self::new(
                Image::new(default(), TextureDimension::D2, white, FORMAT, RenderAssetUsages::RENDER_WORLD),
                4,
            );
        };
        let first = mipmaps.iter().position(|own| own.width.max(own.height) <= longest_side);
        let mipmaps = &mipmaps[first.unwrap_or(mipmaps.len() - 1)..];
        let size =
            Extent3d { width: mipmaps[0].width as u32, height: mipmaps[0].height as u32, depth_or_array_layers: 1 };
        let mut image = Image::new_uninit(size, TextureDimension::D2, FORMAT, RenderAssetUsages::RENDER_WORLD);
        image.texture_descriptor.mip_level_count = mipmaps.len() as u32;
        let [address_mode_u, address_mode_v] = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => ImageAddressMode::Repeat,
            Wrap::Mirror => ImageAddressMode::MirrorRepeat,
            Wrap::Clamp => ImageAddressMode::ClampToEdge,
        });
        let mag_filter = if sampling.nearest { ImageFilterMode::Nearest } else { ImageFilterMode::Linear };
        let sampler =
            ImageSamplerDescriptor { address_mode_u, address_mode_v, mag_filter, ..ImageSamplerDescriptor::linear() };
        image.sampler = ImageSampler::Descriptor(sampler);
        let bytes =
            image.data.insert(mipmaps.iter().map(|own| own.pixels.as_flattened()).collect::<Vec<_>>().concat()).len();
        Self::new(image, bytes)
    }
}

//! A model's texture as a Bevy image, with its mipmaps and its sampler.

use super::upload::{Digest, Upload, Uploads};
use crate::model::texturing::{Texture, Wrap};
use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageFilterMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use std::sync::Arc;

/// The texels are not sRGB, but the square roots of linear light.
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

impl Uploads<Image> {
    /// Uploads a texture without the mipmaps that are too large for the adapter. `None` gives a white one.
    pub fn texture(&self, texture: Option<&Texture>, longest_side: usize) -> Arc<Upload<Image>> {
        let Some(Texture { mipmaps, sampling, digest }) = texture else {
            return self.image(&[[u8::MAX; 4]], 1, FORMAT);
        };
        self.get_or_make(Digest::of(&[*digest]), || {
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
            let sampler = ImageSamplerDescriptor {
                address_mode_u,
                address_mode_v,
                mag_filter,
                ..ImageSamplerDescriptor::linear()
            };
            image.sampler = ImageSampler::Descriptor(sampler);
            let bytes = image
                .data
                .insert(mipmaps.iter().map(|own| own.pixels.as_flattened()).collect::<Vec<_>>().concat())
                .len();
            (image, bytes)
        })
    }
}

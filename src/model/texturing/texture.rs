//! A texture as a scene holds it, and with its mipmaps for drawing.

use super::bitmap::{Bitmap, is_of_a_common_format};
use crate::base::platform::MOST_TEXELS;
use crate::base::{Colour, Linear, Result, mix};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

/// What lies beyond a side of a texture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TextureSampling {
    /// The wrap modes across and down.
    pub wrap: [Wrap; 2],
    /// Whether magnified texels are squares.
    pub nearest: bool,
    /// How often the texture may be halved. In an atlas, more mipmaps would mix its charts.
    pub mipmaps: Option<u8>,
    /// Texels that are less opaque than this are cut out, and take the colours of their neighbours.
    pub cutoff: Option<u8>,
}

impl TextureSampling {
    /// Returns the sampling for a material that is cut out below an alpha from 0 to 1.
    pub fn cut_at(self, cutoff: Option<f32>) -> Self {
        Self { cutoff: cutoff.map(|cutoff| (cutoff * 255.0).ceil() as u8), ..self }
    }
}

/// Counts the texels of a model's textures, which are taken in their order.
#[derive(Default)]
pub struct TexelBudget {
    used: usize,
}

impl TexelBudget {
    /// Decodes the next texture, which is scaled down if it would leave too little for others.
    pub fn decode(&mut self, image: &TextureImage) -> Result<Arc<Texture>> {
        let left = MOST_TEXELS.saturating_sub(self.used);
        let texture = image.decoded(left.saturating_sub(MOST_TEXELS / 8).max(left / 16))?;
        self.used += texture.mipmaps[0].pixels.len();
        Ok(texture)
    }
}

/// An image file, which is decoded when it is first needed.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TextureImage {
    #[serde(with = "crate::base::packed::bytes")]
    pub(super) image: Vec<u8>,
    #[serde(default)]
    sampling: TextureSampling,
    #[serde(skip)]
    decoded: OnceLock<Result<Arc<Texture>>>,
}

impl TextureImage {
    pub fn new(image: Vec<u8>, sampling: TextureSampling) -> Self {
        Self { image, sampling, decoded: OnceLock::new() }
    }

    fn digest(&self) -> u64 {
        Xxh3DefaultBuilder.hash_one((&self.image, self.sampling))
    }

    /// Returns the image in a format that the page can read too. Its cut-outs must have been made.
    pub(super) fn in_a_common_format(&self) -> Result<Self> {
        if is_of_a_common_format(&self.image) {
            return Ok(self.clone());
        }
        Ok(Self::new(self.bitmap(usize::MAX)?.encode()?, self.sampling))
    }

    fn bitmap(&self, most_texels: usize) -> Result<Bitmap> {
        let mut bitmap = Bitmap::decode(&self.image, most_texels)?;
        if let Some(least) = self.sampling.cutoff {
            bitmap.spread_into_cutouts(least);
        }
        Ok(bitmap)
    }

    fn decoded(&self, most_texels: usize) -> Result<Arc<Texture>> {
        if let Some(known) = self.decoded.get() {
            return known.clone();
        }
        // Parallel work must stay outside the lock.
        let texture = self.bitmap(most_texels).map(|bitmap| Texture::new(bitmap, self));
        self.decoded.get_or_init(|| texture.map(Arc::new)).clone()
    }
}

impl PartialEq for TextureImage {
    fn eq(&self, other: &Self) -> bool {
        (&self.image, self.sampling) == (&other.image, other.sampling)
    }
}

impl std::fmt::Debug for TextureImage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TextureImage({:016x})", self.digest())
    }
}

pub struct Texture {
    /// The mipmaps, largest first. A texel holds the square roots of the linear channels, so dark ones fit eight bits,
    /// and its alpha as it is.
    pub mipmaps: Vec<Bitmap>,
    pub sampling: TextureSampling,
    /// A hash of the image file and its sampling.
    pub digest: u64,
}

fn root(linear: f32) -> u8 {
    (linear.sqrt() * 255.0 + 0.5) as u8
}

/// Returns the next mipmap. Each texel is the mean, in linear light, of those that it covers.
fn halved(large: &Bitmap) -> Bitmap {
    let (width, height) = ((large.width / 2).max(1), (large.height / 2).max(1));
    let texel = |index: usize| {
        let covered = |at: usize, side: usize, large: usize| at * large / side..(at + 1) * large / side;
        let (columns, rows) =
            (covered(index % width, width, large.width), covered(index / width, height, large.height));
        let (mut squares, count) = ([0; 4], columns.len() * rows.len());
        for texel in rows.flat_map(|row| &large.pixels[row * large.width..][columns.clone()]) {
            squares = std::array::from_fn(|channel| squares[channel] + u32::from(texel[channel]).pow(2));
        }
        squares.map(|sum| root(sum as f32 / (count * 255 * 255) as f32))
    };
    Bitmap { width, height, pixels: (0..width * height).into_par_iter().with_min_len(1024).map(texel).collect() }
}

impl Wrap {
    /// The two texels about a coordinate on a side of so many, and the weight of the second.
    #[inline(always)]
    fn texels(self, at: f32, side: usize) -> ([usize; 2], f32) {
        let within = match self {
            Self::Repeat => at - at.floor(),
            Self::Mirror => 1.0 - (at - 2.0 * (at / 2.0).floor() - 1.0).abs(),
            Self::Clamp => at.clamp(0.0, 1.0),
        };
        let shifted = within * side as i32 as f32 + 0.5;
        let (next, last) = ((shifted as i32 as usize).min(side), side - 1);
        let [before, beyond] = if self == Self::Repeat { [last, 0] } else { [0, last] };
        let texels = [if next == 0 { before } else { next - 1 }, if next == side { beyond } else { next }];
        (texels, shifted - next as i32 as f32)
    }
}

impl Texture {
    fn new(mut bitmap: Bitmap, image: &TextureImage) -> Self {
        let roots: [u8; 256] = std::array::from_fn(|level| root(Colour([level as u8; 3]).linear()[0]));
        bitmap
            .pixels
            .iter_mut()
            .flat_map(|texel| &mut texel[..3])
            .for_each(|level| *level = roots[usize::from(*level)]);
        let mut mipmaps = vec![bitmap];
        for _ in 0..image.sampling.mipmaps.unwrap_or(u8::MAX) {
            let Some(last) = mipmaps.last().filter(|last| last.pixels.len() > 1) else { break };
            mipmaps.push(halved(last));
        }
        Self { mipmaps, sampling: image.sampling, digest: image.digest() }
    }

    /// The width and the height in texels.
    pub fn size(&self) -> [f32; 2] {
        [self.mipmaps[0].width as f32, self.mipmaps[0].height as f32]
    }

    /// The colour at a uv, on a mipmap or between two. The uv runs from 0 to 1, across and down.
    #[inline(always)]
    pub fn sample(&self, uv: [f32; 2], mipmap: f32) -> Linear {
        let mipmap = mipmap.max(0.0).min((self.mipmaps.len() - 1) as i32 as f32);
        let (first, is_blocky) = (mipmap as i32, self.sampling.nearest && mipmap == 0.0);
        let mut roots = self.bilinear(uv, first as usize, is_blocky, [0, 1, 2]);
        if mipmap > first as f32 {
            roots = mix(roots, self.bilinear(uv, first as usize + 1, false, [0, 1, 2]), mipmap - first as f32);
        }
        [0, 1, 2].map(|channel| roots[channel] * roots[channel] * (1.0 / (255.0 * 255.0)))
    }

    /// The alpha at a uv, from 0 to 1.
    pub fn alpha(&self, uv: [f32; 2]) -> f32 {
        self.bilinear(uv, 0, self.sampling.nearest, [3; 3])[0] / 255.0
    }

    pub fn has_alpha(&self) -> bool {
        self.mipmaps[0].pixels.iter().any(|texel| texel[3] < u8::MAX)
    }

    #[inline(always)]
    fn bilinear(&self, uv: [f32; 2], mipmap: usize, is_blocky: bool, [a, b, c]: [usize; 3]) -> [f32; 3] {
        let Bitmap { width, height, pixels } = &self.mipmaps[mipmap];
        let (columns, across) = self.sampling.wrap[0].texels(uv[0], *width);
        let (rows, down) = self.sampling.wrap[1].texels(uv[1], *height);
        let (across, down) = if is_blocky { (across.round(), down.round()) } else { (across, down) };
        let texel = |row: usize, column: usize| {
            let channels = pixels[rows[row] * width + columns[column]];
            [f32::from(channels[a]), f32::from(channels[b]), f32::from(channels[c])]
        };
        mix(mix(texel(0, 0), texel(0, 1), across), mix(texel(1, 0), texel(1, 1), across), down)
    }
}

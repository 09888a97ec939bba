//! A texture as a scene holds it, and with its mipmaps for drawing.

use super::Bitmap;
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

    pub fn decoded(&self) -> Result<Arc<Texture>> {
        if let Some(known) = self.decoded.get() {
            return known.clone();
        }
        // Parallel work must stay outside the lock.
        let texture = Bitmap::decode(&self.image).map(|bitmap| Texture::new(bitmap, self));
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
    /// The mipmaps, largest first. A texel holds the square roots of the linear channels, so dark ones fit eight bits.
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
        bitmap.pixels.as_flattened_mut().iter_mut().for_each(|level| *level = roots[usize::from(*level)]);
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
        let mut roots = self.bilinear(uv, first as usize, is_blocky);
        if mipmap > first as f32 {
            roots = mix(roots, self.bilinear(uv, first as usize + 1, false), mipmap - first as f32);
        }
        [0, 1, 2].map(|channel| roots[channel] * roots[channel] * (1.0 / (255.0 * 255.0)))
    }

    #[inline(always)]
    fn bilinear(&self, uv: [f32; 2], mipmap: usize, is_blocky: bool) -> [f32; 3] {
        let Bitmap { width, height, pixels } = &self.mipmaps[mipmap];
        let (columns, across) = self.sampling.wrap[0].texels(uv[0], *width);
        let (rows, down) = self.sampling.wrap[1].texels(uv[1], *height);
        let (across, down) = if is_blocky { (across.round(), down.round()) } else { (across, down) };
        let texel = |row: usize, column: usize| {
            let [red, green, blue, _] = pixels[rows[row] * width + columns[column]];
            [f32::from(red), f32::from(green), f32::from(blue)]
        };
        mix(mix(texel(0, 0), texel(0, 1), across), mix(texel(1, 0), texel(1, 1), across), down)
    }
}

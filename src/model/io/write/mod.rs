//! Writers. Every file appears whole or not at all.

pub mod atomic;
pub mod ffmpeg;
pub mod format;
mod formats;
pub mod gif;
mod model;
mod outline;
pub mod palette;
pub mod pipeline;
pub mod png;
#[cfg(test)]
mod tests;
mod xml;
pub mod yuv;

pub use formats::FORMATS;
pub use model::{CHUNK, ChunkContent, ChunkSink, Counts, MeshChunk, PendingChunk, Stream, Vertex, WholeModel};

/// A picture in 8-bit sRGB with straight alpha, row by row from the top.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// Returns the width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Returns the height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Returns the mean difference of the channels, from 0 to 255.
    pub(crate) fn difference(&self, other: &Self) -> f64 {
        let sum: f64 = self.rgba().iter().zip(other.rgba()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
        sum / (3 * self.pixels.len()) as f64
    }

    /// Four bytes per pixel: red, green, blue and alpha.
    pub fn rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }
}

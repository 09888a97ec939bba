//! A subset of a surface as a pattern in the domain.
//!
//! Which parts of a tile survive depends on the automaton's state alone, and not on the net. So the
//! smooth surface can be drawn in coarse triangles, with the pattern looked up in a small filtered image.
//! That costs little, and does not shimmer.

mod area;
mod cache;
mod chart;
mod cutter;
mod image;
mod sizes;

pub use cache::{StencilCache, StencilKey, Stencils};
pub use chart::Chart;
pub use image::{IMAGE_ORIGIN, StencilImage};
pub use sizes::{IMAGES, IMAGES_PER_OCTAVE, Stencil};

//! From a view to pixels: batches of primitives, their light, and the two renderers that draw them.

pub mod draw;

pub mod light;

mod choice;
mod shot;

pub mod cpu;

#[cfg(feature = "viewer")]
pub mod gpu;

pub use choice::RendererChoice;
pub use shot::{Highlight, Shot, check_size};

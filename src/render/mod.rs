//! Pictures: what one shows, how it is lit, and the renderer that draws it on the processor.

mod choice;
pub mod cpu;
pub mod light;
mod shot;

pub use choice::RendererChoice;
pub use shot::{Highlight, Shot, check_size};

//! Pictures: what one shows, and the renderer that draws it on the processor.

pub mod cpu;
mod shot;

#[cfg(feature = "viewer")]
pub use shot::Highlight;
pub use shot::{Shot, check_size};

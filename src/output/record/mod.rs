//! Stills and video, from either renderer.

mod renderer;
mod still;
#[cfg(all(test, feature = "viewer"))]
mod tests;
pub mod video;

pub use renderer::Renderer;
pub use still::Still;
pub use video::{Format, FrameProgress, Recording};

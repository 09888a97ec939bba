//! Stills and video, from either renderer.

pub mod film;
mod renderer;
mod still;
#[cfg(all(test, feature = "viewer"))]
mod tests;
mod timing;
pub mod video;

pub use renderer::Renderer;
pub use still::Still;
pub use timing::VideoTiming;
pub use video::{Format, FrameProgress, Recording};

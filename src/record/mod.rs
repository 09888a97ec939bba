//! Stills and video.

mod still;
mod video;

pub use still::write_still;
pub use video::{Format, Progress, Recording};

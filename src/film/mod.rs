//! The processor renderer for stills and video.
//!
//! Batches are rasterised as they are made, into a depth buffer that keeps the greatest value
//! offered at each sample. The order of the batches cannot change that, so the picture has the same
//! bytes for any number of threads.

mod exposure;
mod lanes;
mod occlusion;
mod raster;
pub mod record;
mod relief;
mod resolve;
mod samples;
mod shading;
mod shadow;
mod shot;
mod still;
#[cfg(test)]
mod tests;
mod wide;

pub use exposure::{Film, check_size};
#[cfg(feature = "viewer")]
pub use shot::Highlight;
pub use shot::Shot;
pub use still::write_still;

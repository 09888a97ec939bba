//! The processor renderer, which is the reference for the GPU's.
//!
//! Batches are rasterised as they are made, into a depth buffer that keeps the greatest value
//! offered at each sample. The order of the batches cannot change that, so the picture has the same
//! bytes for any number of threads.

mod bilinear;
mod depth_map;
mod lanes;
mod occlusion;
mod raster;
mod renderer;
mod resolve;
mod samples;
mod shading;
mod shadow;
#[cfg(test)]
mod tests;
mod wide;

pub use renderer::CpuRenderer;
#[cfg(test)]
pub use shading::tests::{Spot, shade_one};

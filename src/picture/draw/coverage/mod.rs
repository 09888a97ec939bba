//! A subset of a surface as a pattern in the domain.
//!
//! Which parts of a tile survive depends on the automaton's state alone, and not on the net. So the smooth surface can
//! be drawn in coarse triangles, and one small filtered image per state and size serves every leaf. Holes fade in as
//! they grow past about a pixel, so the pattern neither shimmers nor jumps. Toggling a map changes only the images.

mod area;
mod builder;
mod cache;
mod chart;
mod image;
mod sizes;

pub use cache::{CoverageCache, CoverageKey, CoverageMaps};
pub use chart::Chart;
pub use image::{CoverageImage, IMAGE_ORIGIN};
pub use sizes::{CoverageMap, IMAGES, IMAGES_PER_OCTAVE};

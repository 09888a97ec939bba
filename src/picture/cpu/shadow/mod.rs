//! Shadows of the key light.
//!
//! The scene is drawn once more, as the light sees it. Each texel keeps how much light is stopped there, and
//! the mean and the spread of the depths at which that happens. These can be blurred, which softens the shadow,
//! and they are exact for the two sides of a lace (after Donnelly and Lauritzen, "Variance Shadow Maps").
//! The map covers only what is near the focus, so a deep zoom costs no more and keeps its fine shadows.

mod casters;
mod floor;
mod image;
mod map;

pub use casters::Casters;
pub use floor::{Backdrop, Floor};
pub use map::ShadowMap;

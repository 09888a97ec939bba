//! The light, the materials and the ground, as far as both renderers share them.

pub mod constants;
mod contact;
mod floor;
mod image;
mod lamps;
mod view;

pub use contact::contact_darkness;
pub use floor::FloorPlan;
pub use image::{LinearForm, ScalarImage};
pub use lamps::Lamps;
pub use view::{LightView, ShadowFilter};

//! The light, the materials and the ground, as far as both renderers share them.

pub mod constants;
mod contact;
mod floor;
mod lamps;
mod plane;
mod view;

pub use contact::contact_darkness;
pub use floor::FloorPlan;
pub use lamps::Lamps;
pub use plane::{Gauge, Plane};
pub use view::{LightView, ShadowFilter};

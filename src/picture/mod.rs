//! From a view to pixels: batches of primitives, their light, and the two renderers that draw them.

pub mod draw;

pub mod light;

mod choice;
mod delivery;
mod shot;
mod sway;

mod stretch;

pub mod cpu;

#[cfg(feature = "viewer")]
pub mod gpu;

pub use choice::RendererChoice;
pub use delivery::{Delivered, Delivery};
pub use shot::{Highlight, Shot, check_size};
pub use stretch::{Outlook, Stretch};
pub use sway::Sway;

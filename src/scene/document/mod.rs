//! The scene as people write it: its objects, look, camera and timeline, TOML in and out, and its edits.

mod camera;
#[cfg(feature = "viewer")]
pub mod edit;
#[cfg(feature = "viewer")]
mod edit_target;
pub mod gallery;
#[cfg(feature = "viewer")]
pub mod history;
pub mod input;
#[cfg(feature = "viewer")]
pub mod keying;
pub mod link;
mod load;
mod look;
#[cfg(feature = "viewer")]
pub mod map_edit;
mod messages;
mod named_looks;
#[cfg(feature = "viewer")]
pub mod object_edit;
mod old_cage;
mod operands;
mod palette;
mod pose;
pub mod presets;
#[cfg(feature = "viewer")]
mod reframing;
mod save;
mod scene;
pub mod settings;
mod shorthand;
#[cfg(test)]
pub mod tests;
pub mod timeline;
mod view;

pub use camera::{Camera, Up};
pub use look::{Colouring, Look, Material, Quality, Style};
pub use named_looks::NamedLook;
pub use palette::Palette;
#[cfg(feature = "viewer")]
pub use palette::PaletteName;
pub use scene::Scene;
pub use view::View;

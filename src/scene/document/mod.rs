//! The scene as people write it: its objects, look, camera and timeline, TOML in and out, and its edits.

mod camera;
pub mod edit;
mod edit_target;
mod fractions;
pub mod gallery;
pub mod history;
pub mod input;
pub mod keying;
pub mod link;
mod load;
mod look;
pub mod map_edit;
mod messages;
mod migration;
mod named_looks;
pub mod object_edit;
pub mod old_cage;
mod palette;
mod pose;
pub mod presets;
pub mod reframing;
mod save;
mod scene;
pub mod settings;
#[cfg(test)]
pub mod tests;
pub mod timeline;
mod view;

pub use camera::{Camera, Up};
pub use edit::{Edit, NamedScene, ObjectId};
pub use history::History;
pub use input::Input;
pub use keying::{KeyIndex, SAME_TIME, TimelineEdit};
pub use look::{Colouring, Look, Material, Quality, Style};
pub use map_edit::MapEdit;
pub use named_looks::NamedLook;
pub use object_edit::ObjectEdit;
pub use palette::{Palette, PaletteName};
pub use scene::Scene;
pub use settings::Setting;
pub use timeline::{Ease, Key, Property, Track, Value};
pub use view::View;

//! Shows the limit sets. At rest that is the film's picture. In motion it is the dynamic meshes where they
//! show everything, and the film's drafts where they would not.

mod budget;
mod chunks;
mod draft;
mod drawn;
mod gatherer;
pub mod material;
mod mode;
mod picture;
mod refinement;

#[cfg(test)]
pub use chunks::Chunk;
pub use drawn::{Drawn, Highlighted};
pub use mode::Mode;
pub use picture::{FilmPicture, image};

use super::phase::Phase;
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Drawn>().init_resource::<Highlighted>();
    app.add_plugins((mode::plugin, budget::plugin, chunks::plugin, picture::plugin));
    // The film steps in where the meshes turn out not to serve.
    app.add_systems(PostUpdate, (chunks::request, picture::request).chain().in_set(Phase::Request));
}

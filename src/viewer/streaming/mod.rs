//! Shows the limit sets: as dynamic meshes while anything moves, and as the film's picture at rest.

mod budget;
mod chunks;
mod drawn;
mod gatherer;
pub mod material;
mod refinement;
mod still;

pub use budget::Budget;
#[cfg(test)]
pub use chunks::Chunk;
pub use drawn::{Drawn, Highlighted};
pub use still::{RefinesAtRest, Still, image};

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Drawn>().init_resource::<Highlighted>();
    app.add_plugins((budget::plugin, chunks::plugin, still::plugin));
}

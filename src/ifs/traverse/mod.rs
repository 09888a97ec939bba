//! Ways to reach the points of an attractor: the walk over its tiles, the leaf tables, and the chaos game.

pub mod chaos;
pub(super) mod condensation;
pub(super) mod exact;
mod graph_game;
pub(super) mod kernel;
pub(super) mod leaf;
mod small_table;
pub(super) mod table;
pub mod uniform;
mod vertices;
pub(super) mod walk;
pub mod weld;

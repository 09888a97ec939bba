//! Ways to reach the points of an attractor: the walk over its tiles, its leaves' stencil tables, and the chaos game.

pub mod chaos;
pub(super) mod condensation;
pub(super) mod exact;
pub(super) mod frame;
mod graph_game;
pub(super) mod kernel;
pub(super) mod leaf;
pub(super) mod measure;
pub(super) mod node;
mod small_table;
pub(super) mod subset;
pub(super) mod table;
pub(super) mod table_cache;
pub(super) mod table_spec;
pub mod uniform;
mod vertices;
pub(super) mod walk;
pub mod weld;

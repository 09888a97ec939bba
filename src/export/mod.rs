//! Writes a snapshot's geometry to a file, in the input's units and axes.

mod by_size;
mod diagonals;
mod gathered;
mod holes;
mod job;
mod leaves;
mod options;
mod parts;
mod pieces;
mod reported;
mod scaled;
mod single;
mod solid;

pub use job::{export, extensions};
pub use options::{Form, Options, Print};
#[cfg(feature = "viewer")]
pub use solid::Printable;

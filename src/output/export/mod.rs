//! Writes a snapshot's geometry to a file, in the input's units and axes.
//!
//! One thread walks, welds and numbers the vertices, and hands out chunks of leaves. The others evaluate and encode
//! them, and take turns to write. A first walk only counts, so that the offset of each section in the file is known.

mod by_size;
mod diagonals;
mod holes;
mod job;
mod leaves;
mod options;
mod outgoing;
mod parts;
mod pieces;
mod pointwise;
mod single_precision;
mod solid;

pub use job::{export, extensions};
pub use options::{Form, Options, Print};
pub use solid::Printable;

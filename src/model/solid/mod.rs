//! Turns a shape into a closed solid that can be printed.
//!
//! 1. The shape comes as [`pieces`]: tiles, copies, lines and dots.
//! 2. [`walls`] thickens them and [`necks`] joins them at their [`contacts`], both with overlapping [`primitive`]s.
//! 3. [`spans`] finds where the lines of a grid run inside any of those.
//! 4. [`contour`] meshes that union, block by block. Each triangle stays within its own cell, so none crosses another.
//! 5. [`simplify`] takes most of a block's triangles away again, and is checked for [`crossings`].
//! 6. [`shells`] joins the blocks, and counts the pieces and the cavities.
//!
//! A print is first turned into the [`pose`] that needs the fewest [`supports`], and gets a [`foot`] before it is meshed.
//!
//! No step visits the inside or the empty space, so time and memory follow the area.
//!
//! No library does this for us, since some hundred thousand prisms must be joined with progress and within a known
//! memory, on the page too. `manifold3d` would bring C++ into that build.

mod block;
mod build;
mod contacts;
mod contour;
mod crossings;
mod cube;
mod foot;
mod islands;
mod necks;
mod pieces;
mod pose;
mod primitive;
mod shells;
mod simplify;
mod sizes;
mod spans;
mod supports;
#[cfg(test)]
mod tests;
mod walls;

pub use build::{Solid, SolidFacts, solidify};
pub use pieces::Pieces;
pub use sizes::SolidSizes;

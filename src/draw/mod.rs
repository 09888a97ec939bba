//! Turns figures into batches of triangles, lines and dots, as fine as the view needs.
//!
//! The film rasterises the batches and the viewer gathers them into meshes. Neither does any
//! geometry of its own.

mod approach;
mod attractor;
mod batch;
mod blend;
mod chaos;
mod copies;
mod culler;
mod drawing;
mod growth;
mod hull;
mod leaves;
mod morph;
mod painter;
pub mod palette;
mod pass;
mod paths;
mod sketch;
pub mod stencil;
mod stencilled;

pub use batch::{Batch, Canvas, Cutout, Finish, Outside, Paint, Primitive};
pub use culler::Culler;
pub use drawing::{Detail, Drawing, Tally, pen};
pub use painter::Painter;

use crate::evaluate::Figure;

/// Draws a figure with its guides. `highlight` is the index of a map that stands out from the rest.
pub fn figure(drawing: &Drawing, figure: &Figure, highlight: Option<usize>) {
    if let Some(attractor) = &figure.attractor {
        attractor::draw(drawing, attractor, figure.object.colour, highlight);
    }
    if let Some(path) = figure.path() {
        paths::path(drawing, path, figure.object.colour);
    }
    paths::guides(drawing, figure);
}

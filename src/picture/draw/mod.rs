//! Turns figures into batches of triangles, lines and dots, as fine as the view needs.
//!
//! The processor rasterises the batches. The GPU takes the same leaves as lists, before they are evaluated, and as
//! batches only what is no stencil table times a net. Neither renderer chooses any geometry of its own.

mod alpha_mask;
mod attractor;
mod batch;
mod batcher;
mod blend;
mod chaos;
mod chordal_error;
mod clip;
mod common_samples;
pub mod common_set;
mod copies;
pub mod coverage;
mod culler;
mod dense;
mod diagnostics;
mod drawing;
mod frustum;
mod holes;
mod hull;
mod leaves;
mod list;
mod morph;
mod painter;
pub mod palette;
mod pass;
mod paths;
mod primitives;
mod style;
mod termination;
mod textured;
mod tile_budget;
mod triangles;
mod view_range;
mod zoom_frontier;

pub use batch::{AlphaMask, Batch, Canvas, Paint, Primitive};
pub use culler::Culler;
pub use drawing::{DrawStats, Drawing, TileSizes, dot_width, pen};
pub use list::{LeafForm, LeafList, LeafLists, ListedLeaf};
pub use painter::Painter;
pub use style::{FrontFace, KnownCoverages, LeafLook, LeafStyle, ShadingMode};
pub use view_range::{Periphery, ViewRange};

use crate::scene::evaluate::{Body, Figure};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FigurePart {
    Shape,
    /// The cage, wires and normals. They cast no shadow.
    Guides,
}

/// Draws a part of a figure. `highlight` is the index of a map that stands out from the rest.
pub fn figure(drawing: &Drawing, figure: &Figure, part: FigurePart, highlight: Option<usize>) {
    let colour = figure.object.colour;
    match (part, &figure.body) {
        (FigurePart::Shape, Body::Attractor { attractor, overlay }) => {
            attractor::draw(drawing, attractor, colour, highlight, 0.0);
            if let Some(overlay) = overlay {
                paths::overlay(drawing, &overlay.curve);
            }
        }
        (FigurePart::Shape, Body::Intersection { set, attractor, .. }) => {
            if let Some(attractor) = attractor {
                attractor::draw(drawing, attractor, colour, highlight, common_set::DEPTH_BIAS);
            }
            common_set::draw(drawing, set, colour);
        }
        (FigurePart::Shape, Body::Path(path)) => paths::path(drawing, path, colour),
        (FigurePart::Shape, Body::Triangles(triangles)) => triangles::draw(drawing, triangles),
        (FigurePart::Guides, _) => {
            if let Some(attractor) = figure.attractor() {
                attractor::wires_and_normals(drawing, attractor);
            }
            paths::cage(drawing, figure, true);
            figure.operands().iter().for_each(|operand| paths::cage(drawing, operand, false));
        }
    }
}

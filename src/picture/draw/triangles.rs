//! Draws triangles that follow from no rule, each lit as a flat face.

use super::primitives::{Pen, PrimitiveBuffer};
use super::{Drawing, FrontFace, ShadingMode};
use crate::base::Colour;
use crate::scene::objects::triangles::ColouredTriangles;
use rayon::prelude::*;

/// The number of triangles that a thread takes at a time.
const SHARE: usize = 4096;

pub fn draw(drawing: &Drawing, triangles: &ColouredTriangles) {
    let pen = Pen { line: 0.0, dot: 0.0, depth_bias: 0.0, shading: ShadingMode::Lit, front_face: FrontFace::Both };
    let ColouredTriangles { points, corners, colours } = triangles;
    drawing.stats.add(points.len(), 0);
    corners.par_chunks(SHARE).zip(colours.par_chunks(SHARE)).for_each(|(corners, colours)| {
        let mut primitives = PrimitiveBuffer::new(drawing.canvas, pen);
        for (corners, &colour) in corners.iter().zip(colours).take_while(|_| !drawing.canvas.is_done()) {
            let placed = corners.map(|corner| drawing.view().frame.to_local(&points[corner as usize].into()));
            primitives.element(&placed, &[0, 1, 2], Colour(colour).linear());
        }
    });
}

//! Draws what two objects have in common: as dots, as lines, or as dust that is as fine as the view.

use super::common_samples::sampled;
use super::primitives::{Pen, PrimitiveBuffer};
use super::{Drawing, ShadingMode};
use crate::attractor::intersect::CommonForm;
use crate::base::{Colour, Linear};
use crate::scene::document::Look;
use crate::scene::evaluate::{CommonSet, SampledSet};
use rayon::prelude::*;

/// How many pixels in front of its operands an intersection is drawn.
pub const DEPTH_BIAS: f64 = 3.0;
/// The widths of a crossing's dot and of a curve, in pens.
const CROSSING_WIDTH: f64 = 8.0;
const LINE_WIDTH: f64 = 2.8;
/// Dust is as wide as a line up to the first of these dimensions, and as fine as any fractal from the second on.
const THINNING: [f64; 2] = [1.0, 1.5];
const ELEMENTS_PER_TASK: usize = 4096;

/// A colour that stands out from the background and from the maps' colours. Ink would show nothing of an area's shape.
pub fn usual_colour(set: &CommonSet, look: &Look) -> Linear {
    match set.form() {
        Some(CommonForm::Area) => [0.48, 0.02, 0.07],
        _ if look.is_dark() => [0.9; 3],
        _ => [0.012, 0.014, 0.025],
    }
}

pub fn draw(drawing: &Drawing, set: &CommonSet, colour: Option<Colour>) {
    let colour = colour.map_or(usual_colour(set, drawing.look), Colour::linear);
    let (form, alone) = match set.form() {
        None | Some(CommonForm::Empty | CommonForm::Undecided) => return,
        Some(CommonForm::Points(points)) => (None, &points[..]),
        Some(form @ CommonForm::Curves(curves)) => (Some(form), &curves.alone[..]),
        Some(form @ (CommonForm::Area | CommonForm::Dust { .. })) => (Some(form), &[][..]),
    };
    drawing.dots(alone.iter().copied(), CROSSING_WIDTH, DEPTH_BIAS, colour);
    drawing.stats.add(alone.len(), 0);
    if let Some(form) = form {
        draw_samples(drawing, set, form, &sampled(drawing, set), colour);
    }
}

fn draw_samples(drawing: &Drawing, set: &CommonSet, form: &CommonForm, samples: &SampledSet, colour: Linear) {
    let (tile, line) = (set.followed().tile_shape(), LINE_WIDTH * drawing.pen());
    let (corners, faces, face_size, dot) = match form {
        CommonForm::Curves(_) => (2, &[0, 1][..], 2, 0.0),
        CommonForm::Dust { exponent } => {
            let thinned = ((exponent - THINNING[0]) / (THINNING[1] - THINNING[0])).clamp(0.0, 1.0);
            (1, &[][..], 1, samples.tile.max(line * (1.0 - thinned)))
        }
        _ => (tile.corners().len(), tile.faces(), tile.face_size(), 0.0),
    };
    let frame = drawing.view().frame;
    let (shift, scale) = (frame.to_local(&samples.frame.origin), frame.scale / samples.frame.scale);
    samples.points.par_chunks(corners * ELEMENTS_PER_TASK).for_each_init(
        || PrimitiveBuffer::new(drawing.canvas, Pen { shading: ShadingMode::Lit, ..Pen::flat(line, dot, DEPTH_BIAS) }),
        |primitives, points| {
            let points = Vec::from_iter(points.iter().map(|point| shift + point.cast() * scale));
            for element in points.chunks(corners) {
                if let [centre] = element {
                    primitives.dot(centre, colour);
                }
                faces.chunks(face_size).for_each(|face| primitives.element(element, face, colour));
            }
        },
    );
    drawing.stats.add(samples.points.len() / corners, 0);
}

//! Draws what two objects have in common: as dots, as lines, or as dust that is as fine as the view.

use super::primitives::{Pen, PrimitiveBuffer};
use super::{Drawing, ShadingMode};
use crate::attractor::ifs::Ball;
use crate::attractor::intersect::{CommonForm, Contact, Resolution, affordable_size};
use crate::base::{Colour, Linear};
use crate::scene::document::Look;
use crate::scene::evaluate::{CommonSet, CurveRequest};
use rayon::prelude::*;

/// How many pixels in front of its operands an intersection is drawn.
pub const DEPTH_BIAS: f64 = 3.0;
/// The widths of a crossing's dot and of a curve, in pens.
const CROSSING_WIDTH: f64 = 8.0;
const LINE_WIDTH: f64 = 2.8;
/// The size of the tiles along a curve, in pixels.
const CURVE_TILE: f64 = 1.5;
/// Dust is as wide as a line up to the first of these dimensions, and as fine as any fractal from the second on.
const THINNING: [f64; 2] = [1.0, 1.5];
/// The contacts of dust are shared among threads once they are this many.
const SHARED_CONTACTS: usize = 1500;
/// The contacts' nets may have this many points per pixel. A small picture counts as having the least pixels.
const NET_POINTS_PER_PIXEL: f64 = 5.0;
const LEAST_PIXELS: f64 = 3e5;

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
    match set.form() {
        Some(CommonForm::Points(points)) => {
            drawing.dots(points.iter().copied(), CROSSING_WIDTH, DEPTH_BIAS, colour);
            drawing.stats.add(points.len(), 0);
        }
        Some(CommonForm::Curves) => curves(drawing, set, colour),
        Some(CommonForm::Dust { exponent }) => dust(drawing, set, *exponent, colour),
        Some(CommonForm::Area) => dust(drawing, set, 2.0, colour),
        None | Some(CommonForm::Empty | CommonForm::Undecided) => {}
    }
}

fn curves(drawing: &Drawing, set: &CommonSet, colour: Linear) {
    let (culler, view) = (drawing.culler.over_all_rows(), *drawing.view());
    let seen = CurveRequest { view, is_range: culler.is_range(), size: CURVE_TILE.max(drawing.tile_sizes.grain) };
    let mut primitives = drawing.primitives(LINE_WIDTH, DEPTH_BIAS);
    for polyline in set.visible_curves(seen, &|ball: &Ball| culler.see_ball(&ball.centre, ball.radius)).iter() {
        if let [alone] = &polyline.points[..] {
            primitives.dot(alone, colour);
        }
        polyline.segments().for_each(|[from, to]| primitives.line(from, to, colour));
        drawing.stats.add(polyline.points.len(), 0);
    }
}

fn dust(drawing: &Drawing, set: &CommonSet, exponent: f64, colour: Linear) {
    // Every band of a large picture must choose the same size.
    let (whole, view) = (drawing.culler.over_all_rows(), drawing.view());
    let scale = |ball: &Ball| if drawing.canvas.is_done() { None } else { whole.see_ball(&ball.centre, ball.radius) };
    let (descent, wanted) = (set.descent(view.frame, &scale), drawing.dot_width().max(drawing.tile_sizes.grain));
    let front = descent.advance(descent.roots(), Resolution::of_size(wanted), SHARED_CONTACTS);
    let most = NET_POINTS_PER_PIXEL * view.size.product().max(LEAST_PIXELS) / set.net_size() as f64;
    let size = affordable_size(&descent, &front, wanted, most);

    let thinned = ((exponent - THINNING[0]) / (THINNING[1] - THINNING[0])).clamp(0.0, 1.0);
    let width = size.max(LINE_WIDTH * drawing.pen() * (1.0 - thinned));
    let area_tile = (set.form() == Some(&CommonForm::Area)).then(|| set.followed().tile_shape());
    let in_band = front.contacts.par_iter().filter(|contact| {
        let Ball { centre, radius } = contact.ball();
        drawing.culler.see_ball(&centre, radius).is_some()
    });
    in_band.for_each_init(
        || PrimitiveBuffer::new(drawing.canvas, Pen { shading: ShadingMode::Lit, ..Pen::flat(0.0, width, DEPTH_BIAS) }),
        |primitives, contact| {
            let fine = descent.within(contact.detached(), Resolution::of_size(size));
            let add = |fine: Contact| match area_tile {
                Some(tile_shape) => {
                    let corners = descent.corners(&fine);
                    for face in tile_shape.faces().chunks(tile_shape.face_size()) {
                        primitives.element(&corners, face, colour);
                    }
                }
                None => primitives.dot(&fine.centre(), colour),
            };
            drawing.stats.add(fine.map(add).count(), 0);
        },
    );
}

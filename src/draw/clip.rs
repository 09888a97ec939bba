//! Cuts lines and faces down to the surroundings of the view, where `f32` can hold them.

use crate::document::View;
use crate::ifs::Point;

/// Half the side of the cube about the focus that is kept.
const KEPT: f64 = 2.0 * View::DEPTH;

pub fn is_huge(radius: f64) -> bool {
    radius > KEPT
}

/// What is left of a placed line or convex face, by Sutherland and Hodgman's method.
pub fn near_the_view(mut corners: Vec<Point>) -> Vec<Point> {
    for outward in [Point::x(), Point::y(), Point::z()].into_iter().flat_map(|axis| [axis, -axis]) {
        let (beyond, mut kept) = (|corner: &Point| corner.dot(&outward) - KEPT, Vec::new());
        for (index, from) in corners.iter().enumerate() {
            let (to, is_a_side) = (&corners[(index + 1) % corners.len()], index == 0 || corners.len() > 2);
            kept.extend((beyond(from) <= 0.0).then_some(from));
            if is_a_side && (beyond(from) <= 0.0) != (beyond(to) <= 0.0) {
                kept.push(from.lerp(to, beyond(from) / (beyond(from) - beyond(to))));
            }
        }
        corners = kept;
    }
    corners
}

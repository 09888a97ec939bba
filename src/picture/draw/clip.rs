//! Clips lines and faces to the surroundings of the view, where `f32` can hold them.

use crate::base::Point;
use crate::scene::document::View;

/// Half the side of the clipping cube about the focus.
const HALF_SIDE: f64 = 2.0 * View::DEPTH;

pub fn is_huge(radius: f64) -> bool {
    radius > HALF_SIDE
}

/// Clips a camera-relative line or convex face by Sutherland and Hodgman's method.
pub fn near_the_view(mut corners: Vec<Point>) -> Vec<Point> {
    for outward in [Point::x(), Point::y(), Point::z()].into_iter().flat_map(|axis| [axis, -axis]) {
        let (beyond, mut kept) = (|corner: &Point| corner.dot(&outward) - HALF_SIDE, Vec::new());
        for (index, from) in corners.iter().enumerate() {
            let (to, is_a_side) = (&corners[(index + 1) % corners.len()], index == 0 || corners.len() > 2);
            if beyond(from) <= 0.0 {
                kept.push(*from);
            }
            if is_a_side && (beyond(from) <= 0.0) != (beyond(to) <= 0.0) {
                kept.push(from.lerp(to, beyond(from) / (beyond(from) - beyond(to))));
            }
        }
        corners = kept;
    }
    corners
}

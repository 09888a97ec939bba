//! How fine geometry must be to serve every orbit about a focus.
//!
//! All that is near the focus is as fine as the picture, since an orbit can bring any of it into view. That is the
//! whole of a shape that is not zoomed into. Further off, only what the present view shows is that fine.

use super::frustum::scale_in_rows;
use crate::base::Point;
use crate::scene::document::View;

/// The near region reaches this many picture heights beyond the picture's corners, which leaves room to pan.
const ROOM_TO_PAN: f64 = 0.35;
/// Beyond that, the present view is taken to be wider by this many radians.
const ROOM_TO_TURN: f64 = 0.08;
/// Geometry is too coarse once it looks this many times as large as it was made for.
const TOO_COARSE: f64 = 1.3;

#[derive(Debug, Clone, Copy)]
pub struct OrbitRange {
    pub view: View,
    /// The radius of the near region about the focus.
    near: f64,
}

impl OrbitRange {
    pub fn new(view: View) -> Self {
        Self { view, near: view.size.norm() / view.size.y / 2.0 + ROOM_TO_PAN }
    }

    pub fn is_near(&self, centre: &Point, radius: f64) -> bool {
        centre.norm() - radius < self.near
    }

    /// The pixels per camera-relative unit at a ball, or `None` if no orbit would show it.
    pub fn scale_at(&self, centre: &Point, radius: f64) -> Option<f64> {
        let (view, away) = (&self.view, centre.norm() - radius);
        if away < self.near {
            return Some(view.size.y);
        }
        let in_view = scale_in_rows(view, [0.0, view.size.y], centre, radius + ROOM_TO_TURN * away);
        in_view.or((away < View::DEPTH).then(|| view.size.y * (self.near / away).powi(2)))
    }

    /// Whether another view of about the same zoom shows a ball that is not near, and needs it to be finer.
    pub fn is_too_coarse(&self, centre: &Point, radius: f64, other: &View) -> bool {
        let moved = other.frame.to_local(&self.view.frame.to_world(centre));
        let needed = scale_in_rows(other, [0.0, other.size.y], &moved, radius).unwrap_or(0.0);
        needed > TOO_COARSE * self.scale_at(centre, radius).unwrap_or(0.0)
    }
}

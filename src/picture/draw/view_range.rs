//! The views that one set of meshes has to serve, and how fine the geometry must be for all of them.

use super::frustum::{MARGIN, scale_in_rows};
use crate::base::Point;
use crate::scene::document::View;

/// The near region reaches this many picture heights beyond the picture's corners, which leaves room to pan.
const ROOM_TO_PAN: f64 = 0.35;
/// Beyond that, an orbit takes the present view to be wider by this many radians.
const ROOM_TO_TURN: f64 = 0.08;
/// Geometry is too coarse once it looks this many times as large as it was made for.
const TOO_COARSE: f64 = 1.3;
/// What is out of view but may cast a shadow is this share as fine as the picture.
const FINENESS_OF_CASTERS: f64 = 0.5;

/// What is kept besides all that the views show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Periphery {
    Nothing,
    Casters,
    /// All that is near the focus is as fine as the picture, since an orbit can bring any of it into view. That is the
    /// whole of a shape that is not zoomed into.
    Orbit,
}

/// Lengths are in heights of the picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ViewRange {
    /// A view from the middle of the range, at its greatest zoom.
    pub view: View,
    /// The greatest zoom over the least.
    pub zoom_out: f64,
    /// How far the focus may be from that of `view`, and by how many radians the rotation may differ.
    pub pan: f64,
    pub turn: f64,
    /// How far the shape may be from where it is measured.
    pub sway: f64,
    pub periphery: Periphery,
}

impl ViewRange {
    pub fn of_picture(view: View, has_shadows: bool) -> Self {
        let periphery = if has_shadows { Periphery::Casters } else { Periphery::Nothing };
        Self { view, zoom_out: 1.0, pan: 0.0, turn: 0.0, sway: 0.0, periphery }
    }

    pub fn of_orbit(view: View) -> Self {
        Self { turn: ROOM_TO_TURN, periphery: Periphery::Orbit, ..Self::of_picture(view, false) }
    }

    /// The radius of the near region about the focus.
    fn near(&self) -> f64 {
        (self.view.size.norm() / self.view.size.y / 2.0 + ROOM_TO_PAN) * self.zoom_out
    }

    pub fn is_near(&self, centre: &Point, radius: f64) -> bool {
        centre.norm() - radius < self.near()
    }

    /// The pixels per camera-relative unit at a ball, or `None` if it is not needed.
    pub fn scale_at(&self, centre: &Point, radius: f64) -> Option<f64> {
        let (view, near, distance) = (&self.view, self.near(), centre.norm());
        let (away, radius) = (distance - radius - self.pan - self.sway, radius + self.pan + self.sway);
        let fineness = match self.periphery {
            Periphery::Orbit if away < near => return Some(view.size.y),
            Periphery::Orbit => 1.0,
            Periphery::Casters => FINENESS_OF_CASTERS,
            Periphery::Nothing => 0.0,
        };
        let widened = (radius + self.turn * distance) / self.zoom_out;
        let in_view = scale_in_rows(view, [0.0, view.size.y], &(centre / self.zoom_out), widened);
        let is_around = fineness > 0.0 && away < View::DEPTH * self.zoom_out;
        in_view.or(is_around.then(|| view.size.y * fineness * (near / away.max(near)).powi(2)))
    }

    /// Widens the half sides of a box that holds what `view` shows, so that it holds all that is needed.
    pub fn widened(&self, half_box: Point) -> Point {
        let all = Point::repeat(View::DEPTH * self.zoom_out + self.pan + self.sway);
        let room = self.pan + self.sway + self.turn * View::DEPTH * self.zoom_out + MARGIN;
        if self.periphery == Periphery::Nothing { (half_box * self.zoom_out).add_scalar(room) } else { all }
    }

    /// Whether another view of about the same zoom shows a ball that is not near, and needs it to be finer.
    pub fn is_too_coarse(&self, centre: &Point, radius: f64, other: &View) -> bool {
        let moved = other.frame.to_local(&self.view.frame.to_world(centre));
        let needed = scale_in_rows(other, [0.0, other.size.y], &moved, radius).unwrap_or(0.0);
        needed > TOO_COARSE * self.scale_at(centre, radius).unwrap_or(0.0)
    }
}

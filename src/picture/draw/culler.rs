//! Decides which tiles can be seen, and how large they look.

use super::frustum::{MARGIN, scale_in_rows};
use super::view_range::ViewRange;
use crate::attractor::ifs::Measure;
use crate::base::Point;
use crate::scene::document::View;

#[derive(Debug, Clone, Copy)]
pub enum Culler {
    /// What one picture shows, between two of its rows.
    Picture { view: View, rows: [f64; 2] },
    /// What any of a range of views would show, for geometry that is kept from picture to picture.
    Range(ViewRange),
}

impl Culler {
    pub fn of_picture(view: View) -> Self {
        Self::Picture { view, rows: [0.0, view.size.y] }
    }

    /// The culler for the whole picture, if this one is for a band of it.
    pub fn over_all_rows(self) -> Self {
        if self.is_range() { self } else { Self::of_picture(*self.view()) }
    }

    pub fn is_range(&self) -> bool {
        !matches!(self, Self::Picture { .. })
    }

    /// The direction from a ball to the eye. It is `None` for a range, or if the near plane cuts the ball.
    pub fn direction_to_eye(&self, centre: &Point, radius: f64) -> Option<Point> {
        let (view, forward) = (self.view(), self.view().rotation.row(2).transpose());
        (!self.is_range() && forward.dot(centre) + radius < view.near_plane())
            .then(|| forward - centre * view.inverse_eye_distance)
    }

    /// Half the sides of a box about the focus, along the camera's axes, that holds all that can be seen
    /// down to some distance behind the focus.
    pub fn half_box(&self, behind: f64) -> Point {
        let view = self.view();
        let half_height = (1.0 + behind.clamp(0.0, View::DEPTH) * view.inverse_eye_distance) / 2.0;
        let half_box = Point::new(half_height * view.size.x / view.size.y + MARGIN, half_height + MARGIN, View::DEPTH);
        if let Self::Range(range) = self { range.widened(half_box) } else { half_box }
    }

    /// Whether the shape may bend away from where it is measured.
    pub fn allows_sway(&self) -> bool {
        matches!(self, Self::Range(range) if range.sway > 0.0)
    }

    pub fn view(&self) -> &View {
        match self {
            Self::Picture { view, .. } => view,
            Self::Range(range) => &range.view,
        }
    }

    /// The pixels per camera-relative unit at a tile, or `None` if none of it can be seen.
    /// Foreshortening is ignored, so a tile keeps its depth while the camera turns.
    #[inline]
    pub fn see(&self, tile: &Measure) -> Option<f64> {
        self.see_ball(&tile.centre, tile.usable_radius())
    }

    #[inline]
    pub fn see_ball(&self, centre: &Point, radius: f64) -> Option<f64> {
        match self {
            Self::Picture { view, rows } => scale_in_rows(view, *rows, centre, radius),
            Self::Range(range) => range.scale_at(centre, radius),
        }
    }
}

//! Decides which tiles can be seen, and how large they look.

use crate::document::View;
use crate::ifs::{Measure, Point};

/// Room around a tile for the width of lines and dots, in heights of the picture.
const MARGIN: f64 = 0.02;
/// Tiles close to the eye are refined for no more than this magnification.
const MOST_MAGNIFIED: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub enum Culler {
    /// What one picture shows, between two of its rows.
    Picture { view: View, rows: [f64; 2] },
    /// What any orbit about the focus would show, so that orbiting needs no new geometry.
    #[cfg(feature = "viewer")]
    Orbit(View),
}

impl Culler {
    /// The same for the whole picture, if this is for a band of it.
    pub fn over_all_rows(self) -> Self {
        match self {
            Self::Picture { view, .. } => Self::Picture { view, rows: [0.0, view.size.y] },
            #[cfg(feature = "viewer")]
            Self::Orbit(_) => self,
        }
    }

    /// The way from a ball to the eye, for one picture that shows the ball uncut.
    pub fn way_to_the_eye(&self, centre: &Point, radius: f64) -> Option<Point> {
        match self {
            Self::Picture { view, .. } => {
                let forward = view.rotation.row(2).transpose();
                (forward.dot(centre) + radius < view.front()).then(|| forward - centre * view.nearness)
            }
            #[cfg(feature = "viewer")]
            Self::Orbit(_) => None,
        }
    }

    /// Half the sides of a box about the focus, along the camera's axes, that holds all that can be seen
    /// down to some distance behind the focus.
    pub fn half_box(&self, behind: f64) -> Point {
        match self {
            Self::Picture { view, .. } => {
                let half_height = (1.0 + behind.clamp(0.0, View::DEPTH) * view.nearness) / 2.0;
                Point::new(half_height * view.size.x / view.size.y + MARGIN, half_height + MARGIN, View::DEPTH)
            }
            #[cfg(feature = "viewer")]
            Self::Orbit(_) => Point::repeat(View::DEPTH),
        }
    }

    pub fn view(&self) -> &View {
        match self {
            Self::Picture { view, .. } => view,
            #[cfg(feature = "viewer")]
            Self::Orbit(view) => view,
        }
    }

    /// Pixels per placed unit at a tile, or `None` if none of it can be seen.
    /// Foreshortening is ignored, so a tile keeps its depth while the camera turns.
    #[inline]
    pub fn see(&self, tile: &Measure) -> Option<f64> {
        self.see_ball(&tile.centre, tile.usable_radius())
    }

    #[inline]
    pub fn see_ball(&self, centre: &Point, radius: f64) -> Option<f64> {
        match self {
            Self::Picture { view, rows } => {
                let at = view.rotation * centre;
                let radius = radius + MARGIN;
                // A side of the view is a plane through the eye, `edge` from the middle at the focus.
                let beyond = |across: f64, edge: f64| {
                    across - edge * (1.0 - at.z * view.nearness) > radius * (1.0 + edge.abs() * view.nearness)
                };
                let [top, bottom] = rows.map(|row| 0.5 - row / view.size.y);
                let outside =
                    beyond(at.x.abs(), view.size.x / view.size.y / 2.0) || beyond(at.y, top) || beyond(-at.y, -bottom);
                let in_depth = at.z - radius < view.front() && at.z + radius > -View::DEPTH;
                (in_depth && !outside).then(|| view.magnification(at.z).min(MOST_MAGNIFIED) * view.size.y)
            }
            #[cfg(feature = "viewer")]
            Self::Orbit(view) => {
                let corner = view.size.norm() / view.size.y / 2.0;
                let away = centre.norm() - radius;
                (away < View::DEPTH).then(|| view.size.y / (away / corner).max(1.0).powi(2))
            }
        }
    }
}

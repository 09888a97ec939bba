//! Decides which tiles can be seen, and how large they look.

use super::usable_radius;
use crate::ifs::{Measure, Point};
use crate::scene::View;

#[derive(Debug, Clone, Copy)]
pub enum Lens {
    /// What one picture shows, between two of its rows.
    Picture { view: View, rows: [f64; 2] },
    /// What any orbit about the focus would show, so that orbiting needs no new geometry.
    Orbit(View),
}

impl Lens {
    pub fn picture(view: View) -> Self {
        Self::Picture { view, rows: [0.0, view.size.y] }
    }

    pub fn view(&self) -> &View {
        match self {
            Self::Picture { view, .. } | Self::Orbit(view) => view,
        }
    }

    /// Pixels per placed unit at a tile, or `None` if none of it can be seen.
    /// Foreshortening is ignored, so a tile keeps its depth while the camera turns.
    #[inline]
    pub fn see(&self, tile: &Measure) -> Option<f64> {
        self.see_ball(&tile.centre, usable_radius(tile))
    }

    #[inline]
    pub fn see_ball(&self, centre: &Point, radius: f64) -> Option<f64> {
        match self {
            Self::Picture { view, rows } => {
                let at = view.rotation * centre;
                // Room for the width of lines and dots.
                let radius = radius + 0.02;
                // A side of the view is a plane through the eye, `edge` from the middle at the focus.
                let beyond = |across: f64, edge: f64| {
                    across - edge * (1.0 - at.z * view.nearness) > radius * (1.0 + edge.abs() * view.nearness)
                };
                let [top, bottom] = rows.map(|row| 0.5 - row / view.size.y);
                let outside =
                    beyond(at.x.abs(), view.size.x / view.size.y / 2.0) || beyond(at.y, top) || beyond(-at.y, -bottom);
                let in_depth = at.z - radius < view.front() && at.z + radius > -View::DEPTH;
                (in_depth && !outside).then(|| view.magnification(at.z).min(4.0) * view.size.y)
            }
            Self::Orbit(view) => {
                let corner = view.size.norm() / view.size.y / 2.0;
                let away = centre.norm() - radius;
                (away < View::DEPTH).then(|| view.size.y / (away / corner).max(1.0).powi(2))
            }
        }
    }
}

//! Tests a ball against the view frustum of one picture.

use crate::base::Point;
use crate::scene::document::View;

/// Room around a tile for the width of lines and dots, in heights of the picture.
pub const MARGIN: f64 = 0.02;
/// Tiles close to the eye are refined for no more than this magnification.
const MOST_MAGNIFIED: f64 = 4.0;

/// The pixels per camera-relative unit at a ball, or `None` if none of it shows between two rows.
#[inline]
pub fn scale_in_rows(view: &View, rows: [f64; 2], centre: &Point, radius: f64) -> Option<f64> {
    let at = view.rotation * centre;
    let radius = radius + MARGIN;
    // A side of the view is a plane through the eye, `edge` from the middle at the focus.
    let beyond = |across: f64, edge: f64| {
        across - edge * (1.0 - at.z * view.inverse_eye_distance)
            > radius * (1.0 + edge.abs() * view.inverse_eye_distance)
    };
    let [top, bottom] = rows.map(|row| 0.5 - row / view.size.y);
    let outside = beyond(at.x.abs(), view.size.x / view.size.y / 2.0) || beyond(at.y, top) || beyond(-at.y, -bottom);
    let in_depth = at.z - radius < view.near_plane() && at.z + radius > -View::DEPTH;
    (in_depth && !outside).then(|| view.magnification(at.z).min(MOST_MAGNIFIED) * view.size.y)
}

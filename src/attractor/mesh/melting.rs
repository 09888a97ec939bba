//! Tells whether subdivision would round a part's edges off.

use super::{Repaired, vector_area};
use crate::base::{Bounds, Point};

/// The default crease angle, in degrees. The facets of a round hole turn by less, and a chamfer by more.
pub const USUAL_CREASE_ANGLE: f64 = 30.0;
/// Subdivision rounds a sharp edge off over the width of its faces. That shows from this share of the diagonal.
const WIDE: f64 = 0.01;
/// A part melts if such faces make up this share of its area.
const MELTING_SHARE: f64 = 0.05;

/// Returns whether much of a mesh lies in wide faces beside sharp edges.
pub fn melts(repaired: &Repaired, points: &[Point]) -> bool {
    let mesh = &repaired.mesh;
    let at = |vertex: u32| points[repaired.point_of[vertex as usize] as usize];
    let areas: Vec<Point> = mesh.faces.iter().map(|face| vector_area(face.iter().map(|&vertex| at(vertex)))).collect();
    let wide = WIDE * Bounds::of(points).diagonal();
    let is_rounded = |half: usize| {
        let own = areas[mesh.face_of(half)];
        let is_sharp = |twin| own.angle(&areas[mesh.face_of(twin)]).to_degrees() > USUAL_CREASE_ANGLE;
        own.norm() > wide * (at(mesh.target(half)) - at(mesh.origin(half))).norm()
            && mesh.twin(half).is_some_and(is_sharp)
    };
    let rounded = (0..areas.len()).filter(|&face| mesh.faces.range(face).any(is_rounded));
    rounded.map(|face| areas[face].norm()).sum::<f64>() > MELTING_SHARE * areas.iter().map(Point::norm).sum::<f64>()
}

//! What to do next when a model does not show what its owner will have hoped for.

use crate::scene::document::View;
use crate::scene::evaluate::{Figure, Snapshot};

/// A mesh with fewer faces than this gains nothing from a fit, whose cage would have about as many.
const MANY_FACES: usize = 1000;
/// Holes narrower than this many pixels read as speckle.
const LEAST_HOLE: f64 = 6.0;

pub const TOO_FINE: &str = "the faces are too small for a dropped map to show";

/// Returns the index of the first object that is [too fine](TOO_FINE), and so would gain by a fit.
pub fn first_too_fine(snapshot: &Snapshot, view: &View) -> Option<usize> {
    let is_dense = |figure: &Figure| figure.structure.mesh.as_ref().is_some_and(|mesh| mesh.faces > MANY_FACES);
    snapshot.numbered().find(|(_, figure)| is_dense(figure) && is_too_fine(figure, view)).map(|(index, _)| index)
}

fn is_too_fine(figure: &Figure, view: &View) -> bool {
    const MEASURED: usize = 200;
    let Some(attractor) = figure.attractor().filter(|attractor| !attractor.subset.is_full()) else {
        return false;
    };
    let points = &figure.control_points;
    let wires = figure.wires().iter().step_by(figure.wires().len().div_ceil(MEASURED).max(1));
    let mut lengths: Vec<f64> = wires.map(|&[a, b]| (points[a as usize] - points[b as usize]).norm()).collect();
    lengths.sort_by(f64::total_cmp);
    let shrink = (attractor.subset.maps().letters() as f64).sqrt();
    lengths.get(lengths.len() / 2).is_some_and(|median| median / shrink * view.frame.scale * view.size.y < LEAST_HOLE)
}

//! What to do next when a model does not show what its owner will have hoped for.

use crate::attractor::mesh::USUAL_CREASE_ANGLE;
use crate::scene::document::View;
use crate::scene::evaluate::{Figure, Snapshot};
use std::fmt;

/// A mesh with fewer faces than this gains nothing from a fit, whose cage would have about as many.
const MANY_FACES: usize = 1000;
/// Holes narrower than this many pixels read as speckle.
const LEAST_HOLE: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    Melts,
    TooFine,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Remedy {
    CreaseAngle(f64),
    /// An automatic fit.
    Fit,
}

impl Trouble {
    pub fn remedies(self) -> &'static [Remedy] {
        match self {
            Self::Melts => &[Remedy::CreaseAngle(USUAL_CREASE_ANGLE), Remedy::Fit],
            Self::TooFine => &[Remedy::Fit],
        }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Melts => "subdivision melts this part's edges",
            Self::TooFine => "the faces are too small for a dropped map to show",
        })
    }
}

/// Returns the first trouble with any object, and that object's index. Without a view, nothing is too small.
pub fn first_trouble(snapshot: &Snapshot, view: Option<&View>) -> Option<(usize, Trouble)> {
    snapshot.numbered().find_map(|(index, figure)| match figure.structure.mesh.as_ref()? {
        mesh if mesh.melts => Some((index, Trouble::Melts)),
        mesh if mesh.faces > MANY_FACES && is_too_fine(figure, view?) => Some((index, Trouble::TooFine)),
        _ => None,
    })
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

//! What to do next when a model does not show what its owner will have hoped for.

use super::{Figure, Frame, View};
use crate::fit::USUAL_CREASE_ANGLE;
use crate::ifs::{Bounds, Point};
use crate::mesh::{Repaired, vector_area};
use std::fmt;

/// Faces for a cage that shows large patterns on a scan, and for one that keeps a part's holes and edges.
pub const SCAN_FACES: usize = 500;
const PART_FACES: usize = 1500;
/// Subdivision rounds a sharp edge off over the width of its faces. That shows from this share of the diagonal.
const WIDE: f64 = 0.01;
/// A part melts if such faces make up this share of its area.
const MELTING_SHARE: f64 = 0.05;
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
    Fit(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Advice {
    /// The index of the object in the scene.
    pub object: usize,
    pub trouble: Trouble,
}

impl Trouble {
    pub fn remedies(self) -> &'static [Remedy] {
        match self {
            Self::Melts => &[Remedy::CreaseAngle(USUAL_CREASE_ANGLE), Remedy::Fit(PART_FACES)],
            Self::TooFine => &[Remedy::Fit(SCAN_FACES)],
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

/// The first trouble with any object. Without a view, nothing is too small.
pub fn advice(frame: &Frame, view: Option<&View>) -> Option<Advice> {
    frame.figures.iter().find_map(|figure| {
        let trouble = match figure.mesh? {
            facts if facts.melts => Trouble::Melts,
            facts if facts.faces > 2 * SCAN_FACES && is_too_fine(figure, view?) => Trouble::TooFine,
            _ => return None,
        };
        Some(Advice { object: figure.object, trouble })
    })
}

fn is_too_fine(figure: &Figure, view: &View) -> bool {
    const MEASURED: usize = 200;
    let Some(attractor) = figure.attractor().filter(|attractor| !attractor.subset.maps.is_full()) else { return false };
    let cage = &figure.cage;
    let wires = cage.wires.iter().step_by(cage.wires.len().div_ceil(MEASURED).max(1));
    let mut lengths: Vec<f64> =
        wires.map(|&[a, b]| (cage.points[a as usize] - cage.points[b as usize]).norm()).collect();
    lengths.sort_by(f64::total_cmp);
    let shrink = (attractor.subset.maps.letters() as f64).sqrt();
    lengths
        .get(lengths.len() / 2)
        .is_some_and(|median| median / shrink * view.placement.scale * view.size.y < LEAST_HOLE)
}

/// Whether much of a mesh lies in wide faces beside sharp edges.
pub fn melts(prepared: &Repaired, points: &[Point]) -> bool {
    let mesh = &prepared.mesh;
    let at = |vertex: u32| points[prepared.point_of[vertex as usize] as usize];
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

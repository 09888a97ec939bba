//! What goes wrong in formats that hold only triangles, in single precision.

use crate::error::{Result, ensure};
use crate::io::write::Held;
use crate::mesh::undirected;
use rustc_hash::FxHashMap;

/// Rounding shows once it is this share of the model's size, or of a typical edge.
const OF_MODEL: f64 = 1e-4;
const OF_EDGE: f64 = 0.1;
const EDGES_MEASURED: usize = 1001;

pub fn check_range(model: &Held, format: &str) -> Result<()> {
    let bounds = model.bounds();
    let largest = bounds.min.amax().max(bounds.max.amax());
    ensure!(
        largest <= f32::MAX.into(),
        "{} cannot hold a coordinate of {largest:.1e}: write PLY or OBJ",
        format.to_uppercase()
    );
    Ok(())
}

/// A warning if single precision cannot hold the model where it lies.
pub fn lack_of_digits(model: &Held, format: &str) -> Option<String> {
    let bounds = model.bounds();
    let step = bounds.min.amax().max(bounds.max.amax()) * f64::from(f32::EPSILON);
    let at = |vertex: u32| model.vertices[vertex as usize].position;
    let elements = model.elements.iter().step_by(model.elements.len().div_ceil(EDGES_MEASURED).max(1));
    let mut edges: Vec<f64> = elements.map(|element| (at(element[0]) - at(element[1])).norm()).collect();
    edges.sort_by(f64::total_cmp);
    let allowed =
        edges.get(edges.len() / 2).map_or(f64::INFINITY, |median| OF_EDGE * median).min(OF_MODEL * bounds.diagonal());
    (step > allowed && bounds.diagonal() > 0.0).then(|| {
        format!(
            "{} lacks the digits for this model: its coordinates come in steps of up to {step:.1e}. \
             Write PLY or OBJ, or move the model to the origin",
            format.to_uppercase()
        )
    })
}

/// The two quads around a vertex of valence 2 share both its neighbours. If both were cut along
/// that diagonal, four triangles would meet there, so they are turned to be cut along the other.
pub fn part_shared_diagonals(model: &mut Held) {
    let faces = &mut model.elements;
    let mut uses = vec![0u8; model.vertices.len()];
    faces.corners().iter().for_each(|&corner| uses[corner as usize] = uses[corner as usize].saturating_add(1));
    let mut first_with: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    for face in 0..faces.len() {
        let [a, b, c, d] = *faces.face(face) else { continue };
        if uses[b as usize] != 2 && uses[d as usize] != 2 {
            continue;
        }
        if let Some(other) = first_with.insert(undirected([a, c]), face) {
            for range in [faces.range(face), faces.range(other)] {
                faces.corners_mut()[range].rotate_left(1);
            }
        }
    }
}

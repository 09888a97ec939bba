//! Takes out of a mesh what its materials cut out or make clear.
//!
//! A face that is partly there is refined along the outline in its texture, and clipped to that. All else then sees an
//! ordinary mesh: the pictures, a fit, the bounds and the exports.

mod opacity;
mod refinement;

pub use opacity::{AlphaCorner, AlphaFace, CLEAR_SHARE, Opacity, OpacityMap};

use super::content::MeshFile;
use crate::attractor::mesh::Polygons;
use crate::base::{Bounds, Point, limits};
use crate::model::texturing::{ModelColours, VertexColour};
use opacity::AlphaTriangle;
use refinement::OutlineRefiner;

/// A face may be wrong in a square whose side is this share of the model's diagonal, or in more if that would take over
/// so many new faces.
const TOLERANCE: f64 = 0.003;
const MOST_NEW_FACES: usize = 150_000;

/// Cuts a mesh and its colours. `faces` are in their order. Nothing is cut if nothing would be left, since some programs
/// write an opacity of 0 for every material.
pub fn cut(mesh: &mut MeshFile, colours: &mut ModelColours, faces: &[AlphaFace]) {
    let mut triangles = Vec::new();
    for face in faces {
        triangles.extend((2..face.corners.len()).map(|last| AlphaTriangle { face, corners: [0, last - 1, last] }));
    }
    if triangles.is_empty() {
        return;
    }
    // A clear floor must not count towards the model's size.
    let is_clear = |face: usize| {
        faces.binary_search_by_key(&face, |own| own.face).is_ok_and(|own| faces[own].opacity.cutoff > 1.0)
    };
    let corners = (0..mesh.faces.len()).filter(|&face| !is_clear(face)).flat_map(|face| mesh.faces.face(face));
    let used = Bounds::of(corners.map(|&point| &mesh.points[point as usize]));
    let room = (limits::FACES.most as usize).saturating_sub(mesh.faces.len()) / 2;
    let mut refinement = OutlineRefiner::new(&mesh.points, &mesh.faces, &triangles);
    refinement.refine((TOLERANCE * used.diagonal()).powi(2), MOST_NEW_FACES.min(room));
    let (points, pieces) = refinement.clipped();

    let (mut kept, mut corner_colours, mut sources) = (Polygons::default(), Vec::new(), Vec::new());
    let mut pieces = triangles.iter().zip(pieces).peekable();
    let mut is_changed = false;
    for (face, given) in mesh.faces.iter().enumerate() {
        let own: Vec<_> = std::iter::from_fn(|| pieces.next_if(|(triangle, _)| triangle.face.face == face)).collect();
        let first = mesh.faces.range(face).start;
        if own.iter().all(|(_, pieces)| matches!(&pieces[..], [only] if only.is_whole())) {
            kept.push(given.iter().copied());
            corner_colours.extend(mesh.faces.range(face).map(|corner| colours.corner(corner)));
        } else {
            is_changed = true;
            for (triangle, pieces) in own {
                let corners = triangle.corners.map(|corner| colours.corner(first + corner));
                for piece in pieces {
                    kept.push(piece.points);
                    corner_colours.extend(piece.weights.map(|weights| VertexColour::between(&corners, weights)));
                }
            }
        }
        sources.resize(kept.len(), face);
    }
    if !is_changed || kept.is_empty() {
        return;
    }
    let old = colours.take_faces();
    for (face, &source) in sources.iter().enumerate() {
        let corners = corner_colours[kept.range(face)].iter().map(VertexColour::encoded);
        colours.set_face(&kept, face, corners, old.texture_of(source));
    }
    let is_hole = |&face: &u32| mesh.tags.holes.contains(&(sources[face as usize] as u32));
    mesh.tags.holes = (0..kept.len() as u32).filter(is_hole).collect();
    mesh.faces = kept;
    keep_used_points(mesh, points);
}

fn keep_used_points(mesh: &mut MeshFile, points: Vec<Point>) {
    let mut numbers = vec![None; points.len()];
    mesh.faces.corners().iter().for_each(|&point| numbers[point as usize] = Some(0));
    mesh.points.clear();
    for (number, point) in numbers.iter_mut().zip(points).filter(|(number, _)| number.is_some()) {
        *number = Some(mesh.points.len() as u32);
        mesh.points.push(point);
    }
    let renumber = |point: &mut u32| numbers[*point as usize].map(|number| *point = number).is_some();
    mesh.faces.corners_mut().iter_mut().for_each(|point| _ = renumber(point));
    mesh.tags.creases.retain_mut(|crease| crease.edge.iter_mut().all(renumber));
    mesh.tags.corners.retain_mut(|corner| renumber(&mut corner.point));
}

//! The extraordinary vertex that has been clicked, on the cage or on the surface.

use super::pick::Hit;
use crate::scene::evaluate::Figure;

/// A click on the surface picks a corner of its root within this share of a side. No two corners are that near to it.
const NEAR: f64 = 0.45;
/// The corner of a quad that is the middle of the face that it was split from.
const MIDDLE: usize = 2;

/// Returns the valence of a control point, if it is an extraordinary vertex.
pub fn of_control_point(figure: &Figure, point: usize) -> Option<usize> {
    let vertices = &figure.structure.mesh.as_ref()?.extraordinary.of_cage;
    Some(vertices.iter().find(|own| own.control_point as usize == point)?.valence)
}

/// Returns the valence of an extraordinary vertex beside a point of the surface.
pub fn near(figure: &Figure, hit: &Hit) -> Option<usize> {
    let (vertices, shape) = (&figure.structure.mesh.as_ref()?.extraordinary.of_cage, &figure.attractor()?.shape);
    let (roots, domain) = (&shape.roots, &shape.system.domain);
    let root = roots.list.get(hit.root.index())?;
    let below = roots.below(hit.root, &hit.address);
    if below.iter().any(|letter| letter.index() >= domain.pieces.len()) {
        return None;
    }
    let (uv, corners) = (domain.piece(below).at(&domain.tile_shape.centre()), domain.tile_shape.corners());
    let corner = corners.iter().position(|corner| domain.unskew(&(uv - corner)).norm() < NEAR)?;
    if roots.level > 0 && root.letter.is_none() && corner == MIDDLE {
        let first = roots.list.partition_point(|other| other.face < root.face);
        return Some(roots.list[first..].iter().take_while(|other| other.face == root.face).count());
    }
    let vertex = roots.seams[hit.root.index() * corners.len() + corner].vertex;
    Some(vertices[vertices.binary_search_by_key(&vertex, |own| own.vertex).ok()?].valence)
}

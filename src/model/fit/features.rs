//! Finds the edges and corners that must stay sharp.

use super::triangulation::{Edge, Triangulation};
use super::{Model, Request};
use crate::attractor::mesh::{COPLANAR, MACHINED_SHARE, USUAL_CREASE_ANGLE};
use crate::base::Point;

/// A face thinner than this has a normal that is only rounding error.
const NEEDLE: f64 = 1e-5;
/// A stretch of a scan's boundary is straight if its ends are this share of its length apart.
const STRAIGHT: f64 = 0.95;

/// Returns a model's mesh with its features marked. `spacing` is about the length of the cage's edges.
pub fn marked(model: &Model, request: &Request, spacing: f64) -> Triangulation {
    let mut mesh = model.triangulation();
    let dihedrals = dihedrals(&mesh);
    // A skin's edges are too ragged to pass for a machined part's.
    let is_machined = request.crease_angle.is_some() || !model.is_skin && is_machined(&mesh, &dihedrals);
    let angle = request.crease_angle.unwrap_or(USUAL_CREASE_ANGLE);
    // A scan's sharp edges are noise and coarse sampling. Keeping them costs faces and gains nothing.
    if is_machined {
        for dihedral in dihedrals.iter().filter(|dihedral| dihedral.degrees > angle) {
            mesh.set_crease(dihedral.edge, true);
        }
    }
    if !request.scheme.has_creases() {
        let inner: Vec<Edge> = mesh.creases().filter(|&edge| !mesh.is_boundary(edge)).collect();
        inner.into_iter().for_each(|edge| mesh.set_crease(edge, false));
        return mesh;
    }
    // A scan's boundaries are jagged, so their turns are measured over some distance.
    let reach = if is_machined { 0.0 } else { spacing };
    for vertex in 0..mesh.vertices.len() as u32 {
        mesh.vertices[vertex as usize].is_corner = match mesh.vertex(vertex).creases[..] {
            [before, after] => {
                [0.0, reach].iter().all(|&reach| turns_sharply(&mesh, [before, vertex, after], reach, angle))
            }
            [] | [_] => false,
            _ => is_machined,
        };
    }
    mesh
}

/// The angle between the normals of the two faces at an edge.
struct Dihedral {
    edge: Edge,
    degrees: f64,
}

fn dihedrals(mesh: &Triangulation) -> Vec<Dihedral> {
    // A needle takes the normal of the face beyond its longest side.
    let normal = |face: u32| {
        let corners = mesh.face(face);
        let own = mesh.triangle(corners);
        if own.roundness() > NEEDLE {
            return own.normal();
        }
        let sides = (0..3).map(|i| [corners[i], corners[(i + 1) % 3]]);
        let longest = sides.max_by(|&a, &b| mesh.length(a).total_cmp(&mesh.length(b)));
        let beyond = longest.into_iter().flat_map(|side| mesh.faces_at(side)).find(|&other| other != face);
        beyond.map_or_else(Point::zeros, |other| mesh.triangle(mesh.face(other)).normal())
    };
    let normals: Vec<Point> = (0..mesh.face_count() as u32).map(normal).collect();
    let dihedral = |edge: Edge| match mesh.faces_at(edge)[..] {
        [a, b] => Some(Dihedral { edge, degrees: normals[a as usize].angle(&normals[b as usize]).to_degrees() }),
        _ => None,
    };
    mesh.edges().into_iter().filter_map(dihedral).collect()
}

fn is_machined(mesh: &Triangulation, dihedrals: &[Dihedral]) -> bool {
    let mut is_in_a_plane = vec![false; mesh.face_count()];
    let mut is_on_a_bend = vec![false; mesh.face_count()];
    for Dihedral { edge, degrees } in dihedrals {
        for face in mesh.faces_at(*edge) {
            is_in_a_plane[face as usize] |= *degrees < COPLANAR;
            is_on_a_bend[face as usize] |= *degrees <= USUAL_CREASE_ANGLE;
        }
    }
    let areas: Vec<f64> = mesh.faces().map(|face| mesh.triangle(face).area()).collect();
    let crisp: f64 =
        (0..areas.len()).filter(|&face| is_in_a_plane[face] || !is_on_a_bend[face]).map(|face| areas[face]).sum();
    crisp > MACHINED_SHARE * areas.iter().sum::<f64>()
}

/// Whether a crease runs straight for `reach` on both sides of a vertex, and turns there by more than `angle`.
fn turns_sharply(mesh: &Triangulation, [before, vertex, after]: [u32; 3], reach: f64, angle: f64) -> bool {
    let straight_arm = |first: u32| {
        let mut edge = [vertex, first];
        let mut length = mesh.length(edge);
        while length < reach && edge[1] != vertex {
            let [a, b] = mesh.vertex(edge[1]).creases[..] else { break };
            edge = [edge[1], if a == edge[0] { b } else { a }];
            length += mesh.length(edge);
        }
        let arm = mesh.at(edge[1]) - mesh.at(vertex);
        (arm.norm() >= STRAIGHT * length).then_some(arm)
    };
    straight_arm(before).zip(straight_arm(after)).is_some_and(|(back, on)| (-back).angle(&on).to_degrees() > angle)
}

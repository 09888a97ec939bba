//! Gives a surface a thickness, which makes closed solids of it for printing.

use crate::error::{Result, ensure};
use crate::ifs::Point;
use crate::io::write::{Held, Vertex};
use crate::mesh::{Mesh, Repaired, Tags, repair};

/// At a sharp edge the offset grows to keep the faces' distance, but by no more than this.
const LONGEST_MITRE: f64 = 2.0;

pub fn thicken(surface: &Held, thickness: f64) -> Result<Held> {
    ensure!(
        thickness > 0.0 && thickness < crate::limits::COORDINATE,
        "the thickness must be a finite number above 0, not {thickness}"
    );
    let only_faces =
        !surface.elements.is_empty() && surface.lines().next().is_none() && surface.loose_points().is_empty();
    ensure!(only_faces, "only surfaces can be given a thickness, not points or curves");
    // Repair gives each tile its own vertex where tiles meet only at a corner.
    let positions: Vec<Point> = surface.vertices.iter().map(|vertex| vertex.position).collect();
    let Repaired { mesh, point_of, .. } = repair(&positions, &surface.elements, &Tags::default())?;
    let mut fans = vec![0u32; positions.len()];
    point_of.iter().for_each(|&point| fans[point as usize] += 1);
    let at = |vertex: u32| positions[point_of[vertex as usize] as usize];

    let mut solid = Held::default();
    for (vertex, &point) in (0..).zip(&point_of) {
        let given = surface.vertices[point as usize];
        let (normal, mitre) = offset_direction(&mesh, vertex, &given.normal, at);
        let mut middle = given.position;
        if fans[point as usize] > 1 {
            // Solids that only touched would fall apart, so each reaches a little into the other.
            let spokes = mesh.spokes(vertex);
            let outwards = middle - spokes.iter().map(|spoke| at(spoke.neighbour)).sum::<Point>() / spokes.len() as f64;
            middle += outwards * (0.5 * thickness / outwards.norm()).min(0.2);
        }
        for normal in [normal, -normal] {
            solid.vertices.push(Vertex { position: middle + normal * (mitre * thickness / 2.0), normal, ..given });
        }
    }
    for face in mesh.faces.iter() {
        solid.elements.push(face.iter().map(|vertex| 2 * vertex));
        solid.elements.push(face[..1].iter().chain(face[1..].iter().rev()).map(|vertex| 2 * vertex + 1));
    }
    for half in (0..mesh.half_count()).filter(|&half| mesh.twin(half).is_none()) {
        let (from, to) = (2 * mesh.origin(half), 2 * mesh.target(half));
        solid.elements.push([to, from, from + 1, to + 1]);
    }
    Ok(solid)
}

/// The exact normal where the surface is smooth, and otherwise the faces' mean with its mitre.
fn offset_direction(mesh: &Mesh, vertex: u32, exact: &Point, at: impl Fn(u32) -> Point) -> (Point, f64) {
    let corner_normal = |half: usize| {
        (at(mesh.target(half)) - at(vertex))
            .cross(&(at(mesh.origin(mesh.previous(half))) - at(vertex)))
            .try_normalize(0.0)
    };
    let normals: Vec<Point> = mesh.fan(vertex).filter_map(corner_normal).collect();
    let least_cosine = |direction: &Point| normals.iter().map(|normal| normal.dot(direction)).fold(1.0, f64::min);
    if *exact != Point::zeros() && least_cosine(exact) > 0.9 {
        return (*exact, 1.0);
    }
    let mean = normals.iter().sum::<Point>().try_normalize(0.0).unwrap_or_else(Point::z);
    (mean, 1.0 / least_cosine(&mean).max(1.0 / LONGEST_MITRE))
}

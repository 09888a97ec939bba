//! The vertices and elements of each start set, before it is placed.

use crate::attractor::mesh::Polygons;
use crate::base::{Bounds, Point, Result, bail, ensure};
use crate::scene::objects::{Object, Start};

const MOST_POINTS: usize = 200_000;

const ZIGZAG: [[f64; 3]; 5] = [[0.05, 0.2, 0.5], [0.3, 0.8, 0.5], [0.5, 0.3, 0.5], [0.75, 0.6, 0.5], [0.95, 0.2, 0.5]];
const CUBE: [[u32; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
const TETRAHEDRON: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

/// Returns an object's start set in the unit cube.
pub fn unit_set(object: &Object) -> Result<(Vec<Point>, Polygons)> {
    let points = |list: &[[f64; 3]]| list.iter().map(|&point| Point::from(point)).collect();
    let cube = (0..8).map(|i| Point::from_fn(|axis, _| f64::from(i >> axis & 1)));
    Ok(match (object.start.shape, object.start.mesh_file()) {
        (Start::Point, _) => (points(&[[0.4, 0.35, 0.5]]), Polygons::default()),
        (Start::Segment, _) => (points(&[[0.1, 0.2, 0.5], [0.9, 0.5, 0.5]]), [[0, 1]].into_iter().collect()),
        (Start::Triangle, _) => {
            (points(&[[0.1, 0.1, 0.5], [0.8, 0.15, 0.5], [0.3, 0.7, 0.5]]), [[0, 1, 2]].into_iter().collect())
        }
        (Start::Polygon, _) => {
            let vertices: Vec<Point> = match (&object.start.points[..], object.start.lifted.len()) {
                ([], 0) => points(&ZIGZAG),
                ([], lifted) => vec![Point::zeros(); lifted],
                (given, _) => normalised(given),
            };
            let count = vertices.len();
            ensure!(
                (2..=MOST_POINTS).contains(&count),
                ["start_points", "start_lifted"],
                "a polygon needs 2 to {MOST_POINTS} vertices, not {count}"
            );
            (vertices, (1..count as u32).map(|end| [end - 1, end]).collect())
        }
        (Start::Tetrahedron, _) => {
            (points(&[[0., 0., 0.], [1., 0., 1.], [1., 1., 0.], [0., 1., 1.]]), TETRAHEDRON.into_iter().collect())
        }
        (Start::Mesh, Some(mesh)) => {
            let count = mesh.points.len();
            ensure!(count <= MOST_POINTS, ["start_file"], "a start mesh may have {MOST_POINTS} vertices, not {count}");
            let elements = mesh.faces.iter().filter(|face| face.len() > 1).map(|face| face.iter().copied());
            (normalised(&mesh.points), elements.collect())
        }
        (Start::Mesh, None) => bail!(["start"], "start = \"mesh\" needs a start_file"),
        _ => (cube.collect(), CUBE.into_iter().collect()),
    })
}

/// Scales points uniformly into the unit cube.
fn normalised(points: &[Point]) -> Vec<Point> {
    let bounds = Bounds::of(points);
    points.iter().map(|p| ((p - bounds.centre()) / bounds.size().max().max(1e-300)).add_scalar(0.5)).collect()
}

/// Returns where the vertices lie unless they are given. `bounds` are the attractor's.
pub fn default_points(object: &Object, bounds: Bounds) -> Result<Vec<Point>> {
    let size = if object.start.shape == Start::Mesh { Point::repeat(bounds.size().max() * 0.7) } else { bounds.size() };
    Ok(unit_set(object)?.0.iter().map(|p| bounds.centre() + p.add_scalar(-0.5).component_mul(&size)).collect())
}

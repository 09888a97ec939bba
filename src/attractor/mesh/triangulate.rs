//! Splits faces into triangles, concave ones included.

use super::topology::NONE;
use super::{Mesh, Polygons, Repaired};
use crate::base::{Point, perpendicular};
use rustc_hash::FxHashMap;

/// A corner is straight if its height over its ear's base is less than this share of that base.
const STRAIGHT: f64 = 4.0 * super::t_junctions::ON_SIDE;

/// Returns twice a polygon's vector area.
pub fn vector_area(mut corners: impl Iterator<Item = Point>) -> Point {
    let first = corners.next().unwrap_or_default();
    let step = |(sum, last): (Point, Point), corner: Point| (sum + last.cross(&(corner - first)), corner - first);
    corners.fold((Point::zeros(), Point::zeros()), step).0
}

/// Returns triangles as indices into `corners`, each turning the same way as the polygon. A convex one is
/// cut in a zigzag from `apex`, since a fan would make a pole of it.
fn triangles(corners: &[Point], apex: usize) -> Vec<[usize; 3]> {
    let count = corners.len();
    let zigzag = || {
        let corners = |i: usize| {
            if i.is_multiple_of(2) {
                [count - i / 2, i / 2 + 1, i / 2 + 2]
            } else {
                [count - i / 2, i / 2 + 2, count - i / 2 - 1]
            }
        };
        (0..count - 2).map(|i| corners(i).map(|corner| (apex + corner) % count)).collect()
    };
    let Some(normal) = vector_area(corners.iter().copied()).try_normalize(0.0) else { return zigzag() };
    let turns_left = |i: usize| {
        let (a, b) = (corners[(i + 1) % count] - corners[i], corners[(i + 2) % count] - corners[(i + 1) % count]);
        a.cross(&b).dot(&normal) > 1e-6 * a.norm() * b.norm()
    };
    if (0..count).all(turns_left) {
        return zigzag();
    }
    let across = perpendicular(&normal);
    let flat = corners.iter().map(|p| [(p - corners[0]).dot(&across), (p - corners[0]).dot(&normal.cross(&across))]);
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let in_order = |triangle: &[u32]| {
        let mut triangle = [0, 1, 2].map(|i| triangle[i] as usize);
        triangle.sort_unstable();
        triangle
    };
    // Ear clipping may skip corners of a polygon that crosses itself, and the mesh needs them all.
    if indices.len() == 3 * (count - 2) { indices.chunks(3).map(in_order).collect() } else { zigzag() }
}

/// Triangulates a convex polygon that has corners in the middle of its sides, so that no triangle is
/// degenerate. Returns `None` for any other polygon.
fn past_straight_corners(corners: &[Point]) -> Option<Vec<[usize; 3]>> {
    let whole = vector_area(corners.iter().copied());
    let normal = whole.try_normalize(0.0)?;
    // An ear's relative height is twice its area over the square of the cut that takes it off.
    let ear = |left: &[usize], i: usize| {
        let ear = [left.len() - 1, 0, 1].map(|step| left[(i + step) % left.len()]);
        let [a, b, c] = ear.map(|corner| corners[corner]);
        let area = (b - a).cross(&(c - b)).dot(&normal);
        Ear { corners: ear, area, height: area / (c - a).norm_squared(), place: i }
    };
    let mut left: Vec<usize> = (0..corners.len()).collect();
    let lowest = (0..left.len()).map(|i| ear(&left, i).height).fold(f64::INFINITY, f64::min);
    if lowest.abs() > STRAIGHT {
        return None;
    }
    let mut area_left = whole.norm();
    let mut triangles = Vec::new();
    while left.len() > 3 {
        let ears = (0..left.len()).map(|i| ear(&left, i));
        let sound = ears.filter(|ear| ear.height > STRAIGHT && area_left - ear.area > STRAIGHT * area_left);
        let best = sound.max_by(|a, b| a.height.total_cmp(&b.height))?;
        triangles.push(best.corners);
        area_left -= best.area;
        left.remove(best.place);
    }
    triangles.push([left[0], left[1], left[2]]);
    Some(triangles)
}

struct Ear {
    corners: [usize; 3],
    area: f64,
    height: f64,
    /// The index of the ear's tip among the corners that are left.
    place: usize,
}

impl Repaired {
    /// Splits every face into triangles. New edges are smooth. Returns how many faces were split.
    pub fn triangulate(&mut self, points: &[Point]) -> usize {
        let mesh = &self.mesh;
        let split = mesh.faces.iter().filter(|face| face.len() > 3).count();
        if split == 0 {
            return 0;
        }
        let (mut faces, mut face_of, mut twins) = (Polygons::default(), Vec::new(), Vec::new());
        let mut moved = vec![NONE; mesh.half_count()];
        let mut diagonals = FxHashMap::default();
        for (index, face) in mesh.faces.iter().enumerate() {
            let corners: Vec<Point> = face.iter().map(|&v| points[self.point_of[v as usize] as usize]).collect();
            diagonals.clear();
            // Cutting off a vertex of valence 2 in both its faces would fold two triangles onto each other.
            let is_pinched = |&vertex: &u32| !mesh.is_on_boundary(vertex) && mesh.fan(vertex).nth(2).is_none();
            let at_junctions = if self.repairs.t_junctions > 0 { past_straight_corners(&corners) } else { None };
            let apex = face.iter().position(is_pinched).unwrap_or(0);
            for [a, b, c] in at_junctions.unwrap_or_else(|| triangles(&corners, apex)) {
                faces.push([face[a], face[b], face[c]]);
                face_of.push(self.face_of[index]);
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    let half = twins.len() as u32;
                    twins.push(NONE);
                    if to == (from + 1) % face.len() {
                        moved[mesh.faces.range(index).start + from] = half;
                    } else if let Some(twin) = diagonals.insert([from.min(to), from.max(to)], half) {
                        twins[half as usize] = twin;
                        twins[twin as usize] = half;
                    }
                }
            }
        }
        let mut sharpness = vec![0.0; twins.len()];
        for (old, &new) in moved.iter().enumerate().filter(|(_, new)| **new != NONE) {
            twins[new as usize] = mesh.twin(old).map_or(NONE, |twin| moved[twin]);
            sharpness[new as usize] = mesh.edge_sharpness[old];
        }
        self.mesh = Mesh::new(faces, twins, sharpness, mesh.vertex_sharpness.clone());
        self.face_of = face_of;
        split
    }
}

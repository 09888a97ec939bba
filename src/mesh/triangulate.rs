//! Splits faces into triangles, concave ones included.

use super::topology::NONE;
use super::{Mesh, Polygons, Repaired};
use crate::ifs::Point;
use rustc_hash::FxHashMap;

/// Twice a polygon's vector area.
pub(super) fn area(mut corners: impl Iterator<Item = Point>) -> Point {
    let first = corners.next().unwrap_or_default();
    let step = |(sum, last): (Point, Point), corner: Point| (sum + last.cross(&(corner - first)), corner - first);
    corners.fold((Point::zeros(), Point::zeros()), step).0
}

/// Triangles as indices into `corners`, each turning the same way as the polygon. A convex one is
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
    let Some(normal) = area(corners.iter().copied()).try_normalize(0.0) else { return zigzag() };
    let turns_left = |i: usize| {
        let (a, b) = (corners[(i + 1) % count] - corners[i], corners[(i + 2) % count] - corners[(i + 1) % count]);
        a.cross(&b).dot(&normal) > 1e-6 * a.norm() * b.norm()
    };
    if (0..count).all(turns_left) {
        return zigzag();
    }
    let across = normal.cross(&Point::ith(normal.iamin(), 1.0)).normalize();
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
            for [a, b, c] in triangles(&corners, face.iter().position(is_pinched).unwrap_or(0)) {
                faces.push([face[a], face[b], face[c]]);
                face_of.push(self.face_of[index]);
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    let half = twins.len() as u32;
                    twins.push(NONE);
                    if to == (from + 1) % face.len() {
                        moved[mesh.faces.range(index).start + from] = half;
                    } else if let Some(twin) = diagonals.insert([from.min(to), from.max(to)], half) {
                        (twins[half as usize], twins[twin as usize]) = (twin, half);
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

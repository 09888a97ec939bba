//! Finds the triangles of a block that pass through others.

use super::block::BlockMesh;
use crate::attractor::mesh::Triangle;
use crate::base::{Bounds, Point};

/// A point within this many cells of a triangle's plane lies in it.
const ROUNDING: f64 = 1e-9;
/// A side that misses a triangle by less than this share of its size could hit it, once the points are rounded.
const NEAR_MISS: f64 = 1e-4;
/// Two triangles at an edge are folded onto each other if the cosine of their normals is below this.
const FOLDED: f64 = -0.995;

struct Boxed {
    corners: [u32; 3],
    bounds: Bounds,
    is_changed: bool,
}

/// Returns the boxes of the triangles that cross. `changed` has what became of each triangle of a mesh where none did.
pub fn crossings(mesh: &BlockMesh, changed: &[Option<[u32; 3]>]) -> Vec<Bounds> {
    let boxed = |(now, before): (&Option<[u32; 3]>, &[u32; 3])| {
        now.map(|corners| Boxed {
            corners,
            bounds: Bounds::of(&mesh.triangle(corners).0),
            is_changed: corners != *before,
        })
    };
    let mut triangles: Vec<Boxed> = changed.iter().zip(&mesh.triangles).filter_map(boxed).collect();
    triangles.sort_unstable_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));
    let mut found = Vec::new();
    for (rank, one) in triangles.iter().enumerate() {
        for other in triangles[rank + 1..].iter().take_while(|other| other.bounds.min.x <= one.bounds.max.x) {
            let may_meet = one.bounds.meets(&other.bounds);
            if may_meet && (one.is_changed || other.is_changed) && cross(mesh, one.corners, other.corners) {
                found.extend([one.bounds, other.bounds]);
            }
        }
    }
    found
}

fn cross(mesh: &BlockMesh, one: [u32; 3], other: [u32; 3]) -> bool {
    if one.iter().filter(|corner| other.contains(corner)).count() > 1 {
        return mesh.triangle(one).normal().dot(&mesh.triangle(other).normal()) < FOLDED;
    }
    let has_a_side_through = |[a, b, c]: [u32; 3], target: [u32; 3]| {
        let mut free = [[a, b], [b, c], [c, a]].into_iter().filter(|side| !side.iter().any(|end| target.contains(end)));
        free.any(|side| pierces(side.map(|end| mesh.vertices[end as usize].at), &mesh.triangle(target)))
    };
    has_a_side_through(one, other) || has_a_side_through(other, one)
}

fn pierces([from, to]: [Point; 2], triangle: &Triangle) -> bool {
    let cross = triangle.cross();
    let [before, after] = [from, to].map(|end| (end - triangle.0[0]).dot(&cross));
    if before * after > 0.0 || (before - after).abs() <= ROUNDING * cross.norm() {
        return false;
    }
    let (at, sides) = (from.lerp(&to, before / (before - after)), triangle.sides());
    (0..3).all(|side| sides[side].cross(&(at - triangle.0[side])).dot(&cross) > -NEAR_MISS * cross.norm_squared())
}

//! Pairs the faces at non-manifold edges, so that bodies which only touch stay closed.

use super::polygons::FaceSide;
use super::topology::NONE;
use super::triangulate::vector_area;
use super::{Polygons, UnionFind};
use crate::base::{Point, perpendicular};

/// Faces this close in angle lie on each other. It allows for coordinates in single precision.
const SAME_ANGLE: f64 = 1e-4;

/// Fills in `partners` at the `crowded` (non-manifold) edges. Returns at how many of them every side found one.
pub fn pair_non_manifold(points: &[Point], faces: &Polygons, crowded: &[&[FaceSide]], partners: &mut [u32]) -> usize {
    let owners = faces.owners();
    let mut sheets = UnionFind::new(faces.len());
    for (half, &partner) in partners.iter().enumerate().filter(|(_, partner)| **partner != NONE) {
        sheets.union(owners[half], owners[partner as usize]);
    }
    let sheet_of = sheets.into_representatives();
    let sheet = |half: u32| sheet_of[owners[half as usize] as usize];
    let corners = |face: usize| faces.face(face).iter().map(|&corner| points[corner as usize]);
    let origin = points[faces.corners()[0] as usize];
    let cone = |face: usize| vector_area(corners(face)).dot(&(corners(face).next().unwrap_or(origin) - origin));
    let outwards = if (0..faces.len()).map(cone).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };

    let mut settled = 0;
    for edge in crowded {
        let mut halves: Vec<u32> = edge.iter().map(|side| side.half).collect();
        halves.sort_by_key(|&half| sheet(half));
        let mut pairs = Vec::new();
        let mut loose = Vec::new();
        // A sheet that comes to the edge exactly twice passes through it, whichever way it faces.
        for own in halves.chunk_by(|&a, &b| sheet(a) == sheet(b)) {
            match *own {
                [a, b] => pairs.push([a, b]),
                _ => loose.extend(own),
            }
        }
        let [from, to] = edge[0].edge();
        let radial = |half: u32| RadialFace {
            half,
            runs_forwards: faces.corners()[half as usize] == from,
            normal: vector_area(corners(owners[half as usize] as usize)),
        };
        let axis = points[to as usize] - points[from as usize];
        pairs.extend(around_solids(loose.into_iter().map(radial).collect(), &axis, outwards));
        settled += usize::from(2 * pairs.len() == edge.len());
        for [a, b] in pairs {
            partners[a as usize] = b;
            partners[b as usize] = a;
        }
    }
    settled
}

/// One of the faces that stand around a non-manifold edge.
struct RadialFace {
    half: u32,
    runs_forwards: bool,
    normal: Point,
}

/// Pairs the faces that have solid between them. There are no pairs unless solid and air alternate.
fn around_solids(mut faces: Vec<RadialFace>, axis: &Point, outwards: f64) -> Vec<[u32; 2]> {
    let Some(axis) = axis.try_normalize(0.0) else { return Vec::new() };
    let across = perpendicular(&axis);
    // Counter-clockwise about the axis, a solid begins at a face that runs backwards.
    let begins_solid = |face: &RadialFace| face.runs_forwards == (outwards < 0.0);
    let angle = |face: &RadialFace| {
        let away = face.normal.cross(&axis) * if face.runs_forwards { 1.0 } else { -1.0 };
        // Between two faces that lie on each other there is air.
        let nudge = if begins_solid(face) { SAME_ANGLE } else { -SAME_ANGLE };
        (away.dot(&axis.cross(&across)).atan2(away.dot(&across)) + nudge).rem_euclid(std::f64::consts::TAU)
    };
    faces.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    let first = faces.iter().position(begins_solid).unwrap_or(0);
    faces.rotate_left(first);
    let (pairs, rest) = faces.as_chunks::<2>();
    if !rest.is_empty() || !pairs.iter().all(|[a, b]| begins_solid(a) && !begins_solid(b)) {
        return Vec::new();
    }
    pairs.iter().map(|[a, b]| [a.half, b.half]).collect()
}

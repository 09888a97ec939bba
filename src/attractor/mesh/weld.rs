//! Closes seams. Two open sides that lie on each other become one edge, and their ends take the
//! lowest of their numbers. No point is renumbered or moved, and a closed body is never touched.

use super::{Polygons, UnionFind, undirected};
use crate::base::{Bounds, Point};
use rustc_hash::FxHashMap;

/// Corners that differ by rounding are at most this share of the model apart: the last of four decimals.
const ROUNDING: f64 = 1e-4;
/// Corners are welded only within this share of their shortest side, or a small hole would be closed.
const SHARE_OF_SHORTEST: f64 = 0.02;
/// On a sliver that is less than the rounding of single precision, so this share of the longest side counts too.
const SHARE_OF_LONGEST: f64 = 1e-5;

/// Welds the faces' corners. Returns the point that now stands for each point.
pub fn weld(points: &[Point], faces: &mut Polygons) -> Vec<u32> {
    let mut welded = UnionFind::new(points.len());
    // Exact matches go first, which leaves few sides to search among by distance.
    let open = faces.open_sides();
    if !open.is_empty() {
        close(&open, &first_at_same_place(points), &mut welded, faces);
        let open = faces.open_sides();
        let size = Bounds::of(faces.corners().iter().map(|&corner| &points[corner as usize])).diagonal();
        close(&open, &first_nearby(points, &open, size), &mut welded, faces);
    }
    welded.into_representatives()
}

/// Returns for each point the first with the same coordinates.
pub fn first_at_same_place(points: &[Point]) -> Vec<u32> {
    let mut first: FxHashMap<[u64; 3], u32> = FxHashMap::default();
    first.reserve(points.len());
    // Adding zero turns −0 into 0.
    let place = |point: &Point| point.map(|x| (x + 0.0).to_bits()).into();
    (0..).zip(points).map(|(number, point)| *first.entry(place(point)).or_insert(number)).collect()
}

/// Joins the sides whose ends are at the same places.
fn close(open: &[[u32; 2]], place_of: &[u32], welded: &mut UnionFind, faces: &mut Polygons) {
    let place = |point: u32| place_of[point as usize];
    let mut first_side: FxHashMap<[u32; 2], [u32; 2]> = FxHashMap::default();
    for &[a, b] in open {
        if place(a) == place(b) {
            welded.union(a, b);
            continue;
        }
        let ends = if place(a) < place(b) { [a, b] } else { [b, a] };
        let mate = *first_side.entry(undirected(ends.map(place))).or_insert(ends);
        welded.union(ends[0], mate[0]);
        welded.union(ends[1], mate[1]);
    }
    for corner in faces.corners_mut() {
        *corner = welded.find(*corner);
    }
}

/// Returns for each point the first that differs from it only by rounding. Only the ends of open sides are looked at.
fn first_nearby(points: &[Point], open: &[[u32; 2]], size: f64) -> Vec<u32> {
    struct End {
        point: u32,
        along: f64,
        shortest: f64,
        longest: f64,
    }
    // The points are swept along a direction that no flat side of a model is likely to face.
    let sweep = Point::new(0.53, 0.61, 0.59).normalize();
    let mut ends: FxHashMap<u32, End> = FxHashMap::default();
    for side in open {
        let length = (points[side[0] as usize] - points[side[1] as usize]).norm();
        for &point in side {
            let along = points[point as usize].dot(&sweep);
            let end = ends.entry(point).or_insert(End { point, along, shortest: length, longest: length });
            end.shortest = end.shortest.min(length);
            end.longest = end.longest.max(length);
        }
    }
    let mut ends: Vec<End> = ends.into_values().collect();
    ends.sort_by(|a, b| a.along.total_cmp(&b.along).then(a.point.cmp(&b.point)));

    let reach = |end: &End| (SHARE_OF_SHORTEST * end.shortest).max(SHARE_OF_LONGEST * end.longest).min(ROUNDING * size);
    let mut nearby = UnionFind::new(points.len());
    for (index, end) in ends.iter().enumerate() {
        for other in ends[index + 1..].iter().take_while(|other| other.along - end.along <= reach(end)) {
            if (points[end.point as usize] - points[other.point as usize]).norm() <= reach(end).min(reach(other)) {
                nearby.union(end.point, other.point);
            }
        }
    }
    nearby.into_representatives()
}

//! Closes the cracks where one face's side lies along several sides of its neighbours.

use super::{Polygons, undirected};
use crate::base::{Point, limits};
use rustc_hash::FxHashMap;

/// A vertex is on a side if it is within this share of the side's length.
pub(super) const ON_SIDE: f64 = 1e-5;
/// The most open sides that are followed from one vertex. A crack has two there, or four where it branches.
const MOST_BRANCHES: usize = 8;

/// Makes the vertices that lie on an open side corners of its face. Returns how many there were.
pub fn close(points: &[Point], faces: &mut Polygons) -> usize {
    let open = faces.open_sides();
    let mut neighbours: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    for &[a, b] in &open {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let stops: FxHashMap<[u32; 2], Vec<u32>> =
        open.iter().filter_map(|&side| Some((side, stops_along(points, &neighbours, side)?))).collect();
    if stops.is_empty() {
        return 0;
    }
    let with_stops = |face: &[u32]| {
        let mut corners = Vec::new();
        for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
            let between = stops.get(&undirected([from, to])).into_iter().flatten();
            corners.push(from);
            if from < to { corners.extend(between) } else { corners.extend(between.rev()) }
        }
        corners
    };
    *faces = faces.iter().map(with_stops).collect();
    stops.values().map(Vec::len).sum()
}

/// Returns the inner vertices of another path between a side's ends, along open sides that lie on that side.
fn stops_along(points: &[Point], neighbours: &FxHashMap<u32, Vec<u32>>, [from, to]: [u32; 2]) -> Option<Vec<u32>> {
    let along = points[to as usize] - points[from as usize];
    let share_of_way = |vertex: u32| {
        let offset = points[vertex as usize] - points[from as usize];
        let is_on_line = offset.cross(&along).norm() <= ON_SIDE * along.norm_squared();
        is_on_line.then(|| offset.dot(&along) / along.norm_squared())
    };
    let mut stops = Vec::new();
    let mut reached = 0.0;
    while limits::VALENCE.check(4 * stops.len()).is_ok() {
        let next = neighbours[stops.last().unwrap_or(&from)].iter().take(MOST_BRANCHES);
        if !stops.is_empty() && next.clone().any(|&vertex| vertex == to) {
            return Some(stops);
        }
        let ahead = next.filter(|&&vertex| vertex != to).filter_map(|&vertex| Some((vertex, share_of_way(vertex)?)));
        let (vertex, share) =
            ahead.filter(|&(_, share)| share > reached && share < 1.0).min_by(|a, b| a.1.total_cmp(&b.1))?;
        stops.push(vertex);
        reached = share;
    }
    None
}

//! Drops the back-to-front repeats with which some programs make a surface visible from both sides.

use super::polygons::FaceSide;
use super::weld::first_at_same_place;
use super::{Polygons, UnionFind};
use crate::base::Point;
use rustc_hash::FxHashMap;

/// What is known of a connected patch of faces that each come twice.
#[derive(Default, Clone, Copy)]
struct Patch {
    /// Whether two other faces meet the patch at some edge.
    meets_two: bool,
    /// Whether the patch ends at some edge, or goes on there as a single sheet.
    is_sheet: bool,
}

/// Empties each face that repeats an earlier one backwards, so that faces keep their numbers, and
/// counts them. Where two closed bodies lie face to face, both faces are needed and stay.
pub fn drop_backs(points: &[Point], faces: &mut Polygons) -> usize {
    let place_of = first_at_same_place(points);
    let mut placed = faces.clone();
    placed.corners_mut().iter_mut().for_each(|corner| *corner = place_of[*corner as usize]);
    let pairs = backs_with_fronts(&placed);
    if pairs.is_empty() {
        return 0;
    }

    let mut is_doubled = vec![false; faces.len()];
    pairs.iter().flatten().for_each(|&face| is_doubled[face as usize] = true);
    let owners = placed.owners();
    let sides = placed.sides_by_edge();
    let doubled_at = |edge: &[FaceSide]| -> Vec<u32> {
        edge.iter().map(|side| owners[side.half as usize]).filter(|&face| is_doubled[face as usize]).collect()
    };
    let mut groups = UnionFind::new(faces.len());
    for edge in sides.chunk_by(FaceSide::share_edge) {
        doubled_at(edge).windows(2).for_each(|pair| groups.union(pair[0], pair[1]));
    }
    let mut patches: FxHashMap<u32, Patch> = FxHashMap::default();
    for edge in sides.chunk_by(FaceSide::share_edge) {
        let doubled = doubled_at(edge);
        let Some(&face) = doubled.first() else { continue };
        let patch = patches.entry(groups.find(face)).or_default();
        let others = edge.len() - doubled.len();
        patch.meets_two |= others >= 2;
        patch.is_sheet |= others == 1 || edge.len() == 2;
    }

    let mut is_dropped = vec![false; faces.len()];
    for [back, _] in pairs {
        let patch = patches[&groups.find(back)];
        is_dropped[back as usize] = patch.is_sheet || !patch.meets_two;
    }
    let kept = |(face, &dropped): (&[u32], &bool)| if dropped { Vec::new() } else { face.to_vec() };
    *faces = faces.iter().zip(&is_dropped).map(kept).collect();
    is_dropped.iter().filter(|&&dropped| dropped).count()
}

/// Returns each face that has the corners of an earlier one in reverse order, with that one.
fn backs_with_fronts(faces: &Polygons) -> Vec<[u32; 2]> {
    // A face's key is its lowest corner, between the corners before and after that.
    let mut seen: FxHashMap<[u32; 3], u32> = FxHashMap::default();
    seen.reserve(faces.len());
    let mut pairs = Vec::new();
    for (number, face) in (0..).zip(faces.iter()).filter(|(_, face)| face.len() >= 3) {
        let lowest = (0..face.len()).min_by_key(|&i| face[i]).unwrap_or(0);
        let [before, own, after] = [face.len() - 1, 0, 1].map(|step| face[(lowest + step) % face.len()]);
        if own == before || own == after || before == after {
            continue;
        }
        let is_same = |front: &u32| {
            let front = faces.face(*front as usize);
            front.len() == face.len() && front.iter().all(|corner| face.contains(corner))
        };
        match seen.get(&[after, own, before]).copied().filter(is_same) {
            Some(front) => pairs.push([number, front]),
            None => _ = seen.entry([before, own, after]).or_insert(number),
        }
    }
    pairs
}

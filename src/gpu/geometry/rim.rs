//! The way outwards at the border of a leaf. The shader pushes the border out along it by a share of a pixel, with
//! the pattern, which closes the cracks between leaves.

use crate::draw::{Batch, Cutout};
use bevy::prelude::*;

/// A sharp corner goes no further than this many times as far as its sides.
pub const LONGEST_MITRE: f32 = 2.5;

/// A step that moves the sides at a vertex out by one unit, in space and on the coverage image.
#[derive(Clone, Copy, Default)]
pub struct Outward {
    pub position: Vec3,
    pub place: Vec2,
}

/// By vertex. Those inside the leaf stay where they are.
pub fn outwards(batch: &Batch, cutout: &Cutout, triangles: &[[u32; 3]]) -> Vec<Outward> {
    // A side between two vertices of the border, and the corner opposite to it.
    let turns = triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
        .map(|turn| turn.map(|at| at as usize));
    let mut sides: Vec<[usize; 3]> = turns.filter(|&[from, to, _]| cutout.border[from] && cutout.border[to]).collect();
    sides.sort_unstable();
    let is_shared = |from, to| sides.binary_search_by_key(&[to, from], |&[from, to, _]| [from, to]).is_ok();

    let mut sums = vec![Outward::default(); batch.positions.len()];
    for corners in sides.iter().filter(|&&[from, to, _]| !is_shared(from, to)) {
        let [from, to, opposite] = corners.map(|vertex| Vec3::from(batch.positions.get(vertex)));
        let places = corners.map(|vertex| Vec2::from(cutout.places[vertex]));
        let share = (opposite - from).dot(to - from) / from.distance_squared(to);
        let (position, place) = (from.lerp(to, share) - opposite, places[0].lerp(places[1], share) - places[2]);
        let per_length = position.length_recip();
        for &end in corners[..2].iter().filter(|_| per_length.is_finite()) {
            sums[end].position += position * per_length;
            sums[end].place += place * per_length;
        }
    }
    for sum in sums.iter_mut().filter(|sum| sum.position != Vec3::ZERO) {
        let factor = (2.0 / sum.position.length_squared()).min(LONGEST_MITRE / sum.position.length());
        *sum = Outward { position: sum.position * factor, place: sum.place * factor };
    }
    sums
}

//! The outward direction at the border of a leaf. The shader pushes the border out along it by a share of a pixel,
//! with the pattern. That skirt closes the cracks between leaves.

use crate::picture::draw::{AlphaMask, Batch};
use bevy::prelude::*;

/// A sharp corner goes no further than this many times as far as its sides.
pub const LONGEST_MITRE: f32 = 2.5;

/// A step that moves the sides at a vertex out by one unit, in space and on the coverage image.
#[derive(Clone, Copy, Default)]
pub struct Outward {
    pub position: Vec3,
    pub uv: Vec2,
}

/// The outward step of each vertex, which is zero inside the leaf.
pub fn outwards(batch: &Batch, mask: &AlphaMask, triangles: &[[u32; 3]]) -> Vec<Outward> {
    // Each entry is a side between two vertices of the border, and the corner opposite to it.
    let rotations = triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
        .map(|corners| corners.map(|at| at as usize));
    let mut sides: Vec<[usize; 3]> = rotations.filter(|&[from, to, _]| mask.border[from] && mask.border[to]).collect();
    sides.sort_unstable();
    let is_shared = |from, to| sides.binary_search_by_key(&[to, from], |&[from, to, _]| [from, to]).is_ok();

    let mut sums = vec![Outward::default(); batch.positions.len()];
    for corners in sides.iter().filter(|&&[from, to, _]| !is_shared(from, to)) {
        let [from, to, opposite] = corners.map(|vertex| Vec3::from(batch.positions.get(vertex)));
        let uvs = corners.map(|vertex| Vec2::from(mask.uvs[vertex]));
        let share = (opposite - from).dot(to - from) / from.distance_squared(to);
        let (position, uv) = (from.lerp(to, share) - opposite, uvs[0].lerp(uvs[1], share) - uvs[2]);
        let per_length = position.length_recip();
        if !per_length.is_finite() {
            continue;
        }
        for &end in &corners[..2] {
            sums[end].position += position * per_length;
            sums[end].uv += uv * per_length;
        }
    }
    for sum in sums.iter_mut().filter(|sum| sum.position != Vec3::ZERO) {
        let factor = (2.0 / sum.position.length_squared()).min(LONGEST_MITRE / sum.position.length());
        *sum = Outward { position: sum.position * factor, uv: sum.uv * factor };
    }
    sums
}

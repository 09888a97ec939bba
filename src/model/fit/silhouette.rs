//! How well the silhouette of one surface covers that of another.

use crate::attractor::mesh::Triangle;
use crate::base::{Bounds, Point};

/// The side, in pixels, of a square picture that spans the bounds.
const SIDE: usize = 384;

/// The least intersection over union of the two silhouettes, along any of the three axes.
pub fn overlap(surfaces: [&[Triangle]; 2]) -> f64 {
    let bounds = Bounds::of(surfaces.iter().copied().flatten().flat_map(|triangle| &triangle.0));
    let along = |axis: usize| {
        let [one, other] = surfaces.map(|triangles| silhouette(triangles, &bounds, axis));
        let count = |holds: fn(bool, bool) -> bool| one.iter().zip(&other).filter(|(a, b)| holds(**a, **b)).count();
        // A sheet that is seen from its edge has no silhouette to speak of.
        let (both, either) = (count(|a, b| a && b), count(|a, b| a || b));
        if either < 4 * SIDE { 1.0 } else { both as f64 / either as f64 }
    };
    (0..3).map(along).fold(1.0, f64::min)
}

fn silhouette(triangles: &[Triangle], bounds: &Bounds, axis: usize) -> Vec<bool> {
    let mut covered = vec![false; SIDE * SIDE];
    let flat = |point: Point| nalgebra::Vector2::new(point[(axis + 1) % 3], point[(axis + 2) % 3]);
    let scale = SIDE as f64 / flat(bounds.size()).max();
    for triangle in triangles {
        let corners = triangle.0.map(|corner| (flat(corner - bounds.min) * scale).add_scalar(-0.5));
        let between = |ends: &mut dyn Iterator<Item = f64>| {
            let (least, most) = ends.fold((f64::MAX, f64::MIN), |(least, most), own| (least.min(own), most.max(own)));
            least.ceil() as usize..((most + 1.0).floor() as usize).min(SIDE)
        };
        for row in between(&mut corners.iter().map(|corner| corner.y)) {
            let crossing = |side: usize| {
                let (from, to) = (corners[side], corners[(side + 1) % 3]);
                let share = (row as f64 - from.y) / (to.y - from.y);
                (0.0..=1.0).contains(&share).then(|| from.x + (to.x - from.x) * share)
            };
            between(&mut (0..3).filter_map(crossing)).for_each(|column| covered[row * SIDE + column] = true);
        }
    }
    covered
}

//! Operations on polylines: measuring, simplifying and filling.

use super::Point2;
use crate::attractor::mesh::Bvh;
use crate::base::Bounds;
use nalgebra::SVector;
use rayon::prelude::*;
use std::ops::Range;

pub fn distance_to_segment<const D: usize>(point: &SVector<f64, D>, a: &SVector<f64, D>, b: &SVector<f64, D>) -> f64 {
    let along = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(1e-300);
    (point - a.lerp(b, along.clamp(0.0, 1.0))).norm()
}

pub fn length<const D: usize>(path: &[SVector<f64, D>]) -> f64 {
    path.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// Builds a BVH of a path's segments, in which segment `i` starts at point `i`.
pub(super) fn segment_tree(path: &[Point2]) -> Bvh {
    Bvh::new(path.len() - 1, |segment| Bounds::of(&[path[segment].push(0.0), path[segment + 1].push(0.0)]))
}

/// The greatest distance from a vertex of either line to the other line.
pub(super) fn hausdorff_distance(one: &[Point2], other: &[Point2]) -> f64 {
    let farthest = |from: &[Point2], to: &[Point2]| {
        let tree = segment_tree(to);
        let distance = |point: &Point2| {
            tree.nearest(&point.push(0.0), f64::INFINITY, |segment| {
                let distance = distance_to_segment(point, &to[segment], &to[segment + 1]);
                Some((distance * distance, distance))
            })
        };
        from.par_iter().filter_map(distance).reduce(|| 0.0, f64::max)
    };
    farthest(one, other).max(farthest(other, one))
}

/// Keeps few points, with every dropped one within `tolerance` of the result.
pub fn simplify(path: &[Point2], tolerance: f64) -> Vec<Point2> {
    simplified_indices(path, tolerance).into_iter().map(|index| path[index]).collect()
}

/// Returns the indices of the points that [`simplify`] keeps, by Douglas and Peucker's method.
pub(super) fn simplified_indices(path: &[Point2], tolerance: f64) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..path.len().min(1)).collect();
    let mut waiting = if path.len() > 1 { vec![path.len() - 1] } else { Vec::new() };
    let mut from = 0;
    while let Some(&to) = waiting.last() {
        let away = (from + 1..to).map(|i| (distance_to_segment(&path[i], &path[from], &path[to]), i));
        match away.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|farthest| farthest.0 > tolerance) {
            Some((_, farthest)) => waiting.push(farthest),
            None => {
                kept.push(to);
                from = to;
                waiting.pop();
            }
        }
    }
    kept
}

/// For each of `rows` scanlines across `heights`, the x at which the closed path crosses it, in
/// order. By the even-odd rule each pair of crossings bounds a stretch of the inside.
pub fn crossings(path: &[Point2], heights: Range<f64>, rows: usize) -> Vec<Vec<f64>> {
    let step = (heights.end - heights.start) / rows as f64;
    let row = |y: f64| (((y - heights.start) / step - 0.5).ceil().max(0.0) as usize).min(rows);
    let mut found = vec![Vec::new(); rows];
    for (a, b) in path.iter().zip(path.iter().cycle().skip(1)) {
        for (index, crossings) in found.iter_mut().enumerate().take(row(a.y.max(b.y))).skip(row(a.y.min(b.y))) {
            let y = heights.start + (index as f64 + 0.5) * step;
            crossings.push(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
        }
    }
    found.iter_mut().for_each(|row| row.sort_by(f64::total_cmp));
    found
}

//! Systems given as subdivision matrices, and the recipe that gives any affine system control points.
//!
//! Schaefer, Levin and Goldman, "Subdivision Schemes and Attractors", section 4.

use super::Blueprint;
use super::affine::AffineMap;
use super::chaining::chained_or_cloud;
use crate::error::{Error, Result, ensure};
use crate::ifs::analysis::contraction;
use crate::ifs::{Bounds, Kind, Point, Row, Weights};
use crate::limits;
use nalgebra::{DMatrix, DVector};

/// A system of square matrices, each given by rows.
pub fn from_matrices(matrices: &[Vec<Row>], points: usize) -> Result<Blueprint> {
    ensure!(points >= 2, "a net needs at least 2 control points, not {points}");
    limits::NET.check(points)?;
    for (number, rows) in (1..).zip(matrices) {
        let square = rows.len() == points && rows.iter().all(|row| row.len() == points);
        ensure!(square, "map {number} must have {points} rows of {points} weights, one per control point");
    }
    let map = |rows: &Vec<Row>| {
        let weights = Weights::from_rows(points, rows);
        let ratio = contraction(&weights.to_dense()).unwrap_or(0.5);
        (weights, ratio.max(0.05))
    };
    Ok(Blueprint::single(chained_or_cloud(Kind::single(matrices.iter().map(map)).chained(points))?))
}

/// Writes the image of each rest point as a combination of the rest points near it. With the
/// control points at rest the attractor is the affine system's, and moving one deforms it locally.
pub fn with_control_points(maps: &[AffineMap], rest: &[Point]) -> Result<Blueprint> {
    limits::NET.check(rest.len())?;
    limits::MAPS.check(maps.len())?;
    let axes = if maps.iter().all(AffineMap::is_plane) && rest.iter().all(|p| p.z == 0.0) { 2 } else { 3 };
    let span = if axes == 2 { "the plane" } else { "space" };
    let flat = || Error::new(format_args!("the rest points must span {span}"));
    let mut kind = Vec::new();
    for map in maps {
        let rows: Option<Vec<Row>> = rest.iter().map(|point| local_weights(rest, axes, &map.at(point))).collect();
        kind.push((Weights::from_rows(rest.len(), rows.ok_or_else(flat)?), map.stretch()));
    }
    ensure!(!rest.is_empty(), "it needs rest points");
    Ok(Blueprint::single(chained_or_cloud(Kind::single(kind).chained(rest.len()))?))
}

/// Barycentric coordinates in the best simplex of nearby points: one that holds the target if there
/// is one, and of those the tightest, which is the Delaunay simplex.
fn local_weights(rest: &[Point], axes: usize, target: &Point) -> Option<Row> {
    let size = Bounds::of(rest).diagonal();
    let offset = |i: usize| (rest[i] - target) / size;
    let mut near: Vec<usize> = (0..rest.len()).collect();
    near.sort_by(|&a, &b| offset(a).norm().total_cmp(&offset(b).norm()));
    let best_among = |count: usize| {
        let subsets = (0u32..1 << count.min(near.len())).filter(|bits| bits.count_ones() as usize == axes + 1);
        let candidates = subsets.filter_map(|bits| {
            let simplex: Vec<usize> = (0..count).filter(|i| bits >> i & 1 == 1).map(|i| near[i]).collect();
            let equations =
                DMatrix::from_fn(axes + 1, axes + 1, |i, j| if i == axes { 1.0 } else { offset(simplex[j])[i] });
            (equations.determinant().abs() > 1e-9).then_some(())?;
            let weights = equations.lu().solve(&DVector::from_fn(axes + 1, |i, _| f64::from(i == axes)))?;
            let spread: f64 = simplex.iter().zip(&weights).map(|(&i, w)| w.abs() * offset(i).norm_squared()).sum();
            Some((spread + 10.0 * (weights.abs().sum() - 1.0), simplex, weights))
        });
        candidates.min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let (_, simplex, weights) = best_among(8).or_else(|| best_among(16))?;
    let mut row = vec![0.0; rest.len()];
    simplex.iter().zip(&weights).for_each(|(&i, &weight)| row[i] = if weight.abs() < 1e-14 { 0.0 } else { weight });
    Some(row)
}

//! Systems given as subdivision matrices, and the recipe that gives any affine system control points.
//!
//! Schaefer, Levin and Goldman, "Subdivision Schemes and Attractors", section 4.

use super::RootedSystem;
use super::affine::{AffineMap, axis_count};
use super::chaining::chained_or_cloud;
use crate::attractor::ifs::analysis::eigenvalues::contraction;
use crate::attractor::ifs::{Domain, Kind, KindId, Map, Roots, Row, Scaling, System, Weights};
use crate::attractor::mesh::UnionFind;
use crate::base::{Bounds, Error, Point, Result, ensure, limits};
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// A system of square matrices, each given by rows. If they fall into blocks, it is the union of those (section 2.2).
pub fn from_matrices(matrices: &[Vec<Row>], points: usize) -> Result<RootedSystem> {
    ensure!(points >= 2, "a net needs at least 2 control points, not {points}");
    limits::NET.check(points)?;
    for (number, rows) in (1..).zip(matrices) {
        let square = rows.len() == points && rows.iter().all(|row| row.len() == points);
        ensure!(square, ["maps"], "map {number} must have {points} rows of {points} weights, one per control point");
    }
    // The whole is checked first, so that an error names its rows.
    let whole =
        Kind { size: points, ..Kind::single(matrices.iter().map(|rows| (Weights::from_rows(points, rows), 0.5))) };
    System::new(Domain::cloud(matrices.len()), vec![whole], Scaling::Unknown)?;

    let (mut kinds, mut roots) = (Vec::<Kind>::new(), Roots::default());
    for block in blocks(matrices, points) {
        let of_block = |rows: &Vec<Row>| {
            Weights::from_rows(block.len(), block.iter().map(|&i| Row::from_iter(block.iter().map(|&j| rows[i][j]))))
        };
        let own: Vec<Weights> = matrices.iter().map(of_block).collect();
        let known = kinds.iter().position(|kind| kind.maps.iter().map(|map| &map.weights).eq(&own));
        let to = KindId::new(known.unwrap_or(kinds.len()));
        if known.is_none() {
            let map = |weights: Weights| Map {
                to,
                ratio: contraction(&weights.to_dense()).unwrap_or(0.5).max(0.05),
                weights,
            };
            kinds.push(
                Kind { size: block.len(), maps: own.into_iter().map(map).collect(), ..Kind::default() }
                    .chained(block.len()),
            );
        }
        roots.push(to, block.iter().map(|&point| point as u32));
    }
    Ok(RootedSystem::new(chained_or_cloud(kinds)?, roots))
}

/// Returns the sets of points that no map mixes with others. A lone point is no shape, so then all stay together.
fn blocks(matrices: &[Vec<Row>], points: usize) -> Vec<Vec<usize>> {
    let mut groups = UnionFind::new(points);
    for (point, row) in matrices.iter().flat_map(|rows| (0..).zip(rows)) {
        (0..).zip(row).filter(|(_, weight)| **weight != 0.0).for_each(|(other, _)| groups.union(point, other));
    }
    let mut members: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (point, group) in groups.into_representatives().into_iter().enumerate() {
        members.entry(group).or_default().push(point);
    }
    let mut blocks: Vec<Vec<usize>> = members.into_values().collect();
    blocks.sort();
    if blocks.iter().any(|block| block.len() == 1) { vec![(0..points).collect()] } else { blocks }
}

/// Writes the image of each rest point as a combination of the rest points near it. With the
/// control points at rest the attractor is the affine system's, and moving one deforms it locally.
pub fn with_control_points(maps: &[AffineMap], rest: &[Point]) -> Result<RootedSystem> {
    limits::NET.check(rest.len())?;
    limits::MAPS.check(maps.len())?;
    let axes = if rest.iter().all(|point| point.z == 0.0) { axis_count(maps) } else { 3 };
    let span = if axes == 2 { "the plane" } else { "space" };
    let flat = || Error::new(format_args!("the rest points must span {span}"));
    let mut kind = Vec::new();
    for map in maps {
        let rows: Option<Vec<Row>> = rest.iter().map(|point| local_weights(rest, axes, &map.at(point))).collect();
        kind.push((Weights::from_rows(rest.len(), rows.ok_or_else(flat)?), map.stretch()));
    }
    ensure!(!rest.is_empty(), ["rest"], "it needs rest points");
    Ok(RootedSystem::single(chained_or_cloud(vec![Kind::single(kind).chained(rest.len())])?))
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
            let has_volume = equations.determinant().abs() > 1e-9;
            if !has_volume {
                return None;
            }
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

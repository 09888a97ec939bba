//! Bézier triangles of any degree, as four maps: the three corners, and the middle turned by half a turn.
//!
//! It answers a question of John, "All Bézier curves are attractors of iterated function systems", section 7.

use super::RootedSystem;
use crate::attractor::ifs::{Domain, Kind, Piece, Regularity, Row, Scaling, System, TileShape, Uv, Weights};
use crate::base::Result;

/// How often the blossom of a control point takes each corner.
type MultiIndex = [usize; 3];

pub const fn point_count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// Lists a net's multi-indices row by row, from the first edge.
fn multi_indices(degree: usize) -> impl Iterator<Item = MultiIndex> {
    (0..=degree).flat_map(move |k| (0..=degree - k).map(move |j| [degree - j - k, j, k]))
}

/// The index of a control point in its net.
fn number([i, j, k]: MultiIndex) -> usize {
    point_count(i + j + k) - point_count(i + j) + j
}

/// The three points of the next degree that de Casteljau's algorithm makes a point from.
fn triangle_above([i, j, k]: MultiIndex) -> [usize; 3] {
    [[i + 1, j, k], [i, j + 1, k], [i, j, k + 1]].map(number)
}

/// Returns the net's weights in its blossom at some uvs, one for each degree.
fn blossom(arguments: impl Iterator<Item = Uv>) -> Row {
    arguments.enumerate().fold(vec![1.0], |weights, (degree, uv)| {
        let mut next = vec![0.0; point_count(degree + 1)];
        for (index, weight) in multi_indices(degree).zip(weights) {
            for (point, share) in triangle_above(index).into_iter().zip([1.0 - uv.sum(), uv.x, uv.y]) {
                next[point] += weight * share;
            }
        }
        next
    })
}

pub fn triangle(degree: usize) -> Result<RootedSystem> {
    let domain = Domain::triangle(2);
    let map = |piece: &Piece| {
        let row = |index: MultiIndex| {
            let corners = TileShape::Triangle.corners().iter().zip(index);
            blossom(corners.flat_map(|(corner, times)| std::iter::repeat_n(piece.at(corner), times)))
        };
        (Weights::from_rows(point_count(degree), multi_indices(degree).map(row)), 0.5)
    };
    let sides = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]].map(|side| side.map(|end| end as u32));
    let wires = multi_indices(degree - 1).map(triangle_above).flat_map(sides).collect();
    let kind = Kind { wires, ..Kind::single(domain.pieces.iter().map(map)) };
    let system = System::new(domain, vec![kind], Scaling::Tiling(vec![0.5; 4]))?;
    Ok(RootedSystem::single(system.with_rules([Regularity::POLYNOMIAL])))
}

/// Returns the matrix that raises a net's degree by one and keeps its surface.
pub fn degree_elevation(degree: usize) -> Weights {
    let mut elevation = Weights::new(point_count(degree));
    for index in multi_indices(degree + 1) {
        let term = |corner: usize| {
            let mut lower = index;
            lower[corner] = index[corner].checked_sub(1)?;
            Some((number(lower) as u32, index[corner] as f64 / (degree + 1) as f64))
        };
        elevation.push_row((0..3).filter_map(term));
    }
    elevation
}

//! Tensor-product patches: one patch of any rule, or a set of Bézier patches that share points.

use super::RootedSystem;
use super::knots::BezierExtraction;
use super::spline::{Rule, even_cuts};
use crate::attractor::ifs::{Domain, Kind, KindId, Regularity, Roots, Row, Scaling, Seam, Side, System};
use crate::base::{Point, Result, ensure, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// Builds a patch on a grid of `size[0]` columns and `size[1]` rows, stored row by row.
pub fn patch(rules: [Rule; 2], size: [usize; 2], split: [usize; 2]) -> Result<RootedSystem> {
    let (kind, rules) = product(rules, size, split)?;
    Ok(RootedSystem::single(System::new(Domain::grid(split), vec![kind], Scaling::Grid(split))?.with_rules(rules)))
}

/// A B-spline surface on its own knots, along a row and across the rows. Each span is a root.
pub fn on_knots([u, v]: [BezierExtraction; 2], split: [usize; 2]) -> Result<RootedSystem> {
    let (columns, rows) = (u.stencils.row_count(), v.stencils.row_count());
    limits::SPAN_WEIGHTS.check(u.stencils.size().saturating_mul(v.stencils.size()))?;
    let patch = |column: usize, row: usize| {
        let net =
            (row..=row + v.degree).flat_map(|j| (column..=column + u.degree).map(move |i| (j * columns + i) as u32));
        BezierPatch { degree: [u.degree, v.degree], net: net.collect() }
    };
    let corners = (0..rows - 1)
        .step_by(v.degree)
        .flat_map(|row| (0..columns - 1).step_by(u.degree).map(move |column| (column, row)));
    let patches: Vec<_> = corners.map(|(column, row)| patch(column, row)).collect();
    let (system, roots) = joined(&patches, &vec![Point::zeros(); columns * rows], split)?;
    let stencils = Some(v.stencils.kronecker(&u.stencils));
    Ok(RootedSystem::new(system.with_rules([u.regularity, v.regularity]), Roots { stencils, ..roots }))
}

fn product(rules: [Rule; 2], size: [usize; 2], split: [usize; 2]) -> Result<(Kind, [Regularity; 2])> {
    limits::NET.check(size[0].saturating_mul(size[1]))?;
    limits::MAPS.check(split[0].saturating_mul(split[1]))?;
    let direction = |i: usize| {
        let (kind, regularity) = rules[i].kind(size[i], &even_cuts(split[i])?)?;
        System::new(Domain::segment(split[i]), vec![kind], Scaling::Unknown).map(|system| (system, regularity))
    };
    let ((u, along_rows), (v, across_rows)) = (direction(0)?, direction(1)?);
    let maps = v.kinds[0]
        .maps
        .iter()
        .flat_map(|b| u.kinds[0].maps.iter().map(move |a| (b.weights.kronecker(&a.weights), a.ratio.max(b.ratio))));
    // Each direction's own tangent is exact, whatever the two splits are.
    let only = KindId::FIRST;
    let outer =
        |along_v: &Row, along_u: &Row| along_v.iter().flat_map(|b| along_u.iter().map(move |a| a * b)).collect();
    let tangents = |(i, j)| {
        Some([outer(v.corner(only, j), &u.tangents(only, i)[0]), outer(&v.tangents(only, j)[0], u.corner(only, i))])
    };
    let tangents = [(0, 0), (1, 0), (1, 1), (0, 1)].map(tangents).to_vec();
    Ok((Kind { wires: grid_wires(size), tangents, ..Kind::single(maps) }, [along_rows, across_rows]))
}

/// A Bézier patch as indices into a shared list of points, row by row.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BezierPatch {
    /// The degree along a row, and then that across the rows.
    pub degree: [usize; 2],
    pub net: Vec<u32>,
}

impl BezierPatch {
    pub fn size(&self) -> [usize; 2] {
        self.degree.map(|degree| degree + 1)
    }

    /// The points along each side, counter-clockwise from the first corner.
    fn sides(&self) -> [Vec<u32>; 4] {
        let [columns, rows] = self.size();
        let at = |i: usize, j: usize| self.net[j * columns + i];
        [
            (0..columns).map(|i| at(i, 0)).collect(),
            (0..rows).map(|j| at(columns - 1, j)).collect(),
            (0..columns).rev().map(|i| at(i, rows - 1)).collect(),
            (0..rows).rev().map(|j| at(0, j)).collect(),
        ]
    }
}

/// Builds Bézier patches, with one kind per pair of degrees. They are joined where their sides name the same points.
pub fn bezier_patches(patches: &[BezierPatch], points: &[Point], split: [usize; 2]) -> Result<RootedSystem> {
    let (system, roots) = joined(patches, points, split)?;
    let corners: FxHashSet<u32> = roots.seams.iter().map(|seam| seam.vertex).collect();
    let regularity = if corners.len() < roots.seams.len() { Regularity::Joined } else { Regularity::POLYNOMIAL };
    Ok(RootedSystem::new(system.with_rules([regularity]), roots))
}

fn joined(patches: &[BezierPatch], points: &[Point], split: [usize; 2]) -> Result<(System, Roots)> {
    ensure!(!patches.is_empty(), ["nets"], "it has no patches");
    let (mut degrees, mut kinds, mut roots) = (Vec::new(), Vec::new(), Roots::default());
    let mut edges = FxHashMap::default();
    for (number, patch) in (1..).zip(patches) {
        patch.degree.iter().try_for_each(|&degree| limits::DEGREE.check(degree))?;
        let [columns, rows] = patch.size();
        ensure!(
            patch.net.len() == columns * rows,
            ["nets"],
            "patch {number} needs {} points, not {}",
            columns * rows,
            patch.net.len()
        );
        for &index in &patch.net {
            ensure!(
                (index as usize) < points.len(),
                ["nets"],
                "patch {number} names point {index}, but there are {}, counted from 0",
                points.len()
            );
        }
        let kind = KindId::new(degrees.iter().position(|&degree| degree == patch.degree).unwrap_or(kinds.len()));
        if kind.index() == kinds.len() {
            let (mut new, _) = product([Rule::Bezier; 2], patch.size(), split)?;
            new.maps.iter_mut().for_each(|map| map.to = kind);
            degrees.push(patch.degree);
            kinds.push(new);
        }
        roots.push(kind, patch.net.iter().copied());
        for side in patch.sides() {
            let (vertex, backwards) = (side[0], side.iter().rev().copied().collect::<Vec<_>>());
            let (next, reversed) = (edges.len() as u32, backwards < side);
            // At the pole of a rational patch the points coincide but differ in weight, so they cannot be shared.
            let side = if backwards[0] == vertex
                && side.iter().all(|&point| points[point as usize] == points[vertex as usize])
            {
                Side::Collapsed
            } else {
                Side::Edge { id: *edges.entry(side.min(backwards)).or_insert(next), reversed }
            };
            roots.seams.push(Seam { vertex, side });
        }
    }
    Ok((System::new(Domain::grid(split), kinds, Scaling::Grid(split))?, roots))
}

/// The edges of a grid stored row by row.
pub fn grid_wires([columns, rows]: [usize; 2]) -> Vec<[u32; 2]> {
    let (columns, count) = (columns as u32, (columns * rows) as u32);
    let along = (1..count).filter(|i| i % columns > 0).map(|i| [i - 1, i]);
    along.chain((columns..count).map(|i| [i - columns, i])).collect()
}

//! Regular patches from a mask: p'[a] = Σ mask[a − M·b]·p[b] on the integer lattice.
//!
//! Child `i` reads fine index R·a + d. The net is the smallest set of indices that holds the patch's
//! corners and every parent of every child's index.

use super::RootedSystem;
use super::loop_rules::Loop;
use super::mesh_scheme::MeshScheme;
use super::sqrt3::Sqrt3;
use crate::attractor::ifs::{
    AdjacentSpans, Domain, Kind, Overlap, Piece, Regularity, Scaling, System, TileShape, Uv, Weights,
};
use crate::base::{Result, bail, ensure, fraction, limits};
use nalgebra::{Matrix2, Vector2};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

type Index = Vector2<i32>;

/// The six neighbours in the 60° basis, counter-clockwise.
const RING: [[i32; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];

/// The region that a patch covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outline {
    Triangle,
    Rhombus,
    Hexagon,
    /// The tile of one √3 step.
    Fudgeflake,
    /// A cell of the 90° lattice.
    Square,
}

pub struct Mask {
    weights: BTreeMap<[i32; 2], f64>,
    dilation: Matrix2<i32>,
    /// The Hölder exponent, if it is known. That of a typed mask has to be worked out.
    holder_exponent: Option<f64>,
}

impl Mask {
    /// A mask with the lattice's symmetry, given by squared distance from the origin.
    fn round(dilation: Matrix2<i32>, by_distance: &[(i32, f64)], scheme: &dyn MeshScheme) -> Self {
        let weight =
            |[i, j]: [i32; 2]| Some(([i, j], by_distance.iter().find(|ring| ring.0 == i * i + i * j + j * j)?.1));
        Self {
            weights: (-3..=3).flat_map(|i| (-3..=3).map(move |j| [i, j])).filter_map(weight).collect(),
            dilation,
            holder_exponent: Some(scheme.properties().holder_exponent),
        }
    }

    /// Loop's rule on a regular mesh: the three-direction quartic box spline.
    pub fn box_spline() -> Self {
        Self::round(Matrix2::identity() * 2, &[(0, 10. / 16.), (1, 6. / 16.), (3, 2. / 16.), (4, 1. / 16.)], &Loop)
    }

    /// One step of Kobbelt's rule, which rotates the lattice by 30°.
    pub fn sqrt3() -> Self {
        Self::round(Matrix2::new(1, -1, 1, 2), &[(0, 2. / 3.), (1, 1. / 3.), (3, 1. / 18.)], &Sqrt3)
    }

    /// Two steps of Kobbelt's rule. They rotate the lattice by 60°, which its symmetry hides.
    pub fn sqrt3_twice() -> Self {
        let once = Self::sqrt3();
        let mut weights = BTreeMap::new();
        for (first, a) in &once.weights {
            for (second, b) in &once.weights {
                *weights.entry((once.dilation * Index::from(*first) + Index::from(*second)).into()).or_default() +=
                    a * b;
            }
        }
        Self { weights, dilation: Matrix2::identity() * 3, ..once }
    }

    /// Reads a mask from the rows of a table whose middle entry is the origin. The second index grows from row to row.
    pub fn from_rows(rows: &[Vec<f64>], arity: usize) -> Result<Self> {
        let width = rows.first().map_or(0, Vec::len);
        ensure!(
            width > 0 && rows.iter().all(|row| row.len() == width),
            ["mask"],
            "the mask's rows must be equally long, and not empty"
        );
        ensure!((2..=8).contains(&arity), ["arity"], "the arity must be 2 to 8, not {arity}");
        limits::NET.check(width * rows.len())?;
        let middle = [(width as i32 - 1) / 2, (rows.len() as i32 - 1) / 2];
        let entries =
            (0..).zip(rows).flat_map(|(j, row)| (0..).zip(row).map(move |(i, &w)| ([i - middle[0], j - middle[1]], w)));
        let mask = Self {
            weights: entries.filter(|entry| entry.1 != 0.0).collect(),
            dilation: Matrix2::identity() * arity as i32,
            holder_exponent: None,
        };
        for (i, j) in (0..arity as i32).flat_map(|i| (0..arity as i32).map(move |j| (i, j))) {
            let terms = || mask.parents(Index::new(i, j)).map(|parent| parent.1);
            let sum: f64 = terms().sum();
            ensure!(
                (sum - 1.0).abs() < 1e-9,
                ["mask"],
                "the mask's entries at ({i}, {j}) and every {arity} steps from it sum to {}, not 1{}",
                fraction::shown(sum),
                fraction::hint(sum, terms())
            );
        }
        Ok(mask)
    }

    /// The coarse indices that a fine one reads, with their weights.
    fn parents(&self, fine: Index) -> impl Iterator<Item = (Index, f64)> + '_ {
        let m = self.dilation;
        let (adjugate, determinant) = (Matrix2::new(m.m22, -m.m12, -m.m21, m.m11), m.m11 * m.m22 - m.m12 * m.m21);
        self.weights.iter().filter_map(move |(offset, &weight)| {
            let scaled = adjugate * (fine - Index::from(*offset));
            scaled.iter().all(|x| x % determinant == 0).then(|| (scaled / determinant, weight))
        })
    }

    fn domain(&self, outline: Outline) -> Result<Domain> {
        let arity = self.dilation.m11 as usize;
        let shrink = self.dilation.cast::<f64>().try_inverse().unwrap_or_default();
        let shifted = |tile, steps: &[Index], overlap| {
            let pieces = steps.iter().map(|step| Piece { linear: shrink, shift: shrink * step.cast() }).collect();
            Domain { tile_shape: tile, pieces, skewed: true, overlap }
        };
        let hexagon = |steps: Vec<Index>, yields_to| {
            shifted(TileShape::Hexagon, &steps.clone(), Some(Overlap { scale: arity as i32, steps, yields_to }))
        };
        let ring = |i: usize| Index::from(RING[i % 6]);
        Ok(match (outline, arity) {
            (Outline::Fudgeflake, 1) => shifted(TileShape::Flake, &[Index::zeros(), ring(0), ring(1)], None),
            (Outline::Fudgeflake, _) => bail!(["outline"], "only the √3 rule has a fudgeflake patch"),
            (Outline::Triangle, _) => {
                let mirrored = |(at, w): (&[i32; 2], &f64)| {
                    self.weights.get(&at.map(|x| -x)).is_some_and(|v| (v - w).abs() < 1e-12)
                };
                ensure!(
                    self.weights.iter().all(mirrored),
                    ["mask"],
                    "a triangle needs a mask that a half turn leaves unchanged"
                );
                Domain::triangle(arity)
            }
            (Outline::Square | Outline::Rhombus, _) => {
                Domain { skewed: outline == Outline::Rhombus, ..Domain::grid([arity; 2]) }
            }
            // Each child overlaps its two neighbours and yields to one, so all six show equally.
            (Outline::Hexagon, 2) => hexagon((0..6).map(ring).collect(), (0..6).map(|i| vec![(i + 5) % 6]).collect()),
            (Outline::Hexagon, 3) => {
                let outer = (0..6).map(|i| ring(i) + ring(i + 1)).chain((0..6).map(|i| ring(i) * 2));
                hexagon(
                    [Index::zeros()].into_iter().chain(outer).collect(),
                    (0..13).map(|i| (0..i).collect()).collect(),
                )
            }
            (Outline::Hexagon, _) => bail!(["arity"], "a hexagon needs an arity of 2 or 3"),
        })
    }

    /// The coarse indices that a point of a child's net reads.
    fn read_by(&self, piece: &Piece, at: &Index) -> impl Iterator<Item = (Index, f64)> + use<'_> {
        self.parents((self.dilation.cast() * piece.at(&at.cast())).map(|x| x.round() as i32))
    }

    /// The least net that holds a patch's corners and all that its children read, row by row.
    fn net(&self, domain: &Domain) -> Result<Vec<Index>> {
        let on_lattice = domain.tile_shape.corners().iter().filter(|corner| corner.iter().all(|x| x.fract() == 0.0));
        let mut waiting: Vec<Index> = on_lattice.map(|corner| corner.map(|x| x as i32)).collect();
        let mut found = BTreeSet::new();
        while let Some(at) = waiting.pop() {
            if found.insert((at.y, at.x)) {
                limits::NET.check(found.len())?;
                waiting.extend(domain.pieces.iter().flat_map(|piece| self.read_by(piece, &at)).map(|parent| parent.0));
            }
        }
        Ok(found.iter().map(|&(y, x)| Index::new(x, y)).collect())
    }

    /// Builds the kind of a net. Each map declares that it shrinks its tile by `ratio`.
    fn kind(&self, domain: &Domain, net: &[Index], ratio: f64) -> Kind {
        let map = |piece: &Piece| {
            let mut weights = Weights::new(net.len());
            for at in net {
                let read = self.read_by(piece, at);
                weights.push_row(read.filter_map(|(parent, weight)| Some((number(net, parent)?, weight))));
            }
            (weights, ratio)
        };
        Kind::single(domain.pieces.iter().map(map))
    }

    fn ratio(&self) -> f64 {
        self.dilation.cast::<f64>().determinant().sqrt().recip()
    }

    fn regularity(&self) -> Result<Regularity> {
        if let Some(exponent) = self.holder_exponent {
            return Ok(Regularity::Known(exponent));
        }
        let cell = self.domain(Outline::Square)?;
        let own = self.net(&cell)?;
        let cells =
            [[0, 0], [1, 0], [0, 1], [1, 1]].map(|by| Vec::from_iter(own.iter().map(|at| at + Index::from(by))));
        let mut all = cells.concat();
        all.sort_by_key(|at| (at.y, at.x));
        all.dedup();
        let nets = cells.iter().map(|net| net.iter().filter_map(|&at| number(&all, at)).collect()).collect();
        let kind = self.kind(&cell, &all, self.ratio());
        Ok(Regularity::Like(Arc::new(AdjacentSpans { system: System::new(cell, vec![kind], Scaling::Unknown)?, nets })))
    }
}

fn number(net: &[Index], at: Index) -> Option<u32> {
    net.binary_search_by_key(&(at.y, at.x), |index| (index.y, index.x)).ok().map(|i| i as u32)
}

/// Returns the patch, and the position of each control point in the Euclidean plane, row by row.
pub fn patch(mask: &Mask, outline: Outline) -> Result<(RootedSystem, Vec<Uv>)> {
    let (domain, regularity) = (mask.domain(outline)?, mask.regularity()?);
    let (net, directions) = (&mask.net(&domain)?, &RING[..if domain.skewed { 3 } else { 2 }]);
    let wires = (0..)
        .zip(net)
        .flat_map(|(i, at)| directions.iter().filter_map(move |&d| Some([i, number(net, at + Index::from(d))?])));
    let ratio = regularity.ratio_of_tiles(mask.ratio());
    let kind = Kind { wires: wires.collect(), ..mask.kind(&domain, net, ratio) };
    let uvs = net.iter().map(|at| domain.unskew(&(at.cast() - domain.tile_shape.centre()))).collect();
    let scaling = Scaling::Tiling(vec![mask.ratio(); domain.pieces.len()]);
    Ok((RootedSystem::single(System::new(domain, vec![kind], scaling)?.with_rules([regularity])), uvs))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_exponent_of_sqrt3_lies_within_the_bounds_for_its_mask() {
        let typed = Mask { holder_exponent: None, ..Mask::sqrt3_twice() };
        let (rooted, uvs) = patch(&typed, Outline::Triangle).unwrap();
        let points = Vec::from_iter(uvs.iter().map(|uv| uv.push(0.0)));
        let found = rooted.shape(&points, &[]).smoothness().unwrap();
        assert!(found.lower > 2.0 && (found.upper - Sqrt3.properties().holder_exponent).abs() < 2e-4, "{found:?}");
    }
}

//! How far an attractor can stray from its net. Culling rests on this bound.

use crate::attractor::ifs::{Homogeneous, KindId, Regularity, Row, System, TileShape, Uv, Weights, uv_key};
use crate::base::{Bounds, Point};
use nalgebra::DMatrix;
use rustc_hash::FxHashSet;
use std::collections::BinaryHeap;

/// The number of multiplications that are spent on tightening the bound.
const EFFORT: usize = 6_000_000;

/// Between its samples, a smooth tile goes no more than this many times as far as at them.
pub const SAMPLED_MARGIN: f64 = 1.25;

/// A word's matrix, ordered by the bound it gives.
pub(in crate::attractor::ifs) struct Ranked<T> {
    pub rank: f64,
    pub item: T,
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}
impl<T> Eq for Ranked<T> {}
impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

/// A word with no bound yet is ranked by this plus its growth, so that the worst word is refined first.
const UNBOUNDED: f64 = 1e12;

/// A word moves the net's mean by at most `shift` radii and scales its radius by at most `growth`.
/// A ball of `shift / (1 − growth)` radii is then mapped into itself.
fn invariant_radius(product: &DMatrix<f64>) -> f64 {
    let mean = product.row_mean();
    let growth = product.row_iter().map(|row| (row - &mean).abs().sum()).fold(0.0, f64::max);
    let shift = mean.abs().sum().min(mean.add_scalar(-1.0 / mean.len() as f64).abs().sum());
    if growth < 1.0 { (shift / (1.0 - growth)).min(UNBOUNDED) } else { UNBOUNDED + growth }
}

impl System {
    /// The attractor lies within this many net radii of the net's mean. It is 1 without negative
    /// weights, and infinite where no bound was found.
    pub fn reach(&self) -> f64 {
        *self.reach.get_or_init(|| {
            if !self.kinds.iter().flat_map(|kind| &kind.maps).any(|map| map.weights.has_negative()) {
                return 1.0;
            }
            if self.is_subdivision_surface() {
                return self.sampled_reach();
            }
            // The words in the heap always cover every address, so the worst of them is a bound.
            let identity = |kind: KindId| DMatrix::identity(self.kinds[kind].size, self.kinds[kind].size);
            let mut words: BinaryHeap<_> =
                self.kind_ids().map(|kind| Ranked { rank: f64::MAX, item: (kind, identity(kind)) }).collect();
            let (mut best, mut spent, mut refined) = (f64::INFINITY, 0, 0);
            while let Some(Ranked { rank, item: (kind, product) }) = words.pop() {
                if rank < UNBOUNDED {
                    best = best.min(rank);
                }
                // A large net needs a few levels before its words shrink at all, whatever they cost.
                let patience = if best.is_finite() { 1 } else { 40 };
                if spent > EFFORT * patience || refined > 400 * patience.min(5) {
                    break;
                }
                refined += 1;
                for map in &self.kinds[kind].maps {
                    let product = map.weights.times(&product);
                    spent += 8 * product.len() + 200;
                    words.push(Ranked { rank: invariant_radius(&product), item: (map.to, product) });
                }
            }
            best
        })
    }

    /// Whether the system is a surface under a rule that is known to be smooth, and is no single polynomial.
    fn is_subdivision_surface(&self) -> bool {
        matches!(self.rules[..], [Regularity::Known(exponent), ..] if exponent.is_finite())
            && self.domain.tile_shape.is_surface()
    }

    /// Returns the stencils of a fine grid on a tile whose net bounds it poorly, having negative weights or two rings.
    /// Along any axis, the tile is within [`SAMPLED_MARGIN`] times the extent of those points.
    pub fn bounding_samples(&self, kind: KindId) -> Option<&Weights> {
        const TWO_RINGS: usize = 20;
        /// Where a tile shrinks more slowly than this, as at a spike, too much happens between the samples.
        const SLOWEST: f64 = 0.66;
        let has_two_rings = self.domain.tile_shape == TileShape::Triangle && self.kinds[kind].size > TWO_RINGS;
        if !(self.is_subdivision_surface()
            && self.slowest_ratio(kind) < SLOWEST
            && (has_two_rings || self.reach() > 1.0))
        {
            return None;
        }
        let steps = if self.map_count() <= 4 { 3 } else { 2 };
        let rows = || Weights::from_rows(self.kinds[kind].size, self.grid(kind, steps).iter().map(|own| &own.1));
        Some(self.lazy(kind).samples.get_or_init(rows))
    }

    /// Returns the uv and the stencil of each distinct corner of the tiles that are `steps` down.
    fn grid(&self, kind: KindId, steps: u32) -> Vec<(Uv, Row)> {
        if steps == 0 {
            let corners = self.domain.tile_shape.corners().iter().enumerate();
            return corners.map(|(corner, &uv)| (uv, self.corner(kind, corner).clone())).collect();
        }
        let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
        for (map, piece) in self.kinds[kind].maps.iter().zip(&self.domain.pieces) {
            let within = self.grid(map.to, steps - 1).into_iter().map(|(uv, row)| (piece.at(&uv), row));
            let new = within.filter(|(uv, _)| seen.insert(uv_key(uv)));
            all.extend(new.map(|(uv, row)| (uv, map.weights.pull(&row))));
        }
        all
    }

    /// Estimates the reach, since a mesh has too many kinds for a search among its words. A point is within as many net
    /// radii as its absolute weights add up to, and under a smooth rule that sum varies little between the corners.
    fn sampled_reach(&self) -> f64 {
        let rows = self.kind_ids().flat_map(|kind| self.grid(kind, 1));
        let sums = rows.map(|(_, row)| row.iter().map(|weight| weight.abs()).sum());
        SAMPLED_MARGIN * sums.fold(1.0, f64::max)
    }

    /// Returns the stencils of the corners of a tight box around the attractor, in the affine frame that its net is.
    /// Returns `None` if the net is no affine frame, or if its own hull holds the attractor.
    pub fn box_corners(&self) -> Option<&Weights> {
        const MOST_TILES: usize = 1000;
        const ROUNDS: usize = 40;
        let found = || {
            let [kind] = &self.kinds[..] else { return None };
            if !((2..=4).contains(&kind.size) && self.reach() > 1.0 && self.reach().is_finite()) {
                return None;
            }
            let axes = kind.size - 1;
            let unit = |point: usize| Point::from_fn(|axis, _| f64::from(axis + 1 == point)).push(1.0);
            let mut nets = vec![Vec::from_iter((0..kind.size).map(unit))];
            for _ in 0..(MOST_TILES.ilog(kind.maps.len().max(2))).max(1) {
                nets = nets.iter().flat_map(|net| kind.maps.iter().map(|map| map.weights.apply(net))).collect();
            }
            let corners = |Bounds { min, max }: Bounds| {
                let row = |corner: usize| {
                    let along = Vec::from_iter((0..axes).map(|axis| [min, max][corner >> axis & 1][axis]));
                    [vec![1.0 - along.iter().sum::<f64>()], along].concat()
                };
                Weights::from_rows(kind.size, (0..1 << axes).map(row))
            };
            // The attractor is in the images of any box that it is in.
            let tightened = |old: Bounds, _| {
                let rows = corners(old);
                let images: Vec<Point> =
                    nets.iter().flat_map(|net| rows.apply(net)).map(|at: Homogeneous| at.xyz()).collect();
                let new = Bounds::of(&images);
                Bounds { min: old.min.sup(&new.min), max: old.max.inf(&new.max) }
            };
            Some(corners((0..ROUNDS).fold(Bounds::of([&Point::zeros()]).grown(self.reach() + 1.0), tightened)))
        };
        self.box_corners.get_or_init(found).as_ref()
    }
}

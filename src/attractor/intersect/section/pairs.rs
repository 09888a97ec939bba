//! Descends the tiles of two smooth shapes until they are pairs of facets.

use super::facet::Facet;
use super::parametrisation::Parametrisation;
use super::probe::FacetProbe;
use super::samples::SampledTile;
use super::tolerance::{Tolerance, WorkBudget};
use crate::attractor::ifs::{Ball, DEEPEST, RootId, Walk};
use crate::attractor::intersect::oriented_box::OrientedBox;
use crate::attractor::intersect::tile::{BoundedTile, bounds_of};
use crate::base::Point;
use std::borrow::Borrow;
use std::sync::{Arc, OnceLock};

/// A tile with what has been found out about it, since many tiles of the other shape ask.
pub struct SmoothTile {
    tile: BoundedTile,
    sampled: OnceLock<SampledTile>,
    children: OnceLock<Vec<Arc<Self>>>,
}

impl From<BoundedTile> for SmoothTile {
    fn from(tile: BoundedTile) -> Self {
        Self { tile, sampled: OnceLock::new(), children: OnceLock::new() }
    }
}

impl Borrow<BoundedTile> for SmoothTile {
    fn borrow(&self) -> &BoundedTile {
        &self.tile
    }
}

/// A tile of each shape.
pub type TilePair = [Arc<SmoothTile>; 2];

/// What one step makes of a pair of tiles.
pub enum PairStep {
    Split(Vec<TilePair>),
    /// The first is a curve if either is, and otherwise the smaller.
    Facets([Arc<Facet>; 2]),
    /// A tile that never got flat has shrunk to a point, which is on both shapes.
    Speck(Point),
    /// A tile hardly shrinks.
    TooDeep,
}

pub struct PairDescent<'a> {
    pub walks: [Walk<'a>; 2],
    parametrisations: [Arc<Parametrisation>; 2],
    tolerance: Tolerance,
}

impl<'a> PairDescent<'a> {
    pub fn new(walks: [Walk<'a>; 2], tolerance: Tolerance) -> Self {
        Self {
            parametrisations: walks.map(|walk| Arc::new(Parametrisation::new(&walk.shape.system))),
            walks,
            tolerance,
        }
    }

    /// The steps of a tile below its root or the finest level of detail, or `None` if it is above that.
    pub fn depth(&self, pair: &TilePair, side: usize) -> Option<u32> {
        pair[side].tile.seed.node().steps.checked_sub(self.walks[side].shape.detailed_steps())
    }

    /// Returns a key that is the same for the same two tiles, if tiles can be reached in several ways.
    pub fn key(&self, pair: &TilePair) -> Option<[(RootId, u32, [u64; 2]); 2]> {
        let of_side = |side: usize| {
            let (node, shape) = (pair[side].tile.seed.node(), self.walks[side].shape);
            let shift = shape.system.domain.piece(shape.roots.below(node.root, node.address)).shift;
            (node.root, node.steps, [shift.x, shift.y].map(|along| (along + 4.0).to_bits()))
        };
        self.walks.iter().any(|walk| walk.shape.system.domain.overlap.is_some()).then(|| [of_side(0), of_side(1)])
    }

    fn sampled<'p>(&self, pair: &'p TilePair, side: usize) -> &'p SampledTile {
        let (SmoothTile { tile, sampled, .. }, depth) = (&*pair[side], self.depth(pair, side));
        sampled.get_or_init(|| SampledTile::new(&self.parametrisations[side], tile, depth, &self.tolerance))
    }

    fn split(&self, pair: &TilePair, side: usize, other: &OrientedBox) -> PairStep {
        let (walk, SmoothTile { tile, children, .. }) = (&self.walks[side], &*pair[side]);
        if tile.seed.node().steps >= DEEPEST {
            return PairStep::TooDeep;
        }
        let children = children.get_or_init(|| {
            let mut children = Vec::new();
            walk.each_child(&tile.seed, |node| {
                children.push(Arc::new(BoundedTile::new(walk, node, bounds_of(walk, node)).into()))
            });
            children
        });
        let with_child = |child: &Arc<SmoothTile>| {
            let mut pair = pair.clone();
            pair[side] = child.clone();
            pair
        };
        let near = children.iter().filter(|child| child.tile.bounds.may_meet(other, self.tolerance.on_shape()));
        PairStep::Split(near.map(with_child).collect())
    }

    pub fn step(&self, pair: &TilePair, budget: &WorkBudget) -> PairStep {
        budget.spend(1);
        let sampled = [0, 1].map(|side| self.sampled(pair, side));
        let (facets, bounds) = (sampled.map(|own| own.facet.as_ref()), sampled.map(|own| &own.bounds));
        if !bounds[0].may_meet(bounds[1], self.tolerance.on_shape()) {
            return PairStep::Split(Vec::new());
        }
        let (small, large) = if bounds[0].ball.radius <= bounds[1].ball.radius { (0, 1) } else { (1, 0) };
        let (speck, Ball { centre, radius }) = (self.tolerance.speck(), bounds[small].ball);
        if bounds[large].ball.radius <= speck {
            return PairStep::Speck(centre);
        }
        // A large facet may stay whole if it is thin, as a floor is.
        let is_thin = |facet: &&Arc<Facet>| facet.bounds.thickness(facet.is_surface()) <= radius.max(speck);
        let Some(of_large) = facets[large].filter(is_thin) else { return self.split(pair, large, bounds[small]) };
        if radius <= speck {
            let is_near = FacetProbe::of_whole(of_large, self.tolerance).is_near(&centre, speck);
            return if is_near { PairStep::Speck(centre) } else { PairStep::Split(Vec::new()) };
        }
        let Some(of_small) = facets[small] else { return self.split(pair, small, bounds[large]) };
        let mut facets = [of_small.clone(), of_large.clone()];
        facets.sort_by(|a, b| a.is_surface().cmp(&b.is_surface()).then(a.size().total_cmp(&b.size())));
        PairStep::Facets(facets)
    }
}

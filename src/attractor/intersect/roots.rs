//! Finds the roots of two attractors that may meet.

use super::tile::{BoundedTile, bounds_of};
use crate::attractor::ifs::{Ball, Flow, Measure, Node, RootId, Seed, Walk};
use crate::attractor::mesh::Bvh;
use crate::base::Bounds;
use rayon::prelude::*;
use std::borrow::Borrow;
use std::sync::{Arc, OnceLock};

/// The roots of the first attractor are shared among threads in runs of this many, and so many runs at once.
const RUN: usize = 256;
const RUNS: usize = 64;

/// A root of the second attractor. Its tile is made once another comes near it.
struct Partner<Tile> {
    root: RootId,
    ball: Ball,
    tile: OnceLock<Option<Arc<Tile>>>,
}

pub struct RootPairs<'a, Tile> {
    walks: [Walk<'a>; 2],
    /// Boxes that are no farther apart than this may meet.
    gap: f64,
    partners: Vec<Partner<Tile>>,
    tree: Bvh,
}

fn ball_of(tile: Measure) -> Ball {
    Ball { centre: tile.centre, radius: tile.usable_radius() }
}

fn around(ball: &Ball, gap: f64) -> Bounds {
    Bounds::of([&ball.centre]).grown(ball.radius + gap)
}

impl<'a, Tile: From<BoundedTile> + Borrow<BoundedTile> + Send + Sync> RootPairs<'a, Tile> {
    pub fn new(walks: [Walk<'a>; 2], gap: f64) -> Self {
        let mut partners = Vec::new();
        walks[1].each(|root| {
            partners.push(Partner { root: root.root, ball: ball_of(walks[1].measure(root)), tile: OnceLock::new() });
            Flow::Stop
        });
        Self { walks, gap, tree: Bvh::new(partners.len(), |root| around(&partners[root].ball, gap)), partners }
    }

    /// Yields each root of the first attractor that may meet any of the second's, with those, in order.
    pub fn all(&self) -> impl Iterator<Item = (Arc<Tile>, Vec<Arc<Tile>>)> {
        let count = self.walks[0].shape.roots.list.len();
        let of_run = move |run: usize| {
            let mut found = Vec::new();
            self.walks[0].each_of(run * RUN..((run + 1) * RUN).min(count), &mut |node| {
                found.extend(self.with_partners(node));
                Flow::Stop
            });
            found
        };
        let runs = count.div_ceil(RUN);
        let of_runs = move |first: usize| {
            (first..runs.min(first + RUNS)).into_par_iter().flat_map_iter(of_run).collect::<Vec<_>>()
        };
        (0..runs).step_by(RUNS).flat_map(of_runs)
    }

    fn with_partners(&self, node: &Node) -> Option<(Arc<Tile>, Vec<Arc<Tile>>)> {
        let ([own, other], mut near) = (&self.walks, Vec::new());
        let (ball, mut bounds) = (ball_of(own.measure(node)), None);
        self.tree.meeting(&around(&ball, self.gap), |partner| {
            let Partner { root, ball: theirs, tile } = &self.partners[partner];
            if (ball.centre - theirs.centre).norm() > ball.radius + theirs.radius + self.gap {
                return;
            }
            let bounded = |seed: Seed| BoundedTile::new(other, &seed.node(), bounds_of(other, &seed.node()));
            let Some(tile) = tile.get_or_init(|| Some(Arc::new(bounded(other.tile_at(*root, &[])?).into()))) else {
                return;
            };
            let theirs = &<Tile as Borrow<BoundedTile>>::borrow(tile).bounds;
            if theirs.distance_to(&ball.centre) <= ball.radius + self.gap
                && bounds.get_or_insert_with(|| bounds_of(own, node)).may_meet(theirs, self.gap)
            {
                near.push(tile.clone());
            }
        });
        let bounds = bounds.filter(|_| !near.is_empty())?;
        Some((Arc::new(BoundedTile::new(own, node, bounds).into()), near))
    }
}

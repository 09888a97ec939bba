//! Every tile of one depth, leaf by leaf.

use crate::attractor::ifs::{
    Content, Cut, Flow, KindId, LimitPoint, Node, RootId, StencilTable, TableCache, TableSpec, Walk,
};
use crate::base::Point;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most tiles in a leaf. A table this large wastes little on its boundary and still fits the cache.
const LEAF_TILES: usize = 1024;
/// The work is shared out in about this many parts for each thread.
const SHARES: f64 = 32.0;

/// The tiles after a number of subdivision steps.
#[derive(Clone, Copy)]
pub struct Level<'a> {
    pub walk: Walk<'a>,
    pub steps: u32,
    pub content: Content,
    pub normals: bool,
    /// Leaves begin only once their address has this many letters.
    pub known_letters: usize,
}

impl<'a> Level<'a> {
    /// Makes a level of the tiles' corners, without normals.
    pub fn tiles(walk: Walk<'a>, steps: u32) -> Self {
        Self { walk, steps, content: Content::Tiles, normals: false, known_letters: 0 }
    }

    /// Makes a level of one point per tile, without normals.
    pub fn points(walk: Walk<'a>, steps: u32) -> Self {
        Self { content: Content::Points, ..Self::tiles(walk, steps) }
    }

    /// Asks for normals too, if the shape is a surface.
    pub fn with_normals(self) -> Self {
        Self { normals: self.walk.shape.system.domain.tile_shape.is_surface(), ..self }
    }

    /// The deepest level that has at most `budget` tiles, in whole words.
    pub fn deepest_within(mut self, budget: f64) -> Self {
        let power = self.walk.subset.maps().power();
        self.steps = 0;
        while self.steps + power <= 20 && (Self { steps: self.steps + power, ..self }).tile_count() <= budget {
            self.steps += power;
        }
        self
    }

    pub fn tile_count(&self) -> f64 {
        let (roots, subset) = (&self.walk.shape.roots, self.walk.subset);
        let (cut, mut known) = (Cut::Steps(self.steps.saturating_sub(roots.level)), FxHashMap::default());
        let steps = RootId::all(roots.list.len()).filter_map(|root| self.walk.step_to(root));
        steps.map(|step| *known.entry(step.to).or_insert_with(|| subset.count(KindId::FIRST, step.to, cut))).sum()
    }

    fn spec(&self, node: &Node) -> TableSpec {
        let cut = Cut::Steps(self.steps.saturating_sub(node.steps));
        TableSpec { kind: node.kind, state: node.state, cut, content: self.content, normals: self.normals }
    }

    pub fn tables(&self) -> TableCache<'a> {
        TableCache::new(self.walk.shape, self.walk.subset, LEAF_TILES)
    }

    /// Returns the stencil table of a leaf, or `None` if the tile is above the leaves.
    pub fn table_of_leaf<'t>(&self, node: &Node, tables: &'t mut TableCache) -> Option<&'t Arc<StencilTable>> {
        let lacks_letters = node.address.len() < self.known_letters && node.steps < self.steps;
        if lacks_letters { None } else { tables.get(node.steps, self.spec(node)) }
    }

    /// Visits the leaves in order until `visit` fails.
    pub fn try_each_leaf<E>(&self, mut visit: impl FnMut(&Node, &Arc<StencilTable>) -> Result<(), E>) -> Result<(), E> {
        let (mut tables, mut outcome) = (self.tables(), Ok(()));
        self.walk.each(|node| {
            if outcome.is_ok() {
                let Some(table) = self.table_of_leaf(node, &mut tables) else { return Flow::Descend };
                outcome = visit(node, table);
            }
            Flow::Stop
        });
        outcome
    }

    /// Visits all leaves in order.
    pub fn each_leaf(&self, mut visit: impl FnMut(&Node, &Arc<StencilTable>)) {
        let Ok(()) = self.try_each_leaf(|node, table| {
            visit(node, table);
            Ok::<(), std::convert::Infallible>(())
        });
    }

    /// Returns all vertices in full precision. Those on the boundary between two leaves come twice.
    pub fn exact(&self) -> Vec<LimitPoint> {
        let (mut all, mut leaf) = (Vec::new(), Vec::new());
        self.each_leaf(|node, table| {
            self.walk.exact(node, table, &mut leaf);
            all.extend_from_slice(&leaf);
        });
        all
    }

    /// The vertices of about `count` roots, evenly chosen, with no steps taken below them.
    pub fn exact_at_some_roots(&self, count: usize) -> Vec<LimitPoint> {
        let (roots, mut all, mut leaf) = (self.walk.shape.roots.list.len(), Vec::new(), Vec::new());
        // An odd stride does not fall into step with the children of a face.
        for root in (0..roots).step_by((roots / count) | 1) {
            self.walk.each_of(root..root + 1, &mut |node| {
                let table = self.walk.subset.table(TableSpec { cut: Cut::Steps(0), ..self.spec(node) });
                self.walk.exact(node, &table, &mut leaf);
                all.extend_from_slice(&leaf);
                Flow::Stop
            });
        }
        all
    }

    /// Visits the leaves on all threads, in the way that a picture does. Each thread has its own visitor.
    pub fn leaves_in_parallel<V: FnMut(&Node, &StencilTable)>(&self, visitor: impl Fn() -> V + Sync) {
        let shared = self.deepest_within(SHARES * rayon::current_num_threads() as f64).steps;
        self.walk.in_parallel(None, &Point::zeros(), || {
            let (mut tables, mut visit) = (self.tables(), visitor());
            move |node: &Node| match tables.get(node.steps, self.spec(node)) {
                Some(table) => {
                    visit(node, table);
                    Flow::Stop
                }
                None if node.steps < shared => Flow::Share,
                None => Flow::Descend,
            }
        });
    }
}

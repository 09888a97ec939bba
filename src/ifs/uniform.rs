//! Every tile of one depth, leaf by leaf.

use super::{Content, Coordinates, Cut, Flow, Leaf, LimitPoint, Node, Recipe, Seed, Table, Tables, Walk};
use super::{KindId, RootId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// Tiles per leaf. A table this large wastes little on its border and still fits the cache.
const LEAF_TILES: usize = 1024;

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

/// A share of the work for one thread.
enum Task {
    Roots(Range<usize>),
    Below(Seed),
}

impl<'a> Level<'a> {
    /// The tiles' corners, without normals.
    pub fn tiles(walk: Walk<'a>, steps: u32) -> Self {
        Self { walk, steps, content: Content::Tiles, normals: false, known_letters: 0 }
    }

    /// One point per tile, without normals.
    pub fn points(walk: Walk<'a>, steps: u32) -> Self {
        Self { content: Content::Points, ..Self::tiles(walk, steps) }
    }

    /// The same with normals, if the shape is a surface.
    pub fn with_normals(self) -> Self {
        Self { normals: self.walk.shape.system.domain.tile.is_surface(), ..self }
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

    fn recipe(&self, node: &Node) -> Recipe {
        let cut = Cut::Steps(self.steps.saturating_sub(node.steps));
        Recipe { kind: node.kind, state: node.state, cut, content: self.content, normals: self.normals }
    }

    /// Visits the leaves in order until `visit` fails.
    pub fn try_each_leaf<E>(&self, mut visit: impl FnMut(&Node, &Arc<Table>) -> Result<(), E>) -> Result<(), E> {
        let mut tables = Tables::new(self.walk.subset, LEAF_TILES);
        let mut outcome = Ok(());
        self.walk.each(|node| {
            if outcome.is_ok() {
                if node.address.len() < self.known_letters && node.steps < self.steps {
                    return Flow::Descend;
                }
                let Some(table) = tables.get(self.recipe(node)) else { return Flow::Descend };
                outcome = visit(node, table);
            }
            Flow::Stop
        });
        outcome
    }

    /// All vertices in full precision. Those on the border of two leaves come twice.
    pub fn exact(&self) -> Vec<LimitPoint> {
        let (mut all, mut leaf) = (Vec::new(), Vec::new());
        let Ok(()) = self.try_each_leaf(|node, table| {
            table.exact(node.net, &mut leaf);
            all.extend_from_slice(&leaf);
            Ok::<(), std::convert::Infallible>(())
        });
        all
    }

    /// The vertices of about `count` roots, evenly chosen, with no steps taken below them.
    pub fn exact_at_some_roots(&self, count: usize) -> Vec<LimitPoint> {
        let (roots, mut all, mut leaf) = (self.walk.shape.roots.list.len(), Vec::new(), Vec::new());
        // An odd stride does not fall into step with the children of a face.
        for root in (0..roots).step_by((roots / count) | 1) {
            self.walk.each_of(root..root + 1, &mut |node| {
                self.walk.subset.table(Recipe { cut: Cut::Steps(0), ..self.recipe(node) }).exact(node.net, &mut leaf);
                all.extend_from_slice(&leaf);
                Flow::Stop
            });
        }
        all
    }

    /// Fills `buffers` with all vertices in `f32`, on all threads. Buffers from an earlier call are reused.
    pub fn fill(&self, buffers: &mut Vec<Coordinates>) {
        let tasks = self.tasks();
        // Room for every tile and the leaves' borders, so that a buffer seldom has to move.
        let room = (self.tile_count() / tasks.len().max(1) as f64 * 1.2) as usize;
        buffers.resize_with(tasks.len(), || Coordinates::with_capacity(room));
        let start = || (Tables::new(self.walk.subset, LEAF_TILES), Leaf::default());
        tasks.par_iter().zip(buffers).for_each_init(start, |(tables, leaf), (task, out)| {
            out.set_len(0);
            let mut visit = |node: &Node| {
                let Some(table) = tables.get(self.recipe(node)) else { return Flow::Descend };
                leaf.append_positions(table, node.net, self.walk.shape.rational, out);
                Flow::Stop
            };
            match task {
                Task::Roots(roots) => self.walk.each_of(roots.clone(), &mut visit),
                Task::Below(seed) => self.walk.each_from(seed, &mut visit),
            }
        });
    }

    fn tasks(&self) -> Vec<Task> {
        let roots = self.walk.shape.roots.list.len();
        let wanted = if rayon::current_num_threads() == 1 { 1 } else { 8 * rayon::current_num_threads() };
        if roots >= wanted {
            return (0..wanted).map(|i| Task::Roots(i * roots / wanted..(i + 1) * roots / wanted)).collect();
        }
        let split = self.deepest_within(4.0 * wanted as f64).steps.min(self.steps);
        let mut tasks = Vec::new();
        self.walk.each(|node| {
            if node.steps < split {
                return Flow::Descend;
            }
            tasks.push(Task::Below(node.to_seed()));
            Flow::Stop
        });
        tasks
    }
}

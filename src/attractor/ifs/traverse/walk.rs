//! Walks the tree of tiles, carrying each tile's net.

use crate::attractor::ifs::subset::automaton::Step;
use crate::attractor::ifs::subset::language::Zone;
use crate::attractor::ifs::system::roots::Root;
use crate::attractor::ifs::{
    Ball, CameraRelativeFrame, Cluster, DetailLevels, Homogeneous, KindId, Letter, Node, RootId, Seed, Shape, Subset,
    combine, project,
};
use crate::base::Point;
use rayon::prelude::*;
use std::ops::Range;

/// No walk goes deeper, whatever its visitor says. It keeps the recursion within a thread's stack.
pub const DEEPEST: u32 = 1500;

/// The roots are shared among threads in about this many runs.
const RUNS: usize = 256;

/// A visitor's answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Stop,
    Descend,
    /// Descend, and let other threads take the children: there is much work below.
    Share,
}

/// One thread's part in a parallel walk.
pub trait Visitor {
    fn visit(&mut self, node: &Node) -> Flow;

    /// Adds those roots of a cluster that are to be visited. `ball` is in the walk's frame, and holds all their tiles.
    fn sift(&mut self, cluster: Cluster, _ball: &Ball, roots: &mut Vec<RootId>) {
        roots.extend(cluster.roots);
    }
}

impl<F: FnMut(&Node) -> Flow> Visitor for F {
    fn visit(&mut self, node: &Node) -> Flow {
        self(node)
    }
}

#[derive(Clone, Copy)]
pub struct Walk<'a> {
    pub shape: &'a Shape,
    pub subset: &'a Subset,
    pub frame: CameraRelativeFrame,
}

/// Some roots, with their nets end to end in the walk's frame.
#[derive(Default)]
struct RootNets {
    roots: Vec<Root>,
    indices: Vec<u32>,
    points: Vec<Homogeneous>,
}

impl RootNets {
    /// In a large mesh each of the three steps misses the cache. Taken for all roots at once, the misses overlap.
    fn gather(&mut self, shape: &Shape, roots: &[RootId], frame: CameraRelativeFrame) {
        self.roots.clear();
        self.roots.extend(roots.iter().map(|&root| shape.roots.list[root]));
        self.indices.clear();
        self.roots.iter().for_each(|root| self.indices.extend_from_slice(shape.net_indices(root)));
        self.points.clear();
        self.points.extend(self.indices.iter().map(|&index| frame.net_point(&shape.points[index as usize])));
    }
}

/// Scratch space of one thread.
#[derive(Default)]
struct WalkScratch {
    roots: RootNets,
    nets: Vec<Vec<Homogeneous>>,
    address: Vec<Letter>,
    /// The children that are handed to other threads. It is `None` on a sequential walk.
    shared: Option<Vec<Seed>>,
}

impl<'a> Walk<'a> {
    pub fn new(shape: &'a Shape, subset: &'a Subset) -> Self {
        Self { shape, subset, frame: CameraRelativeFrame::WORLD }
    }

    /// Returns the automaton's step into a root, or `None` if nothing is left of the root.
    #[inline]
    pub fn step_to(&self, root: RootId) -> Option<Step> {
        let start = self.subset.automaton.start(self.shape.zone(root))?;
        match self.shape.roots.list[root].letter {
            Some(letter) => self.subset.automaton.steps(start)[letter],
            None => Some(Step { to: start, scale: 1.0 }),
        }
    }

    /// Returns the summary of a root's pattern.
    pub fn zone(&self, root: RootId) -> &'a Zone {
        self.subset.language.zone(self.shape.zone(root))
    }

    pub fn is_empty(&self) -> bool {
        RootId::all(self.shape.roots.list.len()).all(|root| self.step_to(root).is_none())
    }

    /// Visits tiles depth first, in the order of their addresses.
    pub fn each(&self, mut visit: impl FnMut(&Node) -> Flow) {
        self.each_of(0..self.shape.roots.list.len(), &mut visit);
    }

    pub fn each_of(&self, roots: Range<usize>, visit: &mut impl FnMut(&Node) -> Flow) {
        let scratch = &mut WalkScratch::default();
        roots.for_each(|root| self.visit_roots(&[RootId::new(root)], scratch, visit));
    }

    pub fn each_among(&self, roots: &[RootId], visit: &mut impl FnMut(&Node) -> Flow) {
        self.visit_roots(roots, &mut WalkScratch::default(), visit);
    }

    pub fn each_from(&self, seed: &Seed, visit: &mut impl FnMut(&Node) -> Flow) {
        self.visit_seed(seed, &mut WalkScratch::default(), visit);
    }

    /// Returns the tile at an address, or `None` if the subset has none there.
    pub fn tile_at(&self, root: RootId, address: &[Letter]) -> Option<Seed> {
        let mut tile = None;
        self.visit_roots(&[root], &mut WalkScratch::default(), &mut |node: &Node| {
            tile = Some(node.to_seed());
            Flow::Stop
        });
        self.shape.roots.below(root, address).iter().try_fold(tile?, |tile, &letter| self.child(&tile.node(), letter))
    }

    /// Returns one child of a tile, or `None` if the subset does not keep it.
    pub fn child(&self, node: &Node, letter: Letter) -> Option<Seed> {
        let (step, mut net) = (self.subset.automaton.steps(node.state)[letter]?, Vec::new());
        let (kind, address) = (self.child_net(node, letter, step.scale, &mut net), [node.address, &[letter]].concat());
        Some(Node { kind, state: step.to, steps: node.steps + 1, address: &address, net: &net, ..*node }.to_seed())
    }

    pub fn each_child(&self, seed: &Seed, mut visit: impl FnMut(&Node)) {
        self.each_from(seed, &mut |node| {
            if node.steps == seed.steps {
                return Flow::Descend;
            }
            visit(node);
            Flow::Stop
        });
    }

    /// Visits the same tiles as [`each`](Self::each), or those from some seeds down, on all threads.
    /// Those that lie far along `towards` tend to come first, so that they can hide the rest.
    pub fn in_parallel<V: Visitor>(&self, seeds: Option<Vec<Seed>>, towards: &Point, visitor: impl Fn() -> V + Sync) {
        let start = || (visitor(), WalkScratch { shared: Some(Vec::new()), ..WalkScratch::default() });
        let handed_on = |scratch: &mut WalkScratch| scratch.shared.replace(Vec::new()).unwrap_or_default();
        let mut wave = seeds.unwrap_or_else(|| {
            let clusters = self.shape.clusters().in_slabs(towards);
            let runs = clusters.chunks((clusters.len() / RUNS).max(1)).par_bridge();
            let visited = runs.map_init(start, |(visitor, scratch), run| {
                let mut roots = Vec::new();
                for &cluster in run {
                    roots.clear();
                    visitor.sift(cluster, &self.bound(cluster.ball), &mut roots);
                    self.visit_roots(&roots, scratch, visitor);
                }
                handed_on(scratch)
            });
            visited.flatten_iter().collect()
        });
        while !wave.is_empty() {
            let height = |seed: &Seed| project(&seed.net[0]).dot(towards);
            wave.sort_by(|a, b| height(b).total_cmp(&height(a)));
            let visited = wave.iter().par_bridge().map_init(start, |(visitor, scratch), seed| {
                self.visit_seed(seed, scratch, visitor);
                handed_on(scratch)
            });
            wave = visited.flatten_iter().collect();
        }
    }

    /// Returns a ball in the walk's frame that holds some roots' tiles, given one that holds the balls of their nets.
    fn bound(&self, nets: &Ball) -> Ball {
        let radius = nets.radius * self.shape.system.reach().max(1.0);
        Ball { centre: self.frame.to_local(&nets.centre), radius: radius * self.frame.scale }
    }

    fn visit_roots(&self, roots: &[RootId], scratch: &mut WalkScratch, visitor: &mut impl Visitor) {
        let mut nets = std::mem::take(&mut scratch.roots);
        nets.gather(self.shape, roots, self.frame);
        let mut start = 0;
        for (&index, root) in roots.iter().zip(&nets.roots) {
            let net = &mut nets.points[start..][..self.shape.system.kinds[root.kind].size];
            start += net.len();
            let Some(step) = self.step_to(index) else { continue };
            self.shrink(root.kind, net, step.scale);
            scratch.address.clear();
            scratch.address.extend(root.letter);
            let steps = self.shape.roots.level;
            let node = Node { root: index, kind: root.kind, state: step.to, steps, address: &[], net };
            self.visit(node, scratch, visitor);
        }
        scratch.roots = nets;
    }

    fn visit_seed(&self, seed: &Seed, scratch: &mut WalkScratch, visitor: &mut impl Visitor) {
        scratch.address.clone_from(&seed.address);
        self.visit(seed.node(), scratch, visitor);
    }

    /// Visits a tile and its descendants. The tile's address is taken from the scratch space.
    fn visit(&self, node: Node, scratch: &mut WalkScratch, visitor: &mut impl Visitor) {
        let flow = visitor.visit(&Node { address: &scratch.address, ..node });
        if flow == Flow::Stop || node.steps >= DEEPEST {
            return;
        }
        let mut net = scratch.nets.pop().unwrap_or_default();
        for (letter, step) in self.subset.automaton.onward(node.state) {
            let kind = self.child_net(&Node { address: &scratch.address, ..node }, letter, step.scale, &mut net);
            scratch.address.push(letter);
            let child = Node { kind, state: step.to, steps: node.steps + 1, address: &[], net: &net, ..node };
            match &mut scratch.shared {
                Some(shared) if flow == Flow::Share => {
                    shared.push(Node { address: &scratch.address, ..child }.to_seed())
                }
                _ => self.visit(child, scratch, visitor),
            }
            scratch.address.pop();
        }
        scratch.nets.push(net);
    }

    /// Writes the net of a child, shrunk by `scale` about its middle, and returns its kind.
    #[inline]
    pub fn child_net(&self, node: &Node, letter: Letter, scale: f64, net: &mut Vec<Homogeneous>) -> KindId {
        let map = &self.shape.system.kinds[node.kind].maps[letter];
        if let Some(detail) = self.shape.detail_below(node.steps) {
            self.given_net(detail, node, letter, net);
        } else {
            net.resize(map.weights.row_count(), Homogeneous::zeros());
            map.weights.apply_into(node.net, net);
        }
        self.shrink(map.to, net, scale);
        map.to
    }

    fn given_net(&self, detail: &DetailLevels, node: &Node, letter: Letter, net: &mut Vec<Homogeneous>) {
        let (system, below) = (&self.shape.system, self.shape.roots.below(node.root, node.address));
        let (tile, frame) = (detail.tile(system, node.root, below), self.frame_of(node));
        let given = detail.levels[below.len() + 1].net(system, tile * system.map_count() + letter.index());
        net.clear();
        net.extend(given.map(|point| frame.to_local(&point.xyz()).push(1.0)));
    }

    /// Returns the frame that takes the points of the detail onto a tile above its finest level. It is the walk's
    /// own frame, shrunk at each step of the address that is fading.
    pub(super) fn frame_of(&self, node: &Node) -> CameraRelativeFrame {
        let (Shape { system, roots, .. }, automaton) = (self.shape, &self.subset.automaton);
        let (mut frame, mut state) = (self.frame, automaton.start(self.shape.zone(node.root)));
        for (taken, &letter) in (1..).zip(node.address) {
            let step = state.and_then(|state| automaton.steps(state)[letter]);
            state = step.map(|step| step.to);
            if let Some((step, detail)) = step.filter(|step| step.scale < 1.0).zip(self.shape.detail.as_ref()) {
                let below = roots.below(node.root, &node.address[..taken]);
                let (level, tile) = (&detail.levels[below.len()], detail.tile(system, node.root, below));
                let net: Vec<Homogeneous> = level.net(system, tile).copied().collect();
                let centre = combine(system.centre(level.tiles.list[tile].kind), &net);
                frame = frame.shrunk(&centre.xyz(), step.scale);
            }
        }
        frame
    }

    fn shrink(&self, kind: KindId, net: &mut [Homogeneous], scale: f64) {
        if scale < 1.0 {
            let centre = combine(self.shape.system.centre(kind), net);
            net.iter_mut().for_each(|point| *point = centre + (*point - centre) * scale);
        }
    }
}

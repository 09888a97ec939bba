//! What two subsets of one shape have in common, as a subset of that shape.
//!
//! The product of their automata reads the *common addresses*. A point can have several addresses, so the *common
//! points* may be more. Their automaton follows an address of the first subset, and keeps all tiles of the second that
//! still share a point with its tile.

use super::automaton::{Machine, Step};
use super::language::{Language, Move};
use super::neighbours::{Neighbours, SAME_TILE, TouchingRoot};
use crate::attractor::ifs::analysis::entropy::{Graph, LabelledEdge};
use crate::attractor::ifs::numbering::Numbering;
use crate::attractor::ifs::{ContextId, Letter, MapSet, RootId, Shape, StateId, Subset, Walk, ZoneId};
use crate::base::limits;

const MOST_EDGES: usize = 4_000_000;

pub struct CommonSubset {
    /// The shape, with the zones that the subset is read in.
    pub shape: Shape,
    pub subset: Subset,
}

/// A tile of each subset, given by what their automata have read and by how the two touch.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TilePair {
    readings: [StateId; 2],
    neighbour: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct CommonState {
    /// The sorted numbers of the pairs that share a point and have this tile as their first.
    pairs: Vec<usize>,
    /// Whether the letter of a root that a first step of plain refinement has made is still to be read.
    is_above_root: bool,
}

impl CommonSubset {
    /// Returns `None`, as `of_points` does, if the automaton would be too large. The walks must be of the same shape.
    pub fn of_addresses(walks: [Walk; 2]) -> Option<Self> {
        Self::new(walks, &Neighbours::none(walks[0].shape.system.map_count()))
    }

    pub fn of_points(walks: [Walk; 2]) -> Option<Self> {
        Self::new(walks, &Neighbours::of(walks[0].shape)?)
    }

    fn new(walks: [Walk; 2], neighbours: &Neighbours) -> Option<Self> {
        let (shape, mut pairs) = (walks[0].shape, Numbering::new());
        let letters = shape.system.map_count();
        let of_root = |root: RootId| pairs_of_root(walks, neighbours, root).map(|pair| pairs.of(pair)).collect();
        let of_roots: Vec<Vec<usize>> = RootId::all(shape.roots.list.len()).map(of_root).collect();
        let graph = graph_of_pairs(walks, neighbours, &mut pairs)?;

        let mut starts = Numbering::new();
        let zone = |(mut own, root): (Vec<usize>, RootId)| {
            own.retain(|&pair| !graph.0[pair].is_empty());
            ZoneId::new(starts.of(CommonState::new(own, shape.roots.list[root].letter.is_some())))
        };
        let zones = of_roots.into_iter().zip(RootId::all(shape.roots.list.len())).map(zone).collect();
        let advance = |state: &CommonState, letter: Letter| {
            if state.is_above_root {
                return Some((CommonState::new(state.pairs.clone(), false)?, 1.0));
            }
            let edges = state.pairs.iter().flat_map(|&pair| &graph.0[pair]);
            let onward = edges.filter(|edge| edge.label / letters == letter.index()).map(|edge| edge.to).collect();
            let own = state.pairs.iter().map(|&pair| pairs.list[pair]).min_by_key(|pair| pair.neighbour)?;
            Some((CommonState::new(onward, false)?, presence(walks, own, letter)))
        };
        let machine = Machine::explore(letters, starts.list.into_iter(), Some(&limits::AUTOMATON), advance).ok()?;
        let subset = Subset::of_common(shape.system.clone(), language_of(&machine, letters)).ok()?;
        Some(Self { shape: Shape { zones, ..shape.clone() }, subset })
    }
}

impl CommonState {
    fn new(mut pairs: Vec<usize>, is_above_root: bool) -> Option<Self> {
        pairs.sort_unstable();
        pairs.dedup();
        (!pairs.is_empty()).then_some(Self { pairs, is_above_root })
    }
}

fn pairs_of_root(walks: [Walk; 2], neighbours: &Neighbours, root: RootId) -> impl Iterator<Item = TilePair> {
    let reading = |Walk { shape, subset, .. }: Walk, root: RootId| {
        let start = subset.automaton.first_reading(shape.zone(root))?;
        let after = |letter: Letter| Some(subset.automaton.steps_of_reading(start)[letter]?.to);
        shape.roots.list[root].letter.map_or(Some(start), after)
    };
    let touching = neighbours.of_roots.get(root.index()).into_iter().flatten().copied();
    touching.chain([TouchingRoot { root, neighbour: SAME_TILE }]).filter_map(move |other| {
        let readings = [reading(walks[0], root)?, reading(walks[1], other.root)?];
        Some(TilePair { readings, neighbour: other.neighbour })
    })
}

/// Adds all pairs that descend from `pairs`, and returns their graph. Only pairs that share a point keep any edges.
fn graph_of_pairs(walks: [Walk; 2], neighbours: &Neighbours, pairs: &mut Numbering<TilePair>) -> Option<Graph> {
    let (letters, mut edges, mut tried) = (walks[0].shape.system.map_count(), Vec::new(), 0);
    while let Some(&TilePair { readings, neighbour }) = pairs.list.get(edges.len()) {
        let [own, other] = [0, 1].map(|side| walks[side].subset.automaton.steps_of_reading(readings[side]));
        let edge = |&LabelledEdge { to, label }: &LabelledEdge| {
            let readings = [own[label / letters]?.to, other[label % letters]?.to];
            Some(LabelledEdge { to: pairs.of(TilePair { readings, neighbour: to }), label })
        };
        edges.push(neighbours.graph.0[neighbour].iter().filter_map(edge).collect());
        tried += neighbours.graph.0[neighbour].len();
        if tried > MOST_EDGES {
            return None;
        }
    }
    Some(Graph(edges).without_dead_ends())
}

/// Returns how present a common tile is: it fades with the tile of either subset. Overlapping tiles never fade,
/// since others would have to show behind them.
fn presence(walks: [Walk; 2], pair: TilePair, letter: Letter) -> f64 {
    if walks[0].shape.system.domain.overlap.is_some() {
        return 1.0;
    }
    let sides = 0..if pair.neighbour == SAME_TILE { 2 } else { 1 };
    let steps = sides.filter_map(|side| walks[side].subset.automaton.steps_of_reading(pair.readings[side])[letter]);
    steps.map(|step| step.scale).fold(1.0, f64::min)
}

fn language_of(machine: &Machine<CommonState>, letters: usize) -> Language {
    let context = |state: StateId| ContextId::new(state.index());
    let as_move = |step: &Option<Step>| match *step {
        Some(Step { to, scale }) => Move { to: context(to), presence: scale },
        None => Move { to: ContextId::FIRST, presence: 0.0 },
    };
    let starts: Vec<_> = machine.starts.iter().map(|start| start.map(context)).collect();
    Language::smallest(&MapSet::all(letters), &Vec::from_iter(machine.steps.iter().map(as_move)), &starts)
}

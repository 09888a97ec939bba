//! The box dimension of a subset.

use super::chaos::Game;
use super::entropy::{Bracket, Graph, LabelledEdge, Part};
use super::language::Language;
use super::{Bounds, Homogeneous, MapSet, Point, Scaling, Shape, Subset, project};
use super::{ContextId, Letter, RootId, StateId, ZoneId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// The pieces tile a smooth shape, so a formula holds.
    Exact,
    /// Moran's formula: exact unless the pieces overlap, and an upper bound if they do.
    Similarity,
    /// Boxes were counted, or a formula could not be solved in time.
    Estimate,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dimension {
    pub value: f64,
    pub method: Method,
}

impl std::fmt::Display for Dimension {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.method {
            Method::Estimate => write!(f, "about {:.2}", self.value),
            _ => write!(f, "{:.*}", f.precision().unwrap_or(6), self.value),
        }
    }
}

/// The greatest over the zones that have a root. `None` if nothing is left of them.
pub fn dimension(shape: &Shape, subset: &Subset) -> Option<Dimension> {
    dimension_of_zones(shape, subset, &Vec::from_iter(shape.zones_in_use()))
}

pub fn dimension_of_zones(shape: &Shape, subset: &Subset, zones: &[ZoneId]) -> Option<Dimension> {
    let (language, automaton) = (&subset.language, &subset.automaton);
    let starts: Vec<ContextId> = zones.iter().filter_map(|&zone| language.zone(zone).start).collect();
    let (graph, from) = (graph_of(language), || starts.iter().map(|start| start.index()));
    let found = |bracket: Bracket, method| Dimension {
        value: (bracket.middle() * 1e12).round() / 1e12,
        method: if bracket.is_exact() { method } else { Method::Estimate },
    };
    let by_ratios =
        |ratios: &[f64], method| found(graph.critical_exponent(from(), &of_words(subset.maps(), ratios)), method);
    let net: Vec<Homogeneous> = shape.net(RootId::FIRST).copied().collect();
    let space = if net.iter().all(|p| p.z == 0.0) { 2.0 } else { 3.0 };
    let in_space = |found: Dimension| Dimension { value: found.value.clamp(0.0, space), ..found };
    let counted = || {
        let game = Game::new(subset)?;
        let value = starts.iter().map(|&start| count_boxes(&game, start, &net)).fold(0.0, f64::max);
        Some(in_space(Dimension { value, method: Method::Estimate }))
    };
    match &subset.system.scaling {
        _ if starts.is_empty() => None,
        // The automaton meets a tile at most once for each reading, so its paths multiply as the tiles do.
        Scaling::Tiling(ratios) if subset.system.domain.overlap.is_some() => {
            let edges = |state| {
                automaton.onward(state).map(|(_, step)| LabelledEdge { to: step.to.index(), label: 0 }).collect()
            };
            let graph = Graph(StateId::all(automaton.state_count()).map(edges).collect());
            let starts = zones.iter().filter_map(|&zone| automaton.start(zone)).map(StateId::index);
            Some(found(graph.critical_exponent(starts, &ratios[..1]), Method::Exact))
        }
        Scaling::Tiling(ratios) => Some(by_ratios(ratios, Method::Exact)),
        Scaling::Grid(split) => {
            carpet(&graph, from(), subset.maps(), *split).map(|bracket| found(bracket, Method::Exact)).or_else(counted)
        }
        Scaling::Ratios(ratios) => Some(in_space(by_ratios(ratios, Method::Similarity))),
        Scaling::Unknown => {
            match similarity_ratios(subset, &net).map(|ratios| by_ratios(&ratios, Method::Similarity)) {
                Some(found) if found.value <= space + 1e-3 => Some(in_space(found)),
                _ => counted(),
            }
        }
    }
}

/// Its edges are labelled with the indices of their maps.
fn graph_of(language: &Language) -> Graph {
    let edges =
        |context| language.onward(context).map(|(label, own)| LabelledEdge { to: own.to.index(), label }).collect();
    Graph(language.contexts().map(edges).collect())
}

/// The ratio of each map of a power, from those of its letters.
fn of_words(maps: &MapSet, ratios: &[f64]) -> Vec<f64> {
    (0..maps.count()).map(|index| maps.word(index).iter().map(|&letter| ratios[letter]).product()).collect()
}

/// The s for which the ratios of the maps that are on, raised to s, sum to 1.
pub fn moran(maps: &MapSet, ratios: &[f64]) -> f64 {
    let graph = Graph(vec![maps.active().map(|label| LabelledEdge { to: 0, label }).collect()]);
    graph.critical_exponent([0], &of_words(maps, ratios)).middle()
}

/// The box dimension on a grid that may be split unevenly, as a Bedford–McMullen carpet is.
///
/// A box is a cell of some depth, cut further in the slow direction alone. So its address is that of a cell,
/// which may stay in any part of the graph, and then that of a strip, in any part that can follow.
fn carpet(graph: &Graph, starts: impl Iterator<Item = usize>, maps: &MapSet, split: [usize; 2]) -> Option<Bracket> {
    let slow = usize::from(split[1] < split[0]);
    let [per_strip, per_cell] =
        [split[slow], split[1 - slow]].map(|parts| 1.0 / (f64::from(maps.power()) * (parts as f64).ln()));
    if split[0] == split[1] {
        return Some(graph.entropy(starts).times(per_cell));
    }
    let strip = |letter: &Letter| if slow == 0 { letter.index() % split[0] } else { letter.index() / split[0] };
    let strip_of = |map: usize| maps.word(map).iter().fold(0, |index, letter| index * split[slow] + strip(letter));
    let (parts, strips): (_, Vec<usize>) = (graph.parts(starts), (0..maps.count()).map(strip_of).collect());
    let of_strips = |part: &Part| Some((part.anchor, merged(&part.graph, &strips)?.entropy([0])));
    let of_strips: FxHashMap<usize, Bracket> = parts.iter().map(of_strips).collect::<Option<_>>()?;
    let from_part = |part: &Part| {
        let following =
            graph.reached_from([part.anchor]).into_iter().filter_map(|vertex| of_strips.get(&vertex).copied());
        part.entropy().times(per_cell).plus(following.fold(Bracket::ZERO, Bracket::max).times(per_strip - per_cell))
    };
    Some(parts.iter().map(from_part).fold(Bracket::ZERO, Bracket::max))
}

/// A graph with one path for each word of new labels that a graph has from its first vertex.
/// Its vertices are sets of the old ones, and there may be too many.
fn merged(graph: &Graph, new_labels: &[usize]) -> Option<Graph> {
    const MOST_MEMBERS: usize = 1_000_000;
    let mut sets = vec![BTreeSet::from([0])];
    let (mut numbers, mut edges, mut members) = (FxHashMap::from_iter([(sets[0].clone(), 0)]), Vec::new(), 0);
    while let Some(set) = sets.get(edges.len()) {
        let mut ends: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for edge in set.iter().flat_map(|&vertex| &graph.0[vertex]) {
            ends.entry(new_labels[edge.label]).or_default().insert(edge.to);
            members += 1;
        }
        if members > MOST_MEMBERS {
            return None;
        }
        let edge = |(label, set): (usize, BTreeSet<usize>)| {
            let to = *numbers.entry(set).or_insert_with_key(|set| {
                sets.push(set.clone());
                sets.len() - 1
            });
            LabelledEdge { to, label }
        };
        edges.push(ends.into_iter().map(edge).collect());
    }
    Some(Graph(edges))
}

/// The maps' ratios, if each one turns this net into a similar copy.
fn similarity_ratios(subset: &Subset, net: &[Homogeneous]) -> Option<Vec<f64>> {
    let [kind] = &subset.system.kinds[..] else { return None };
    let distances = |net: &[Homogeneous]| -> Vec<f64> {
        (0..net.len().min(32)).flat_map(|i| (0..i).map(move |j| (project(&net[i]) - project(&net[j])).norm())).collect()
    };
    let before = distances(net);
    let longest = before.iter().fold(0.0, |a: f64, &b| a.max(b));
    let ratio = |map: &super::Map| {
        let after = distances(&map.weights.apply(net));
        let ratio = after.iter().sum::<f64>() / before.iter().sum::<f64>();
        (ratio < 1.0 && before.iter().zip(&after).all(|(b, a)| (b * ratio - a).abs() < 1e-3 * longest)).then_some(ratio)
    };
    kind.maps.iter().map(ratio).collect()
}

/// The slope of occupied boxes against their size, at the finest sizes that the samples still fill.
fn count_boxes(game: &Game, start: ContextId, net: &[Homogeneous]) -> f64 {
    const SAMPLES: usize = 120_000;
    let mut orbit = game.orbit(1, start);
    let points: Vec<Point> = (0..SAMPLES.min(40_000_000 / net.len().pow(2))).map(|_| orbit.point(net)).collect();
    let bounds = Bounds::of(&points);
    let width = bounds.size().max() * (1.0 + 1e-9);
    if width <= 1e-12 * bounds.centre().amax() {
        return 0.0;
    }
    let cell = |p: &Point| <[u16; 3]>::from((p - bounds.min).map(|x| (x / width * 4096.0) as u16));
    let mut cells: FxHashSet<[u16; 3]> = points.iter().map(cell).collect();
    let mut counts = Vec::new();
    while counts.len() < 3 {
        if cells.len() * 12 < points.len() || cells.len() <= 8 {
            counts.push(cells.len() as f64);
        }
        cells = cells.iter().map(|cell| cell.map(|x| x / 2)).collect();
    }
    (counts[0] / counts[2]).log2() / 2.0
}

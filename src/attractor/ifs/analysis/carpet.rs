//! The box dimension of sets that are made of cells of a grid.

use super::entropy::{Graph, Interval, LabelledEdge, StrongComponent};
use crate::attractor::ifs::numbering::Numbering;
use crate::attractor::ifs::{Letter, MapSet, Stripe};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Finds the s above `start` at which the sum of `weight · ratio^(s − start)` over the terms falls to 1.
pub fn exponent_beyond(start: f64, terms: &[[f64; 2]]) -> f64 {
    let (mut low, mut high) = (start, start + 8.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        let sum: f64 = terms.iter().map(|[weight, ratio]| weight * ratio.powf(middle - start)).sum();
        *if sum > 1.0 { &mut low } else { &mut high } = middle;
    }
    low
}

/// Returns the dimension of a language whose maps each lie in a column and a row of any widths. Along one axis the
/// boxes are those of the set's projection, and the other adds what it must. Barański found that the dimension is the
/// greater of the results for the two axes.
pub fn of_uneven_grid(graph: &Graph, starts: &[usize], maps: &MapSet, cells: &[[Stripe; 2]]) -> Option<Interval> {
    let ratios = [0, 1].map(|axis| maps.products(|letter| cells[letter][axis].ratio));
    let along = |axis: usize| {
        // A stripe is named by the first map that lies in it.
        let mut first_in = BTreeMap::new();
        let stripe_of = |map: usize| {
            let numbers = Vec::from_iter(maps.word(map).iter().map(|&letter| cells[letter][axis].number));
            *first_in.entry(numbers).or_insert(map)
        };
        let stripes: Vec<usize> = (0..maps.count()).map(stripe_of).collect();
        let (own, other) = (&ratios[axis], &ratios[1 - axis]);
        let of_component = |(component, projection): &(StrongComponent, Interval)| {
            let factors =
                Vec::from_iter(own.iter().zip(other).map(|(own, other)| (own / other).powf(projection.middle())));
            projection.is_exact().then(|| component.weighted_exponent(&factors, other))
        };
        let components =
            with_projections(graph, starts, &stripes, |projection| projection.critical_exponent([0], own))?;
        components.iter().try_fold(Interval::ZERO, |most, component| Some(most.max(of_component(component)?)))
    };
    Some(along(0)?.max(along(1)?))
}

/// Returns the dimension on a grid of equal cells, which need not be square, as in Bedford and McMullen's carpets.
pub fn of_even_grid(graph: &Graph, starts: &[usize], maps: &MapSet, split: [usize; 2]) -> Option<Interval> {
    let slow = usize::from(split[1] < split[0]);
    let [per_strip, per_cell] =
        [split[slow], split[1 - slow]].map(|parts| 1.0 / (f64::from(maps.power()) * (parts as f64).ln()));
    if split[0] == split[1] {
        return Some(graph.entropy(starts.iter().copied()).times(per_cell));
    }
    let strip = |letter: &Letter| if slow == 0 { letter.index() % split[0] } else { letter.index() / split[0] };
    let strip_of = |map: usize| maps.word(map).iter().fold(0, |index, letter| index * split[slow] + strip(letter));
    let strips: Vec<usize> = (0..maps.count()).map(strip_of).collect();
    let of_component = |(component, projection): &(StrongComponent, Interval)| {
        component.entropy().times(per_cell).plus(projection.times(per_strip - per_cell))
    };
    let components = with_projections(graph, starts, &strips, |projection| projection.entropy([0]))?;
    Some(components.iter().map(of_component).fold(Interval::ZERO, Interval::max))
}

/// Pairs each strongly connected component with the greatest measure of the projection of any that can follow it.
///
/// A box is a cell of some depth, cut further along its longer side alone. So its address is that of a cell,
/// which may stay in any component, and then that of a stripe, in any component that can follow.
fn with_projections(
    graph: &Graph,
    starts: &[usize],
    stripes: &[usize],
    measure: impl Fn(Graph) -> Interval,
) -> Option<Vec<(StrongComponent, Interval)>> {
    let components = graph.strong_components(starts.iter().copied());
    let of_component =
        |component: &StrongComponent| Some((component.members[0], measure(determinised(&component.graph, stripes)?)));
    let projections: FxHashMap<usize, Interval> = components.iter().map(of_component).collect::<Option<_>>()?;
    let with_greatest = |component: StrongComponent| {
        let following =
            graph.reached_from([component.members[0]]).into_iter().filter_map(|vertex| projections.get(&vertex));
        (component, following.copied().fold(Interval::ZERO, Interval::max))
    };
    Some(components.into_iter().map(with_greatest).collect())
}

/// Relabels a graph, and applies the subset construction so that each word has one path from the first vertex.
/// Returns `None` if the sets of vertices become too many.
fn determinised(graph: &Graph, new_labels: &[usize]) -> Option<Graph> {
    const MOST_MEMBERS: usize = 1_000_000;
    let (mut sets, mut edges, mut members) = (Numbering::new(), Vec::new(), 0);
    sets.of(BTreeSet::from([0usize]));
    while let Some(set) = sets.list.get(edges.len()) {
        let mut ends: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for edge in set.iter().flat_map(|&vertex| &graph.0[vertex]) {
            ends.entry(new_labels[edge.label]).or_default().insert(edge.to);
            members += 1;
        }
        if members > MOST_MEMBERS {
            return None;
        }
        edges.push(ends.into_iter().map(|(label, set)| LabelledEdge { to: sets.of(set), label }).collect());
    }
    Some(Graph(edges))
}

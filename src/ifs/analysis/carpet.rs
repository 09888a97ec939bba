//! The box dimension of sets that are made of cells of a grid.

use super::entropy::{Bracket, Graph, LabelledEdge, Part};
use crate::ifs::{Letter, MapSet, Stripe};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The s above a start at which the sum of `weight · ratio^(s − start)` over some pairs falls to 1.
pub fn exponent_beyond(start: f64, terms: &[[f64; 2]]) -> f64 {
    let (mut low, mut high) = (start, start + 8.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        let sum: f64 = terms.iter().map(|[weight, ratio]| weight * ratio.powf(middle - start)).sum();
        *if sum > 1.0 { &mut low } else { &mut high } = middle;
    }
    low
}

/// Any language whose maps are each in a column and a row of any widths. Along one axis the boxes are those of the
/// set's shadow, and the other then adds what it must. The dimension is the greater of the two results, as Barański found.
pub fn of_uneven_grid(graph: &Graph, starts: &[usize], maps: &MapSet, cells: &[[Stripe; 2]]) -> Option<Bracket> {
    let words: Vec<Vec<Letter>> = (0..maps.count()).map(|index| maps.word(index)).collect();
    let ratios = [0, 1].map(|axis| {
        Vec::from_iter(words.iter().map(|word| word.iter().map(|&letter| cells[letter][axis].ratio).product::<f64>()))
    });
    let along = |axis: usize| {
        // A stripe is named by the first map that lies in it.
        let mut first_in = BTreeMap::new();
        let stripe_of = |(map, word): (usize, &Vec<Letter>)| {
            *first_in.entry(Vec::from_iter(word.iter().map(|&letter| cells[letter][axis].number))).or_insert(map)
        };
        let stripes: Vec<usize> = words.iter().enumerate().map(stripe_of).collect();
        let (own, other) = (&ratios[axis], &ratios[1 - axis]);
        let from_part = |(part, shadow): &(Part, Bracket)| {
            let factors = Vec::from_iter(own.iter().zip(other).map(|(own, other)| (own / other).powf(shadow.middle())));
            shadow.is_exact().then(|| part.weighted_exponent(&factors, other))
        };
        let parts = with_shadows(graph, starts, &stripes, |shadow| shadow.critical_exponent([0], own))?;
        parts.iter().try_fold(Bracket::ZERO, |most, part| Some(most.max(from_part(part)?)))
    };
    Some(along(0)?.max(along(1)?))
}

/// The same for a grid of equal cells, which may have more rows than columns, as Bedford and McMullen's carpets do.
pub fn of_even_grid(graph: &Graph, starts: &[usize], maps: &MapSet, split: [usize; 2]) -> Option<Bracket> {
    let slow = usize::from(split[1] < split[0]);
    let [per_strip, per_cell] =
        [split[slow], split[1 - slow]].map(|parts| 1.0 / (f64::from(maps.power()) * (parts as f64).ln()));
    if split[0] == split[1] {
        return Some(graph.entropy(starts.iter().copied()).times(per_cell));
    }
    let strip = |letter: &Letter| if slow == 0 { letter.index() % split[0] } else { letter.index() / split[0] };
    let strip_of = |map: usize| maps.word(map).iter().fold(0, |index, letter| index * split[slow] + strip(letter));
    let strips: Vec<usize> = (0..maps.count()).map(strip_of).collect();
    let from_part =
        |(part, shadow): &(Part, Bracket)| part.entropy().times(per_cell).plus(shadow.times(per_strip - per_cell));
    let parts = with_shadows(graph, starts, &strips, |shadow| shadow.entropy([0]))?;
    Some(parts.iter().map(from_part).fold(Bracket::ZERO, Bracket::max))
}

/// Each part of a graph, with the greatest measure of the shadow of any part that can follow it.
///
/// A box is a cell of some depth, cut further along its longer side alone. So its address is that of a cell,
/// which may stay in any part of the graph, and then that of a stripe, in any part that can follow.
fn with_shadows(
    graph: &Graph,
    starts: &[usize],
    stripes: &[usize],
    measure: impl Fn(Graph) -> Bracket,
) -> Option<Vec<(Part, Bracket)>> {
    let parts = graph.parts(starts.iter().copied());
    let of_part = |part: &Part| Some((part.members[0], measure(merged(&part.graph, stripes)?)));
    let shadows: FxHashMap<usize, Bracket> = parts.iter().map(of_part).collect::<Option<_>>()?;
    let with_greatest = |part: Part| {
        let following = graph.reached_from([part.members[0]]).into_iter().filter_map(|vertex| shadows.get(&vertex));
        (part, following.copied().fold(Bracket::ZERO, Bracket::max))
    };
    Some(parts.into_iter().map(with_greatest).collect())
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

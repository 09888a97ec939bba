//! The addresses that some patterns keep, as the smallest automaton that reads them a whole map at a time.
//! Every address that it reads can go on for ever.

use super::maps::LEAST_PRESENCE;
use super::matcher::Matcher;
use crate::attractor::ifs::analysis::entropy::{Graph, LabelledEdge};
use crate::attractor::ifs::numbering::Numbering;
use crate::attractor::ifs::{ContextId, MapSet, Pattern, ZoneId};
use crate::base::{Result, limits};
use rustc_hash::FxHashMap;

/// A zone's density is the mean over this many levels.
const LEVELS_WEIGHED: i32 = 12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Move {
    pub to: ContextId,
    pub presence: f64,
}

/// The summary of one pattern.
#[derive(Debug, Clone, Copy, Default)]
pub struct Zone {
    /// The context at which its addresses start, or `None` if nothing is left.
    pub start: Option<ContextId>,
    /// The share of the area that a level keeps.
    pub density: f64,
    /// The least presence of any map at any level. It is 1 if the zone is whole.
    pub least_presence: f64,
    /// The first level, from 1, at which anything is dropped or shrunk.
    pub first_drop: Option<u32>,
}

#[derive(Debug)]
pub struct Language {
    /// Each map with its greatest presence anywhere.
    pub maps: MapSet,
    /// The move for each context and map.
    moves: Vec<Option<Move>>,
    zones: Vec<Zone>,
}

/// An endless address: some maps, and then others over and over.
pub struct Lasso {
    pub lead: Vec<usize>,
    pub cycle: Vec<usize>,
}

impl Language {
    /// Makes a language of one zone, in which a map's presence is the same everywhere.
    pub fn plain(maps: &MapSet) -> Self {
        let moves = maps.presence().iter().map(|&presence| Move { to: ContextId::FIRST, presence });
        let start = maps.active().next().map(|_| ContextId::FIRST);
        Self::smallest(maps, &moves.collect::<Vec<_>>(), &[start])
    }

    /// Makes a zone for each pattern. There must be at least one, and all must have the same power.
    pub fn new(patterns: &[Pattern]) -> Result<Self> {
        let (mut moves, mut starts) = (Vec::new(), Vec::new());
        for pattern in patterns {
            let (count, first) = (pattern.maps.count(), moves.len() / pattern.maps.count());
            // A dropped tile that has shrunk to nearly nothing counts as gone.
            let strength = if 1.0 - pattern.strength < LEAST_PRESENCE { 1.0 } else { pattern.strength };
            let mut own = explore(pattern, strength < 1.0, moves.len())?;
            prune(&mut own, count);
            for Move { to, presence } in &mut own {
                *to = ContextId::new(first + to.index());
                *presence += (1.0 - *presence) * (1.0 - strength);
            }
            starts.push(own[..count].iter().any(|own| own.presence > 0.0).then(|| ContextId::new(first)));
            moves.extend(own);
        }
        Ok(Self::smallest(&patterns[0].maps, &moves, &starts))
    }

    /// Merges the contexts that read the same addresses, and drops those that are never reached.
    pub(super) fn smallest(maps: &MapSet, moves: &[Move], starts: &[Option<ContextId>]) -> Self {
        let (count, classes, mut kept) = (maps.count(), classes(moves, maps.count()), Numbering::new());
        let starts: Vec<_> = starts.iter().map(|&start| Some(ContextId::new(kept.of(classes[start?])))).collect();
        let (mut merged, mut greatest) = (Vec::new(), vec![0.0f64; count]);
        while let Some(&context) = kept.list.get(merged.len() / count) {
            for (old, greatest) in moves[context.index() * count..].iter().zip(&mut greatest) {
                merged
                    .push((old.presence > 0.0).then(|| Move { to: ContextId::new(kept.of(classes[old.to])), ..*old }));
                *greatest = greatest.max(old.presence);
            }
        }
        let mut language = Self { maps: maps.with_presence(greatest), moves: merged, zones: Vec::new() };
        language.zones = starts.into_iter().map(|start| language.survey(start)).collect();
        language
    }

    fn survey(&self, start: Option<ContextId>) -> Zone {
        let Some(from) = start else { return Zone { first_drop: Some(1), ..Zone::default() } };
        let mut zone = Zone { start, density: self.density(from), least_presence: 1.0, first_drop: None };
        let (mut seen, mut at_level) = (rustc_hash::FxHashSet::from_iter([from]), vec![from]);
        for level in 1.. {
            let moves = || at_level.iter().flat_map(|&context| self.moves(context));
            let least = moves().map(|own| own.map_or(0.0, |own| own.presence)).fold(1.0, f64::min);
            zone.least_presence = zone.least_presence.min(least);
            if least < 1.0 && zone.first_drop.is_none() {
                zone.first_drop = Some(level);
            }
            at_level = moves().flatten().map(|own| own.to).filter(|&context| seen.insert(context)).collect();
            if at_level.is_empty() {
                break;
            }
        }
        zone
    }

    fn density(&self, start: ContextId) -> f64 {
        let mut areas = std::collections::BTreeMap::from([(start, 1.0)]);
        for _ in 0..LEVELS_WEIGHED {
            for (context, area) in std::mem::take(&mut areas) {
                for (_, Move { to, presence }) in self.onward(context) {
                    *areas.entry(to).or_default() += area * presence * presence / self.maps.count() as f64;
                }
            }
        }
        areas.values().sum::<f64>().powf(1.0 / f64::from(LEVELS_WEIGHED))
    }

    /// A language of one zone returns that for every `zone`.
    pub fn zone(&self, zone: ZoneId) -> &Zone {
        self.zones.get(zone.index()).unwrap_or(&self.zones[0])
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones
    }

    pub fn contexts(&self) -> impl Iterator<Item = ContextId> + Clone + use<> {
        ContextId::all(self.context_count())
    }

    pub fn context_count(&self) -> usize {
        self.moves.len() / self.maps.count()
    }

    /// Returns the move that each map makes from a context.
    pub fn moves(&self, context: ContextId) -> &[Option<Move>] {
        &self.moves[context.index() * self.maps.count()..][..self.maps.count()]
    }

    /// The indices of the maps that go on from a context, each with its move.
    pub fn onward(&self, context: ContextId) -> impl Iterator<Item = (usize, Move)> {
        self.moves(context).iter().enumerate().filter_map(|(map, own)| Some((map, (*own)?)))
    }

    pub fn is_full(&self) -> bool {
        self.zones.iter().all(|zone| zone.least_presence == 1.0)
    }

    /// The presences of the moves that are neither on nor off.
    pub fn fading(&self) -> impl Iterator<Item = f64> {
        self.moves.iter().flatten().map(|own| own.presence).filter(|&presence| presence < 1.0)
    }

    /// Takes rounds of `length` maps until one begins where an earlier one did. `choose` is given a place in the
    /// round and how many maps may come there, and says which of them does, if any. The first place must have one.
    pub fn lasso(
        &self,
        mut context: ContextId,
        length: usize,
        choose: impl Fn(usize, usize) -> Option<usize>,
    ) -> Lasso {
        let (mut lead, mut begun) = (Vec::new(), FxHashMap::default());
        loop {
            if let Some(earlier) = begun.insert(context, lead.len()) {
                let cycle = lead.split_off(earlier);
                return Lasso { lead, cycle };
            }
            for place in 0..length {
                let chosen = choose(place, self.onward(context).count());
                if let Some((map, own)) = chosen.and_then(|chosen| self.onward(context).nth(chosen)) {
                    lead.push(map);
                    context = own.to;
                }
            }
        }
    }
}

/// Returns the moves between the pairs of a level and a state of the matcher. A dropped move has a presence of 0, and
/// has a target only with `follows_dropped`. The `others` moves of earlier patterns count towards the limit.
fn explore(pattern: &Pattern, follows_dropped: bool, others: usize) -> Result<Vec<Move>> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct Situation {
        level: usize,
        matched: usize,
    }
    pattern.check()?;
    let count = pattern.maps.count();
    let matcher = Matcher::new(&pattern.never, count)?;
    let (mut situations, mut moves) = (Numbering::new(), Vec::new());
    situations.of(Situation { level: 0, matched: 0 });
    while let Some(&Situation { level, matched }) = situations.list.get(moves.len() / count) {
        limits::AUTOMATON.check_growing(others + situations.list.len() * count)?;
        let mut presences = pattern.maps.presence().to_vec();
        for number in pattern.off_by_level.get(level).into_iter().flatten() {
            presences[number - 1] = 0.0;
        }
        for (map, presence) in presences.into_iter().enumerate() {
            let next = Situation {
                level: (level + 1) % pattern.off_by_level.len().max(1),
                matched: matcher.next(matched, map),
            };
            let presence = if matcher.is_match(next.matched) { 0.0 } else { presence };
            let to = if presence > 0.0 || follows_dropped { situations.of(next) } else { 0 };
            moves.push(Move { to: ContextId::new(to), presence });
        }
    }
    Ok(moves)
}

/// Drops the moves after which no address goes on for ever.
fn prune(moves: &mut [Move], count: usize) {
    let edges = |row: &[Move]| {
        let present = row.iter().enumerate().filter(|(_, own)| own.presence > 0.0);
        present.map(|(label, own)| LabelledEdge { to: own.to.index(), label }).collect()
    };
    let lasting = Graph(moves.chunks(count).map(edges).collect()).without_dead_ends();
    moves.iter_mut().filter(|own| lasting.0[own.to.index()].is_empty()).for_each(|own| own.presence = 0.0);
}

/// Returns for each context the first one that no address tells apart from it, by Moore's refinement.
fn classes(moves: &[Move], count: usize) -> Vec<ContextId> {
    let (mut classes, mut known) = (vec![ContextId::FIRST; moves.len() / count], 1);
    loop {
        let mut firsts = FxHashMap::default();
        let class = |(context, row): (usize, &[Move])| {
            let outcome = |own: &Move| (own.presence > 0.0).then(|| (classes[own.to], own.presence.to_bits()));
            *firsts.entry(row.iter().map(outcome).collect::<Vec<_>>()).or_insert(ContextId::new(context))
        };
        classes = moves.chunks(count).enumerate().map(class).collect();
        if std::mem::replace(&mut known, firsts.len()) == firsts.len() {
            return classes;
        }
    }
}

//! Reads the addresses of a language letter by letter, and each tile only once.
//!
//! Its state holds the language's context, the unfinished word of the power and, where tiles overlap, the
//! *rivals*: nearby tiles of the same depth that take precedence. A word dies when a rival lands on it with the
//! same future, so tiles are visited depth first and with no memory of the others. Under a rival with another
//! future it lives on, but is *shadowed*: only its descendants count.

use super::language::{Language, Lasso};
use crate::attractor::ifs::numbering::Numbering;
use crate::attractor::ifs::{ContextId, Domain, Letter, Overlap, StateId, TileShape, ZoneId};
use crate::base::Result;
use crate::base::limits::Limit;
use nalgebra::Vector2;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

/// A context, with the letters that have been read since the last whole word as a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    context: ContextId,
    length: u32,
    value: usize,
}

impl Reading {
    fn at(context: ContextId) -> Self {
        Self { context, length: 0, value: 0 }
    }

    /// Returns the indices of the maps that begin with the letters that have been read.
    fn maps(self, language: &Language) -> Range<usize> {
        let span = language.maps.letters().pow(language.maps.power() - self.length);
        self.value * span..(self.value + 1) * span
    }

    /// The reading after one more letter, and the factor by which that step shrinks the tile.
    fn advance(self, language: &Language, letter: Letter) -> Option<(Self, f64)> {
        let next =
            Self { length: self.length + 1, value: self.value * language.maps.letters() + letter.index(), ..self };
        let first = language.moves(self.context)[next.maps(language)].iter().flatten().next()?;
        Some(if next.length == language.maps.power() { (Self::at(first.to), first.presence) } else { (next, 1.0) })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Rival {
    offset: [i32; 2],
    reading: StateId,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct State {
    reading: StateId,
    rivals: BTreeSet<Rival>,
}

#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub to: StateId,
    pub scale: f64,
}

/// The states that can be reached from some starts, and the steps between them.
#[derive(Debug)]
pub(super) struct Machine<T> {
    letters: usize,
    pub starts: Vec<Option<StateId>>,
    states: Vec<T>,
    pub steps: Vec<Option<Step>>,
}

impl<T: Clone + Eq + Hash> Machine<T> {
    pub fn explore(
        letters: usize,
        starts: impl Iterator<Item = Option<T>>,
        limit: Option<&Limit>,
        advance: impl Fn(&T, Letter) -> Option<(T, f64)>,
    ) -> Result<Self> {
        let (mut states, mut steps) = (Numbering::new(), Vec::new());
        let starts = starts.map(|start| Some(StateId::new(states.of(start?)))).collect();
        while let Some(state) = states.list.get(steps.len() / letters).cloned() {
            if let Some(limit) = limit {
                limit.check_growing(states.list.len() * letters)?;
            }
            for letter in Letter::all(letters) {
                steps.push(advance(&state, letter).map(|(to, scale)| Step { to: StateId::new(states.of(to)), scale }));
            }
        }
        Ok(Self { letters, starts, states: states.list, steps })
    }

    #[inline]
    fn steps(&self, state: StateId) -> &[Option<Step>] {
        &self.steps[state.index() * self.letters..][..self.letters]
    }
}

#[derive(Debug)]
pub struct Automaton {
    language: Arc<Language>,
    /// The machine that reads the language alone, and ignores rivals.
    reader: Machine<Reading>,
    machine: Machine<State>,
}

impl Automaton {
    /// Fails only if the automaton outgrows `limit`.
    pub(in crate::attractor::ifs) fn new(
        domain: &Domain,
        language: Arc<Language>,
        limit: Option<&Limit>,
    ) -> Result<Self> {
        let letters = language.maps.letters();
        let starts = language.zones().iter().map(|zone| zone.start.map(Reading::at));
        let reader = Machine::explore(letters, starts, limit, |reading, letter| reading.advance(&language, letter))?;
        let near = domain.overlap.as_ref().map(offsets_that_matter).unwrap_or_default();
        let starts = reader.starts.iter().map(|start| start.map(|reading| State { reading, rivals: BTreeSet::new() }));
        let machine = Machine::explore(letters, starts, limit, |state, letter| {
            let Step { to: reading, scale } = reader.steps(state.reading)[letter]?;
            let rivals = match &domain.overlap {
                Some(overlap) => next_rivals(overlap, &reader, &near, state, letter),
                None => BTreeSet::new(),
            };
            (!rivals.contains(&Rival { offset: [0, 0], reading })).then_some((State { reading, rivals }, scale))
        })?;
        Ok(Self { language, reader, machine })
    }

    pub fn state_count(&self) -> usize {
        self.machine.states.len()
    }

    /// Returns the start state of a zone, or `None` if it is empty. An automaton of one zone serves all zones.
    #[inline]
    pub fn start(&self, zone: ZoneId) -> Option<StateId> {
        *self.machine.starts.get(zone.index()).unwrap_or(&self.machine.starts[0])
    }

    pub fn starts(&self) -> impl Iterator<Item = StateId> {
        self.machine.starts.iter().flatten().copied()
    }

    /// Returns the step that each letter takes from a state.
    #[inline]
    pub fn steps(&self, state: StateId) -> &[Option<Step>] {
        self.machine.steps(state)
    }

    /// The letters that go on from a state, each with its step.
    #[inline]
    pub fn onward(&self, state: StateId) -> impl Iterator<Item = (Letter, Step)> {
        Letter::all(self.machine.letters).zip(self.steps(state)).filter_map(|(letter, step)| Some((letter, (*step)?)))
    }

    /// The state at the end of an address, unless it has left the set.
    pub fn after(&self, zone: ZoneId, address: &[Letter]) -> Option<StateId> {
        address.iter().try_fold(self.start(zone)?, |state, &letter| Some(self.steps(state)[letter]?.to))
    }

    /// How many letters of an address are read before it leaves the set.
    pub fn letters_kept(&self, zone: ZoneId, address: &[Letter]) -> usize {
        self.steps_along(zone, address).count()
    }

    fn steps_along(&self, zone: ZoneId, address: &[Letter]) -> impl Iterator<Item = Step> {
        address.iter().scan(self.start(zone), |state, &letter| {
            let step = self.steps((*state)?)[letter]?;
            *state = Some(step.to);
            Some(step)
        })
    }

    /// Whether an address leads into a fading tile, even if it leaves the set after that.
    pub fn fades_along(&self, zone: ZoneId, address: &[Letter]) -> bool {
        self.steps_along(zone, address).any(|step| step.scale < 1.0)
    }

    /// Returns the start state of the reader, which ignores rivals and so reads every address of the language.
    /// Its states are numbered separately, and go with [`steps_of_reading`](Self::steps_of_reading).
    pub(super) fn first_reading(&self, zone: ZoneId) -> Option<StateId> {
        *self.reader.starts.get(zone.index()).unwrap_or(&self.reader.starts[0])
    }

    pub(super) fn steps_of_reading(&self, reading: StateId) -> &[Option<Step>] {
        self.reader.steps(reading)
    }

    fn reading(&self, state: StateId) -> Reading {
        self.reader.states[self.machine.states[state].reading]
    }

    /// The language's context after the last whole word.
    pub fn context(&self, state: StateId) -> ContextId {
        self.reading(state).context
    }

    /// Whether a letter dies because it is dropped, and not because a rival has its tile.
    pub fn is_off(&self, state: StateId, letter: Letter) -> bool {
        self.reader.steps(self.machine.states[state].reading)[letter].is_none()
    }

    /// Whether a rival has the same tile.
    pub fn is_shadowed(&self, state: StateId) -> bool {
        self.machine.states[state].rivals.iter().any(|rival| rival.offset == [0, 0])
    }

    /// Whether a face of the tile is drawn by this tile rather than by a rival.
    pub fn owns_face(&self, state: StateId, tile: TileShape, face: &[u32]) -> bool {
        let at_corner = |offset: [i32; 2]| {
            face.iter().any(|&corner| tile.corners()[corner as usize] == Vector2::from(offset).cast())
        };
        !self.machine.states[state].rivals.iter().any(|rival| at_corner(rival.offset))
    }

    /// An address that stays inside the set for ever: some letters, then a cycle.
    /// The cycle mixes maps, so that its point is seldom on a border that tiles share.
    pub fn lasting_address(&self, state: StateId) -> Option<(Vec<Letter>, Vec<Letter>)> {
        let (reading, maps) = (self.reading(state), &self.language.maps);
        let (mut context, mut letters) = (reading.context, Vec::new());
        if reading.length > 0 {
            let (map, own) =
                self.language.onward(context).find(|(map, _)| reading.maps(&self.language).contains(map))?;
            letters = maps.word(map).split_off(reading.length as usize);
            context = own.to;
        }
        let Lasso { lead, cycle } = self.language.lasso(context, 3, |place, count| {
            let picks = [0, count - 1, count / 2];
            (place == 0 || picks[place] != picks[place - 1]).then_some(picks[place])
        });
        letters.extend(maps.spell(&lead));
        Some((letters, maps.spell(&cycle)))
    }
}

fn next_rivals(
    overlap: &Overlap,
    reader: &Machine<Reading>,
    near: &BTreeSet<[i32; 2]>,
    state: &State,
    letter: Letter,
) -> BTreeSet<Rival> {
    let own = Rival { offset: [0, 0], reading: state.reading };
    let older = state.rivals.iter().flat_map(|rival| (0..reader.letters).map(move |theirs| (rival, theirs)));
    let siblings = overlap.yields_to[letter].iter().map(|&theirs| (&own, theirs));
    let follow = |(rival, theirs): (&Rival, usize)| {
        let offset =
            (Vector2::from(rival.offset) * overlap.scale + overlap.steps[theirs] - overlap.steps[letter]).into();
        if !near.contains(&offset) {
            return None;
        }
        Some(Rival { offset, reading: reader.steps(rival.reading)[theirs]?.to })
    };
    older.chain(siblings).filter_map(follow).collect()
}

/// The offsets from which a rival's descendant can come to share a face with ours.
fn offsets_that_matter(overlap: &Overlap) -> BTreeSet<[i32; 2]> {
    let mut near: BTreeSet<[i32; 2]> = TileShape::Hexagon.corners().iter().map(|c| [c.x as i32, c.y as i32]).collect();
    loop {
        let leads_near = |offset: &[i32; 2]| {
            let grown = Vector2::from(*offset) * overlap.scale;
            overlap.steps.iter().any(|a| overlap.steps.iter().any(|b| near.contains(&<[i32; 2]>::from(grown + a - b))))
        };
        let found: Vec<_> = (-4..=4).flat_map(|i| (-4..=4).map(move |j| [i, j])).filter(leads_near).collect();
        let before = near.len();
        near.extend(found);
        if near.len() == before {
            return near;
        }
    }
}

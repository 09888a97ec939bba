//! Which words count. One finite automaton handles switched-off maps, powers and overlap.
//!
//! Its state holds the unfinished word of the power and, where tiles overlap, the offsets of the
//! *rivals*: nearby tiles of the same depth that take precedence. A word dies when a rival lands on
//! it, so each tile is visited once, depth first and with no memory of the others.

use super::{Domain, Overlap, Tile};
use super::{Letter, StateId};
use crate::error::{Result, ensure};
use crate::limits;
use nalgebra::Vector2;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The maps on offer, which are the words of length `power`, and how present each one is.
#[derive(Debug, Clone, PartialEq)]
pub struct MapSet {
    letters: usize,
    power: u32,
    /// 1 is on and 0 is off. In between, the map's tiles are shrunk by that factor.
    presence: Vec<f64>,
}

impl MapSet {
    /// All words of length `power` in `letters` maps, less those numbered in `off`, counted from 1.
    pub fn new(letters: usize, power: u32, off: &[usize]) -> Result<Self> {
        ensure!(power >= 1, "the power must be at least 1");
        limits::MAPS.check_estimate((letters.max(2) as f64).powf(power.into()))?;
        let mut set = Self { letters, power, presence: vec![1.0; letters.pow(power)] };
        off.iter().try_for_each(|&number| set.set_presence(number, 0.0))?;
        Ok(set)
    }

    pub fn all(letters: usize) -> Self {
        Self { letters, power: 1, presence: vec![1.0; letters] }
    }

    /// Sets the presence of a map, counted from 1.
    pub fn set_presence(&mut self, number: usize, presence: f64) -> Result<()> {
        let count = self.count();
        ensure!((1..=count).contains(&number), "there is no map {number}: the maps are 1 to {count}");
        // Tiles shrunk below a fiftieth are as good as gone.
        self.presence[number - 1] = if presence < 0.02 { 0.0 } else { presence.min(1.0) };
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.presence.len()
    }

    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn power(&self) -> u32 {
        self.power
    }

    pub fn presence(&self) -> &[f64] {
        &self.presence
    }

    /// The indices of the maps that are at least partly on.
    pub fn active(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.count()).filter(|&index| self.presence[index] > 0.0)
    }

    /// The numbers of the maps that are off, counted from 1.
    pub fn off(&self) -> Vec<usize> {
        (1..=self.count()).filter(|number| self.presence[number - 1] == 0.0).collect()
    }

    pub fn is_full(&self) -> bool {
        self.presence.iter().all(|&presence| presence == 1.0)
    }

    pub fn is_empty(&self) -> bool {
        self.active().next().is_none()
    }

    pub fn is_fading(&self) -> bool {
        self.presence.iter().any(|presence| presence.fract() > 0.0)
    }

    /// The same set without the maps that are fading.
    pub fn settled(&self) -> Self {
        Self { presence: self.presence.iter().map(|presence| presence.floor()).collect(), ..self.clone() }
    }

    /// The letters of a map, coarsest first.
    pub fn word(&self, index: usize) -> Vec<Letter> {
        (0..self.power).rev().map(|place| Letter::new(index / self.letters.pow(place) % self.letters)).collect()
    }

    /// The index of the map that a word of `power` letters names.
    pub fn index(&self, word: &[Letter]) -> usize {
        word.iter().fold(0, |index, &letter| index * self.letters + letter.index())
    }

    /// The first active map that begins with `prefix`.
    fn first_with(&self, prefix: Prefix) -> Option<usize> {
        let span = self.letters.pow(self.power - prefix.length);
        (prefix.value * span..(prefix.value + 1) * span).find(|&index| self.presence[index] > 0.0)
    }

    /// The prefix after one more letter, and the factor by which that step shrinks the tile.
    fn advance(&self, prefix: Prefix, letter: usize) -> Option<(Prefix, f64)> {
        let next = Prefix { length: prefix.length + 1, value: prefix.value * self.letters + letter };
        let first = self.first_with(next)?;
        Some(if next.length == self.power { (Prefix::default(), self.presence[first]) } else { (next, 1.0) })
    }
}

/// The letters read since the last whole word, as a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
struct Prefix {
    length: u32,
    value: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Rival {
    offset: [i32; 2],
    prefix: Prefix,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
struct State {
    prefix: Prefix,
    rivals: BTreeSet<Rival>,
}

#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub to: StateId,
    pub scale: f64,
}

#[derive(Debug)]
pub struct Automaton {
    maps: MapSet,
    steps: Vec<Option<Step>>,
    states: Vec<State>,
}

impl Automaton {
    pub fn new(domain: &Domain, maps: &MapSet) -> Self {
        // With every word on, the power changes nothing, and one state shares its tables best.
        let maps = if maps.is_full() { MapSet::all(maps.letters) } else { maps.clone() };
        let near = domain.overlap.as_ref().map(offsets_that_matter).unwrap_or_default();
        let mut states = vec![State::default()];
        let mut numbers = FxHashMap::from_iter([(State::default(), StateId::FIRST)]);
        let mut steps = Vec::new();
        while let Some(state) = states.get(steps.len() / maps.letters).cloned() {
            for letter in 0..maps.letters {
                steps.push(maps.advance(state.prefix, letter).and_then(|(prefix, scale)| {
                    let rivals = match &domain.overlap {
                        Some(overlap) => next_rivals(overlap, &maps, &near, &state, letter),
                        None => BTreeSet::new(),
                    };
                    (!rivals.contains(&Rival { offset: [0, 0], prefix })).then(|| {
                        let to = *numbers.entry(State { prefix, rivals }).or_insert_with_key(|state| {
                            states.push(state.clone());
                            StateId::new(states.len() - 1)
                        });
                        Step { to, scale }
                    })
                }));
            }
        }
        Self { maps, steps, states }
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// What each letter leads to from a state.
    #[inline]
    pub fn steps(&self, state: StateId) -> &[Option<Step>] {
        &self.steps[state.index() * self.maps.letters..][..self.maps.letters]
    }

    /// The letters that go on from a state, each with its step.
    #[inline]
    pub fn onward(&self, state: StateId) -> impl Iterator<Item = (Letter, Step)> {
        Letter::all(self.maps.letters).zip(self.steps(state)).filter_map(|(letter, step)| Some((letter, (*step)?)))
    }

    /// The state at the end of an address, unless it has left the set.
    pub fn after(&self, address: &[Letter]) -> Option<StateId> {
        let start = (!self.maps.is_empty()).then_some(StateId::FIRST)?;
        address.iter().try_fold(start, |state, &letter| Some(self.steps(state)[letter]?.to))
    }

    /// Whether an address leads into a fading tile, even if it leaves the set after that.
    pub fn fades_along(&self, address: &[Letter]) -> bool {
        let step = |state: &mut StateId, &letter: &Letter| self.steps(*state)[letter].inspect(|step| *state = step.to);
        address.iter().scan(StateId::FIRST, step).any(|step| step.scale < 1.0)
    }

    /// Whether a letter dies because its maps are off, and not because a rival has its tile.
    pub fn is_off(&self, state: StateId, letter: Letter) -> bool {
        self.maps.advance(self.states[state].prefix, letter.index()).is_none()
    }

    /// Whether a face of the tile is drawn by this tile rather than by a rival.
    pub fn owns_face(&self, state: StateId, tile: Tile, face: &[u32]) -> bool {
        let at_corner = |offset: [i32; 2]| {
            face.iter().any(|&corner| tile.corners()[corner as usize] == Vector2::from(offset).cast())
        };
        !self.states[state].rivals.iter().any(|rival| at_corner(rival.offset))
    }

    /// An address that stays inside the set for ever: the rest of the current word, then a cycle.
    /// The cycle mixes maps, so that its point is seldom on a border that tiles share.
    pub fn lasting_address(&self, state: StateId) -> Option<(Vec<Letter>, Vec<Letter>)> {
        let prefix = self.states[state].prefix;
        let first = self.maps.word(self.maps.first_with(prefix)?);
        let lead = if prefix.length == 0 { Vec::new() } else { first[prefix.length as usize..].to_vec() };
        let active: Vec<usize> = self.maps.active().collect();
        let mut picks = vec![active[0], active[active.len() - 1], active[active.len() / 2]];
        picks.dedup();
        Some((lead, picks.into_iter().flat_map(|index| self.maps.word(index)).collect()))
    }
}

fn next_rivals(
    overlap: &Overlap,
    maps: &MapSet,
    near: &BTreeSet<[i32; 2]>,
    state: &State,
    letter: usize,
) -> BTreeSet<Rival> {
    let own = Rival { offset: [0, 0], prefix: state.prefix };
    let older = state.rivals.iter().flat_map(|rival| (0..maps.letters).map(move |theirs| (rival, theirs)));
    let siblings = overlap.yields_to[letter].iter().map(|&theirs| (&own, theirs));
    let follow = |(rival, theirs): (&Rival, usize)| {
        let offset =
            (Vector2::from(rival.offset) * overlap.scale + overlap.steps[theirs] - overlap.steps[letter]).into();
        near.contains(&offset).then_some(())?;
        Some(Rival { offset, prefix: maps.advance(rival.prefix, theirs)?.0 })
    };
    older.chain(siblings).filter_map(follow).collect()
}

/// The offsets from which a rival's descendant can come to share a face with ours.
fn offsets_that_matter(overlap: &Overlap) -> BTreeSet<[i32; 2]> {
    let mut near: BTreeSet<[i32; 2]> = Tile::Hexagon.corners().iter().map(|c| [c.x as i32, c.y as i32]).collect();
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

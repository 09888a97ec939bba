//! The maps of a power, and which of them are on.

use crate::attractor::ifs::Letter;
use crate::base::{Result, ensure, limits};

/// A tile that is shrunk below this factor counts as gone.
pub(in crate::attractor::ifs) const LEAST_PRESENCE: f64 = 0.02;

/// The maps on offer, which are the words of length `power`, and how present each one is.
#[derive(Debug, Clone, PartialEq)]
pub struct MapSet {
    letters: usize,
    power: u32,
    /// For each map, 1 if it is on and 0 if it is off. In between, the map's tiles are shrunk by that factor.
    presence: Vec<f64>,
}

impl MapSet {
    /// All words of length `power` in `letters` maps, less those numbered in `off`, counted from 1.
    pub fn new(letters: usize, power: u32, off: &[usize]) -> Result<Self> {
        ensure!(power >= 1, ["power"], "the power must be at least 1");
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
        self.check_number(number)?;
        self.presence[number - 1] = if presence < LEAST_PRESENCE { 0.0 } else { presence.min(1.0) };
        Ok(())
    }

    pub(in crate::attractor::ifs) fn check_number(&self, number: usize) -> Result<()> {
        let count = self.count();
        ensure!((1..=count).contains(&number), "there is no map {number}: the maps are 1 to {count}");
        Ok(())
    }

    /// The same maps with other presences.
    pub(in crate::attractor::ifs) fn with_presence(&self, presence: Vec<f64>) -> Self {
        Self { presence, ..*self }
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

    /// The same set without the maps that are fading.
    pub(in crate::attractor::ifs) fn settled(&self) -> Self {
        self.with_presence(self.presence.iter().map(|presence| presence.floor()).collect())
    }

    /// The letters of a map, coarsest first.
    pub fn word(&self, index: usize) -> Vec<Letter> {
        (0..self.power).rev().map(|place| Letter::new(index / self.letters.pow(place) % self.letters)).collect()
    }

    /// Returns for each map the product of the factors of its letters.
    pub(in crate::attractor::ifs) fn products(&self, factor: impl Fn(Letter) -> f64) -> Vec<f64> {
        (0..self.count()).map(|index| self.word(index).into_iter().map(&factor).product()).collect()
    }

    /// The letters of several maps in a row.
    pub fn spell(&self, indices: &[usize]) -> Vec<Letter> {
        indices.iter().flat_map(|&index| self.word(index)).collect()
    }

    /// The index of the map that a word of `power` letters names.
    pub fn index(&self, word: &[Letter]) -> usize {
        word.iter().fold(0, |index, &letter| index * self.letters + letter.index())
    }
}

//! The rules of a pattern as they are stated, with no automaton: what the tests hold the engine against.

use crate::scene::objects::Object;
use nalgebra::DMatrix;
use std::collections::{BTreeMap, BTreeSet};

/// A sequence of maps, by their numbers.
pub type Word = Vec<usize>;

#[derive(Debug)]
pub struct Rules {
    pub count: usize,
    pub off: Vec<usize>,
    pub never: Vec<Word>,
    pub levels: Vec<Vec<usize>>,
}

/// All that decides how an address may go on: its length modulo the levels, and its last few maps.
type Ending = (usize, Word);

impl Rules {
    pub fn random(count: usize, random: &mut fastrand::Rng) -> Self {
        let longest = if count <= 4 { 3 } else { 2 };
        let mut maps = |fewest: usize, most: usize| {
            (0..random.usize(fewest..=most)).map(|_| random.usize(1..=count)).collect::<Word>()
        };
        let (off, words, levels) = (maps(0, count / 4), maps(0, count + 1), maps(0, 3));
        let mut never: Vec<Word> = words.iter().map(|_| maps(2, longest)).collect();
        // Now and then a map is a dead end.
        if let [last, _, _] = maps(1, 3)[..] {
            never.extend((1..=count).map(|next| vec![last, next]));
        }
        Self { count, off, never, levels: levels.iter().map(|_| maps(0, count / 2)).collect() }
    }

    pub fn give_to(&self, object: &mut Object) {
        object.patterns.off.clone_from(&self.off);
        object.patterns.never.clone_from(&self.never);
        object.patterns.off_by_level.clone_from(&self.levels);
    }

    pub fn obeyed_by(&self, word: &[usize]) -> bool {
        let is_off = |(level, map): (usize, &usize)| {
            self.off.contains(map) || !self.levels.is_empty() && self.levels[level % self.levels.len()].contains(map)
        };
        !word.iter().enumerate().any(is_off)
            && !self.never.iter().any(|never| word.windows(never.len()).any(|part| part == never))
    }

    fn ending(&self, word: &[usize]) -> Ending {
        let memory = self.never.iter().map(|never| never.len() - 1).max().unwrap_or(0);
        (word.len() % self.levels.len().max(1), word[word.len().saturating_sub(memory)..].to_vec())
    }

    fn longer(&self, word: &[usize]) -> Vec<Word> {
        (1..=self.count).map(|map| [word, &[map]].concat()).filter(|longer| self.obeyed_by(longer)).collect()
    }

    /// Every ending, with the maps that lead from it to others.
    fn graph(&self) -> BTreeMap<Ending, Vec<(usize, Ending)>> {
        let (mut graph, mut waiting) = (BTreeMap::new(), std::collections::VecDeque::from([Word::new()]));
        while let Some(word) = waiting.pop_front() {
            graph.entry(self.ending(&word)).or_insert_with(|| {
                waiting.extend(self.longer(&word));
                self.longer(&word).iter().map(|longer| (longer[word.len()], self.ending(longer))).collect()
            });
        }
        graph
    }

    /// The words of a length that can go on for ever.
    pub fn words(&self, length: usize) -> BTreeSet<Word> {
        let graph = self.graph();
        let mut lasting: BTreeSet<&Ending> = graph.keys().collect();
        for _ in 0..graph.len() {
            lasting = graph
                .iter()
                .filter(|(_, ways)| ways.iter().any(|(_, to)| lasting.contains(to)))
                .map(|(from, _)| from)
                .collect();
        }
        let all =
            (0..length).fold(vec![Word::new()], |words, _| words.iter().flat_map(|word| self.longer(word)).collect());
        all.into_iter().filter(|word| lasting.contains(&self.ending(word))).collect()
    }

    /// Returns the logarithm of the growth of the words' total weight with each map, from a matrix's 2⁴⁰th power.
    pub fn growth(&self, weight: impl Fn(usize) -> f64) -> f64 {
        let graph = self.graph();
        let numbers: BTreeMap<&Ending, usize> = graph.keys().zip(0..).collect();
        let mut matrix = DMatrix::<f64>::zeros(graph.len(), graph.len());
        for (from, ways) in &graph {
            for (map, to) in ways {
                matrix[(numbers[from], numbers[to])] += weight(*map);
            }
        }
        let mut logarithm = 0.0;
        for squarings in 0..40 {
            let size = matrix.norm();
            logarithm += size.ln() / f64::from(squarings).exp2();
            matrix /= size;
            matrix = &matrix * &matrix;
        }
        logarithm
    }
}

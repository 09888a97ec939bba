//! Finds forbidden words in an address as it is read, by the method of Aho and Corasick.

use super::pattern::MapNumbers;
use crate::base::{Result, limits};
use std::collections::VecDeque;

/// An automaton whose states are the prefixes of the words. The empty prefix is state 0.
pub struct Matcher {
    maps: usize,
    /// For each state and map, the longest prefix that the address then ends in.
    next: Vec<usize>,
    /// For each state, whether the address ends in a whole word.
    is_match: Vec<bool>,
}

impl Matcher {
    pub fn new(words: &[MapNumbers], maps: usize) -> Result<Self> {
        let mut matcher = Self { maps, next: vec![0; maps], is_match: vec![false] };
        for word in words {
            let mut state = 0;
            for number in word {
                let slot = state * maps + number - 1;
                if matcher.next[slot] == 0 {
                    limits::AUTOMATON.check_growing(matcher.next.len() + maps)?;
                    matcher.next[slot] = matcher.is_match.len();
                    matcher.next.resize(matcher.next.len() + maps, 0);
                    matcher.is_match.push(false);
                }
                state = matcher.next[slot];
            }
            matcher.is_match[state] = true;
        }
        matcher.fall_back();
        Ok(matcher)
    }

    /// Follows the failure links: where no word goes on, a state acts as the longest prefix that it ends in.
    fn fall_back(&mut self) {
        let shortest = self.next[..self.maps].iter().filter(|&&state| state > 0);
        let mut waiting: VecDeque<[usize; 2]> = shortest.map(|&state| [state, 0]).collect();
        while let Some([state, ending]) = waiting.pop_front() {
            self.is_match[state] |= self.is_match[ending];
            for map in 0..self.maps {
                let after_ending = self.next(ending, map);
                match &mut self.next[state * self.maps + map] {
                    missing @ 0 => *missing = after_ending,
                    longer => waiting.push_back([*longer, after_ending]),
                }
            }
        }
    }

    pub fn next(&self, state: usize, map: usize) -> usize {
        self.next[state * self.maps + map]
    }

    pub fn is_match(&self, state: usize) -> bool {
        self.is_match[state]
    }
}

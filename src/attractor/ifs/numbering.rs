//! Numbers things in the order that they are met. The list of them also serves as the queue of a search.

use rustc_hash::FxHashMap;
use std::hash::Hash;

pub struct Numbering<T> {
    numbers: FxHashMap<T, usize>,
    pub list: Vec<T>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn new() -> Self {
        Self { numbers: FxHashMap::default(), list: Vec::new() }
    }

    /// Returns the number of an item. A new one is added to the list.
    pub fn of(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.list.push(item.clone());
            self.list.len() - 1
        })
    }
}

//! A cache for results that depend only on a scheme and a valence.

use crate::attractor::schemes::Scheme;
use crate::base::lock;
use std::collections::BTreeMap;
use std::sync::Mutex;

/// It never forgets, since there are few schemes and the valence has a limit.
pub struct PerValence<T>(Mutex<BTreeMap<(Scheme, usize), T>>);

impl<T: Clone> PerValence<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// The lock is free while `find` runs, so that a frame never waits for a search in the background.
    pub fn get(&self, scheme: Scheme, valence: usize, find: impl FnOnce() -> T) -> T {
        if let Some(value) = lock(&self.0).get(&(scheme, valence)) {
            return value.clone();
        }
        let value = find();
        lock(&self.0).insert((scheme, valence), value.clone());
        value
    }
}

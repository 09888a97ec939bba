//! A cache for results that depend only on a scheme and a valence.

use crate::attractor::schemes::Scheme;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// It never forgets, since there are few schemes and the valence has a limit.
pub struct PerValence<T>(Mutex<BTreeMap<(Scheme, usize), T>>);

impl<T: Clone> PerValence<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// The lock is free while `find` runs, so that a frame never waits for a search in the background.
    pub fn get(&self, scheme: Scheme, valence: usize, find: impl FnOnce() -> T) -> T {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&(scheme, valence)) {
            return value.clone();
        }
        let value = find();
        known().insert((scheme, valence), value.clone());
        value
    }
}

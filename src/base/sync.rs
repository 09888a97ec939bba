//! Locks that outlive a panic, and a result that threads share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Locks a mutex even if it is poisoned. Our locks guard nothing that a panic could leave half changed.
#[inline(always)]
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The last two results of some slow work, with what they were made for. A picture and its shadows each ask for one.
pub struct Memo<Key, Value>(Mutex<Vec<(Key, Arc<Value>)>>);

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<Key: PartialEq, Value> Memo<Key, Value> {
    /// Returns the value stored for `key`, or else runs `work` outside the lock, so that it may be parallel.
    pub fn get(&self, key: Key, work: impl FnOnce() -> Value) -> Arc<Value> {
        self.get_unless_cancelled(key, work, || false)
    }

    #[cfg(test)]
    pub fn latest(&self) -> Option<Arc<Value>> {
        lock(&self.0).first().map(|(_, value)| value.clone())
    }

    /// Does the same, but does not store a result whose work may have been cut short.
    pub fn get_unless_cancelled(
        &self,
        key: Key,
        work: impl FnOnce() -> Value,
        is_cancelled: impl Fn() -> bool,
    ) -> Arc<Value> {
        let known = lock(&self.0).extract_if(.., |(known, _)| *known == key).next();
        let value = match known {
            Some((_, value)) => value,
            None => Arc::new(work()),
        };
        if !is_cancelled() {
            let mut entries = lock(&self.0);
            entries.insert(0, (key, value.clone()));
            entries.truncate(2);
        }
        value
    }
}

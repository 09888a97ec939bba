//! Locks that outlive a panic, and a result that threads share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Locks a mutex even if it is poisoned. Our locks guard nothing that a panic could leave half changed.
#[inline(always)]
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The last result of some slow work, with what it was made for.
pub struct Memo<Key, Value>(Mutex<Option<(Key, Arc<Value>)>>);

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<Key: PartialEq, Value> Memo<Key, Value> {
    /// Returns the value stored for `key`, or else runs `work` outside the lock, so that it may be parallel.
    pub fn get(&self, key: Key, work: impl FnOnce() -> Value) -> Arc<Value> {
        if let Some((_, value)) = lock(&self.0).as_ref().filter(|(known, _)| *known == key) {
            return value.clone();
        }
        let value = Arc::new(work());
        *lock(&self.0) = Some((key, value.clone()));
        value
    }
}

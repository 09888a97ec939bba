//! How long work is asked to stop, and says how far it has come.

use crate::error::{Result, ensure};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<()> {
        ensure!(!self.is_requested(), "interrupted");
        Ok(())
    }
}

/// Whoever waits for some work.
#[derive(Clone, Copy)]
pub struct Watcher<'a> {
    pub cancel: &'a Cancel,
    /// Is told the share that is done.
    pub report: &'a dyn Fn(f64),
}

impl Watcher<'_> {
    /// Runs work that nobody follows or cancels.
    pub fn none<T>(run: impl FnOnce(Watcher) -> T) -> T {
        run(Watcher { cancel: &Cancel::default(), report: &|_| {} })
    }

    /// Runs a part of the work, which takes it from one share to another.
    pub fn within<T>(&self, part: Range<f64>, run: impl FnOnce(Watcher) -> T) -> T {
        let report = |share: f64| (self.report)((part.start + (part.end - part.start) * share).min(part.end));
        run(Watcher { cancel: self.cancel, report: &report })
    }

    /// Says what share is done, and fails if the work should stop.
    pub fn reach(&self, share: f64) -> Result<()> {
        (self.report)(share);
        self.cancel.check()
    }
}

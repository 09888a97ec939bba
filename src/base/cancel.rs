//! Cancelling long work, and reporting its progress.

use crate::base::error::{Result, ensure};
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

/// The link from long work to whoever waits for it: progress goes out, and a request to cancel comes in.
#[derive(Clone, Copy)]
pub struct ProgressMonitor<'a> {
    pub cancel: &'a Cancel,
    /// The callback that receives the share that is done, from 0 to 1.
    pub report: &'a dyn Fn(f64),
}

impl ProgressMonitor<'_> {
    /// Runs work that nobody follows or cancels.
    pub fn none<T>(run: impl FnOnce(ProgressMonitor) -> T) -> T {
        run(ProgressMonitor { cancel: &Cancel::default(), report: &|_| {} })
    }

    /// Runs a part of the work, whose progress is mapped onto the range `part` of the whole.
    pub fn within<T>(&self, part: Range<f64>, run: impl FnOnce(ProgressMonitor) -> T) -> T {
        let report = |share: f64| (self.report)((part.start + (part.end - part.start) * share).min(part.end));
        run(ProgressMonitor { cancel: self.cancel, report: &report })
    }

    /// Reports the share that is done, and fails if the work should stop.
    pub fn reach(&self, share: f64) -> Result<()> {
        (self.report)(share);
        self.cancel.check()
    }
}

//! Work off the main thread. It can be cancelled, it wakes the window when it ends, and a panic in it comes back as
//! an error. Each purpose has its own task, so none cancels another. If the scene is edited while a task runs, its
//! owner starts it again or asks the user.

pub use super::platform::Pool;

use super::platform;
use crate::base::platform::IS_PAGE;
use crate::base::{Cancel, Error, ProgressMonitor, Result, lock};
use crate::viewer::Waker;
use bevy::tasks::futures_lite::FutureExt;
use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Condvar, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;
use web_time::Instant;

/// Progress wakes the window no more often than this, which leaves the processor to the work.
const REPORT_EVERY: Duration = Duration::from_millis(400);

pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied()).unwrap_or_default()
}

/// The state that the work and the window share while a task runs.
pub struct TaskHandle {
    pub cancel: Cancel,
    waker: Waker,
    report: Mutex<LastReport>,
    has_ended: Condvar,
}

struct LastReport {
    share: f64,
    woken: Instant,
}

impl TaskHandle {
    /// Tells the window what share of the work is done.
    fn report(&self, share: f64) {
        let mut report = lock(&self.report);
        report.share = share;
        if report.woken.elapsed() > REPORT_EVERY {
            report.woken = Instant::now();
            self.waker.wake();
        }
    }
}

/// How far a task has come.
#[derive(Debug, Clone, Copy)]
pub struct TaskProgress {
    pub share: f64,
    pub time_left: Duration,
}

/// Work that runs in the background. Dropping the task cancels the work.
pub struct BackgroundTask<T> {
    handle: Arc<TaskHandle>,
    outcome: Arc<Mutex<Option<Result<T>>>>,
    started: Instant,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> BackgroundTask<T> {
    pub fn start(pool: Pool, waker: &Waker, work: impl FnOnce(&TaskHandle) -> Result<T> + Send + 'static) -> Self {
        Self::spawn(pool, waker, async move |handle| work(handle))
    }

    /// Starts work that reports its progress, and that may await a Web Worker on a page.
    pub fn watched(
        pool: Pool,
        waker: &Waker,
        work: impl AsyncFnOnce(ProgressMonitor) -> Result<T> + Send + 'static,
    ) -> Self {
        Self::spawn(pool, waker, async move |handle| {
            work(ProgressMonitor { cancel: &handle.cancel, report: &|share| handle.report(share) }).await
        })
    }

    fn spawn(pool: Pool, waker: &Waker, work: impl AsyncFnOnce(&TaskHandle) -> Result<T> + Send + 'static) -> Self {
        let started = Instant::now();
        let report = Mutex::new(LastReport { share: 0.0, woken: started });
        let handle =
            Arc::new(TaskHandle { cancel: Cancel::default(), waker: waker.clone(), report, has_ended: Condvar::new() });
        let mut task = Self { handle: handle.clone(), outcome: Arc::default(), started, thread: None };
        let outcome = task.outcome.clone();
        let run = async move || {
            let result = AssertUnwindSafe(work(&handle)).catch_unwind().await.unwrap_or_else(|payload| {
                let message = panic_message(&*payload);
                Err(Error::new(format_args!(
                    "limitset has a fault of its own, which we would like to hear of: {message}"
                )))
            });
            *lock(&outcome) = Some(result);
            handle.has_ended.notify_all();
            handle.waker.wake();
            #[cfg(test)]
            handle.waker.end_task();
        };
        #[cfg(test)]
        waker.begin_task();
        task.thread = platform::spawn(pool, run);
        task
    }
}

impl<T> BackgroundTask<T> {
    /// Takes the result, if the work has ended.
    pub fn outcome(&self) -> Option<Result<T>> {
        lock(&self.outcome).take()
    }

    /// Blocks until the work ends, for at most `patience`. A page does not wait, since that would block the work too.
    pub fn wait(&self, patience: Duration) {
        if IS_PAGE {
            return;
        }
        drop(self.handle.has_ended.wait_timeout_while(lock(&self.outcome), patience, |outcome| outcome.is_none()));
    }

    pub fn cancel(&self) {
        self.handle.cancel.request();
    }

    pub fn is_cancelled(&self) -> bool {
        self.handle.cancel.is_requested()
    }

    /// Returns `None` until the work has reported some progress.
    pub fn progress(&self) -> Option<TaskProgress> {
        let share = lock(&self.handle.report).share.min(1.0);
        (share > 0.0).then(|| TaskProgress { share, time_left: self.started.elapsed().mul_f64((1.0 - share) / share) })
    }
}

impl<T> Drop for BackgroundTask<T> {
    fn drop(&mut self) {
        self.cancel();
        if let Some(thread) = self.thread.take() {
            // The thread catches its own panics.
            let _ = thread.join();
        }
    }
}

/// Empties a slot whose task has ended, and gives the result.
pub fn finished<T>(slot: &mut Option<BackgroundTask<T>>) -> Option<Result<T>> {
    let outcome = slot.as_ref()?.outcome()?;
    *slot = None;
    Some(outcome)
}

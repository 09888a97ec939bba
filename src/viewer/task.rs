//! Work off the main thread. It can be cancelled, it wakes the window when it ends, and a panic in it
//! comes back as an error.

use super::waker::Waker;
use crate::cancel::Cancel;
use crate::error::{Error, Result};
use crate::fit::Watcher;
use crate::sync::lock;
use bevy::tasks::{AsyncComputeTaskPool, IoTaskPool};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Progress wakes the window no more often than this, which leaves the processor to the work.
const REPORT_EVERY: Duration = Duration::from_millis(400);

pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied()).unwrap_or_default()
}

/// Where a task runs. Work in one pool never waits for work in another.
#[derive(Debug, Clone, Copy)]
pub enum Pool {
    /// What the picture waits for.
    Picture,
    /// Reading files, and whatever else may take its time.
    Background,
    /// A thread of its own, for work that takes minutes or writes a file. Dropping the task waits for
    /// it to stop, so closing the window leaves no half-written file and no child process.
    OwnThread,
}

/// What the work and the window share while it runs.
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
    pub fn report(&self, share: f64) {
        let mut report = lock(&self.report);
        report.share = share;
        if report.woken.elapsed() > REPORT_EVERY {
            report.woken = Instant::now();
            self.waker.wake();
        }
    }

    /// Runs a fit that reports to the window, and that the window can cancel.
    pub fn watch<T>(&self, fit: impl FnOnce(Watcher) -> T) -> T {
        fit(Watcher { cancel: &self.cancel, report: &|share| self.report(share) })
    }
}

/// How far a task has come.
#[derive(Debug, Clone, Copy)]
pub struct TaskProgress {
    pub share: f64,
    pub time_left: Duration,
}

/// Dropping it cancels the work.
pub struct BackgroundTask<T> {
    handle: Arc<TaskHandle>,
    outcome: Arc<Mutex<Option<Result<T>>>>,
    started: Instant,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> BackgroundTask<T> {
    pub fn start(pool: Pool, waker: &Waker, work: impl FnOnce(&TaskHandle) -> Result<T> + Send + 'static) -> Self {
        let started = Instant::now();
        let report = Mutex::new(LastReport { share: 0.0, woken: started });
        let handle =
            Arc::new(TaskHandle { cancel: Cancel::default(), waker: waker.clone(), report, has_ended: Condvar::new() });
        let mut task = Self { handle: handle.clone(), outcome: Arc::default(), started, thread: None };
        let outcome = task.outcome.clone();
        let run = move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(&handle))).unwrap_or_else(|payload| {
                let message = panic_message(&*payload);
                Err(Error::new(format_args!(
                    "limitset has a fault of its own, which we would like to hear of: {message}"
                )))
            });
            *lock(&outcome) = Some(result);
            handle.has_ended.notify_all();
            handle.waker.end_task();
        };
        waker.begin_task();
        match pool {
            Pool::Picture => AsyncComputeTaskPool::get().spawn(async { run() }).detach(),
            Pool::Background => IoTaskPool::get().spawn(async { run() }).detach(),
            Pool::OwnThread => task.thread = Some(std::thread::spawn(run)),
        }
        task
    }
}

impl<T> BackgroundTask<T> {
    /// The result, once.
    pub fn outcome(&self) -> Option<Result<T>> {
        lock(&self.outcome).take()
    }

    /// Holds up the frame until the work has ended, but for no longer than `patience`.
    pub fn wait(&self, patience: Duration) {
        drop(self.handle.has_ended.wait_timeout_while(lock(&self.outcome), patience, |outcome| outcome.is_none()));
    }

    pub fn cancel(&self) {
        self.handle.cancel.request();
    }

    pub fn is_cancelled(&self) -> bool {
        self.handle.cancel.is_requested()
    }

    /// `None` until the work has reported some.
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

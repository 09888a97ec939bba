//! Tasks and alarms, on threads.

use crate::viewer::platform::Pool;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, IoTaskPool, block_on};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use web_time::Instant;

/// Tasks mostly wait for rayon, which does the work. With fewer threads than this in a pool, a few slow
/// ones would hold up the rest.
const TASKS_AT_ONCE: usize = 6;

pub fn task_pools() -> TaskPoolPlugin {
    let mut task_pool_options = TaskPoolOptions::default();
    for pool in [&mut task_pool_options.io, &mut task_pool_options.async_compute] {
        pool.min_threads = TASKS_AT_ONCE;
        pool.max_threads = TASKS_AT_ONCE;
    }
    TaskPoolPlugin { task_pool_options }
}

/// Returns the thread, if the work has one of its own.
pub fn spawn(pool: Pool, work: impl AsyncFnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    let run = move || block_on(work());
    match pool {
        Pool::Picture => AsyncComputeTaskPool::get().spawn(async { run() }).detach(),
        Pool::Background => IoTaskPool::get().spawn(async { run() }).detach(),
        Pool::OwnThread => return Some(std::thread::spawn(run)),
    }
    None
}

/// Rings at the earliest time that it is set to, and forgets the later ones.
#[derive(Clone)]
pub struct Alarm(Sender<Instant>);

impl Alarm {
    pub fn new(ring: impl Fn() + Send + Sync + 'static) -> Self {
        let (times, received) = channel();
        std::thread::spawn(move || keep_time(&received, ring));
        Self(times)
    }

    pub fn set(&self, due: Instant) {
        // The thread lasts as long as any copy of the alarm.
        let _ = self.0.send(due);
    }
}

fn keep_time(times: &Receiver<Instant>, ring: impl Fn()) {
    while let Ok(mut due) = times.recv() {
        loop {
            match times.recv_timeout(due.saturating_duration_since(Instant::now())) {
                Ok(other) => due = due.min(other),
                Err(RecvTimeoutError::Timeout) => break ring(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}

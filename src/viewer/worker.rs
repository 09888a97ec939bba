//! A background thread that cares only for its newest job, and the means to wake the window.

use crate::cancel::Cancel;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A change takes this many frames to pass through the panels, the assets and the render thread.
const SETTLING_FRAMES: u32 = 3;

pub fn plugin(app: &mut App) {
    let proxy = Mutex::new((**app.world().resource::<EventLoopProxyWrapper>()).clone());
    // Sending fails only once the window is gone.
    let send = Arc::new(move || _ = lock(&proxy).send_event(WinitUserEvent::WakeUp));
    app.insert_resource(Waker { send, frames: Arc::new(AtomicU32::new(SETTLING_FRAMES)) })
        .add_systems(Last, stay_awake);
}

#[derive(Resource, Clone)]
pub struct Waker {
    send: Arc<dyn Fn() + Send + Sync>,
    frames: Arc<AtomicU32>,
}

impl Waker {
    pub fn wake(&self) {
        self.frames.store(SETTLING_FRAMES, Relaxed);
        (self.send)();
    }
}

fn stay_awake(waker: Res<Waker>, mut redraw: MessageWriter<RequestRedraw>) {
    if waker.frames.fetch_update(Relaxed, Relaxed, |frames| frames.checked_sub(1)).is_ok() {
        redraw.write(RequestRedraw);
    }
}

/// Our locks guard nothing that a panic could leave half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a job is given.
pub struct Task<Out> {
    /// Requested as soon as a newer job arrives.
    pub cancel: Cancel,
    results: Sender<Out>,
    waker: Waker,
}

impl<Out> Task<Out> {
    pub fn send(&self, result: Out) {
        if self.results.send(result).is_ok() {
            self.waker.wake();
        }
    }

    /// Waits, and says whether the job is still the newest.
    pub fn outlasts(&self, wait: Duration) -> bool {
        const STEP: Duration = Duration::from_millis(10);
        (0..wait.as_millis() / STEP.as_millis())
            .take_while(|_| !self.cancel.is_requested())
            .for_each(|_| std::thread::sleep(STEP));
        !self.cancel.is_requested()
    }
}

type Job<Out, State> = Box<dyn FnOnce(&mut State, &Task<Out>) + Send>;

/// `State` lives on the thread from job to job.
pub struct Worker<Out, State = ()> {
    jobs: Sender<(Job<Out, State>, Cancel)>,
    results: Mutex<Receiver<Out>>,
    newest: Cancel,
}

impl<Out: Send + 'static, State: Default + 'static> FromWorld for Worker<Out, State> {
    fn from_world(world: &mut World) -> Self {
        let ((jobs, waiting), (results, received)) = (channel::<(Job<Out, State>, Cancel)>(), channel());
        let waker = world.resource::<Waker>().clone();
        std::thread::spawn(move || {
            let mut state = State::default();
            while let Ok(first) = waiting.recv() {
                let (job, cancel) = waiting.try_iter().last().unwrap_or(first);
                job(&mut state, &Task { cancel, results: results.clone(), waker: waker.clone() });
            }
        });
        Self { jobs, results: Mutex::new(received), newest: Cancel::default() }
    }
}

impl<Out, State> Worker<Out, State> {
    /// Cancels the job in hand, and drops any that have not begun.
    pub fn submit(&mut self, job: impl FnOnce(&mut State, &Task<Out>) + Send + 'static) {
        self.cancel();
        self.newest = Cancel::default();
        // The thread ends only when this worker is dropped.
        let _ = self.jobs.send((Box::new(job), self.newest.clone()));
    }

    pub fn cancel(&self) {
        self.newest.request();
    }

    pub fn results(&self) -> Vec<Out> {
        lock(&self.results).try_iter().collect()
    }
}

impl<Out, State> Drop for Worker<Out, State> {
    fn drop(&mut self) {
        self.cancel();
    }
}

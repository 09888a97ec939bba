//! Wakes the window, which otherwise sleeps until there is input.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// A change takes this many frames to pass through the panels, the assets and the render thread.
const SETTLING_FRAMES: u32 = 3;

/// `rouse` makes the event loop run a frame, from any thread.
pub fn install(app: &mut App, rouse: impl Fn() + Send + Sync + 'static) {
    let shared = Arc::new(Bell { rouse: Box::new(rouse), frames: AtomicU32::new(SETTLING_FRAMES), errands: default() });
    let (alarms, received) = channel();
    let bell = shared.clone();
    std::thread::spawn(move || keep_time(&received, &bell));
    app.insert_resource(Waker { bell: shared, alarms }).add_message::<RequestRedraw>().add_systems(Last, stay_awake);
}

struct Bell {
    rouse: Box<dyn Fn() + Send + Sync>,
    /// How many more frames run without a reason of their own.
    frames: AtomicU32,
    /// How many errands are under way.
    errands: AtomicU32,
}

impl Bell {
    fn ring(&self) {
        self.frames.store(SETTLING_FRAMES, SeqCst);
        (self.rouse)();
    }
}

#[derive(Resource, Clone)]
pub struct Waker {
    bell: Arc<Bell>,
    alarms: Sender<Instant>,
}

impl Waker {
    pub fn wake(&self) {
        self.bell.ring();
    }

    pub fn begin_errand(&self) {
        self.bell.errands.fetch_add(1, SeqCst);
    }

    pub fn end_errand(&self) {
        self.wake();
        self.bell.errands.fetch_sub(1, SeqCst);
    }

    /// Whether a window would sleep now, with nothing but a [`Pause`] to wake it.
    #[cfg(test)]
    pub fn is_asleep(&self) -> bool {
        self.bell.errands.load(SeqCst) == 0 && self.bell.frames.load(SeqCst) == 0
    }
}

/// Rings at the earliest time asked for. Whoever waits for a later one asks again in that frame.
fn keep_time(alarms: &Receiver<Instant>, bell: &Bell) {
    while let Ok(mut due) = alarms.recv() {
        loop {
            match alarms.recv_timeout(due.saturating_duration_since(Instant::now())) {
                Ok(other) => due = due.min(other),
                Err(RecvTimeoutError::Timeout) => break bell.ring(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}

fn stay_awake(waker: Res<Waker>, mut redraw: MessageWriter<RequestRedraw>) {
    if waker.bell.frames.fetch_update(SeqCst, SeqCst, |frames| frames.checked_sub(1)).is_ok() {
        redraw.write(RequestRedraw);
    }
}

/// Work that is due once its cause has kept quiet for a while. It holds no thread meanwhile.
#[derive(Default)]
pub struct Pause(Option<Instant>);

impl Pause {
    pub fn restart(&mut self, length: Duration) {
        self.0 = Some(Instant::now() + length);
    }

    /// True once, when the time is up. It must be asked in every frame until then.
    pub fn ends(&mut self, waker: &Waker) -> bool {
        let has_ended = self.0.take_if(|due| *due <= Instant::now()).is_some();
        if let Some(due) = self.0 {
            // The clock's thread lasts as long as any waker.
            let _ = waker.alarms.send(due);
        }
        has_ended
    }
}

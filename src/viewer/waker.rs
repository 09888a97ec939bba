//! Wakes the window, which otherwise sleeps until there is input.

use crate::viewer::platform::Alarm;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;
use web_time::Instant;

/// A change takes this many frames to pass through the panels, the assets and the render thread.
const SETTLING_FRAMES: u32 = 3;

/// Adds the [`Waker`]. `rouse` must make the event loop run a frame, from any thread.
pub fn install(app: &mut App, rouse: impl Fn() + Send + Sync + 'static) {
    let signal = Arc::new(WakeSignal {
        rouse: Box::new(rouse),
        frames: AtomicU32::new(SETTLING_FRAMES),
        #[cfg(test)]
        tasks: default(),
    });
    let shared = signal.clone();
    let alarm = Alarm::new(move || shared.ring());
    app.insert_resource(Waker { signal, alarm }).add_message::<RequestRedraw>().add_systems(Last, stay_awake);
}

struct WakeSignal {
    rouse: Box<dyn Fn() + Send + Sync>,
    /// The number of frames that still run before the window sleeps.
    frames: AtomicU32,
    /// The number of tasks that are under way.
    #[cfg(test)]
    tasks: AtomicU32,
}

impl WakeSignal {
    fn ring(&self) {
        self.frames.store(SETTLING_FRAMES, SeqCst);
        (self.rouse)();
    }
}

#[derive(Resource, Clone)]
pub struct Waker {
    signal: Arc<WakeSignal>,
    /// The alarm keeps only the earliest time, so whoever waits for a later one sets it again after it rings.
    alarm: Alarm,
}

impl Waker {
    pub fn wake(&self) {
        self.signal.ring();
    }
}

#[cfg(test)]
impl Waker {
    pub fn begin_task(&self) {
        self.signal.tasks.fetch_add(1, SeqCst);
    }

    pub fn end_task(&self) {
        self.signal.tasks.fetch_sub(1, SeqCst);
    }

    /// Whether a window would sleep now, with nothing but a [`Debounce`] to wake it.
    pub fn is_asleep(&self) -> bool {
        self.signal.tasks.load(SeqCst) == 0 && self.signal.frames.load(SeqCst) == 0
    }
}

fn stay_awake(waker: Res<Waker>, mut redraw: MessageWriter<RequestRedraw>) {
    if waker.signal.frames.fetch_update(SeqCst, SeqCst, |frames| frames.checked_sub(1)).is_ok() {
        redraw.write(RequestRedraw);
    }
}

/// A timer for work that is due once its cause has kept quiet for a while. It holds no thread meanwhile.
#[derive(Default)]
pub struct Debounce(Option<Instant>);

impl Debounce {
    pub fn restart(&mut self, length: Duration) {
        self.0 = Some(Instant::now() + length);
    }

    /// Returns true once, when the time is up. It must be called in every frame until then.
    pub fn poll(&mut self, waker: &Waker) -> bool {
        let has_ended = self.0.take_if(|due| *due <= Instant::now()).is_some();
        if let Some(due) = self.0 {
            waker.alarm.set(due);
        }
        has_ended
    }
}

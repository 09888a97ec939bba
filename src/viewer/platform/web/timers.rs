//! Tasks and alarms, on the page's one thread.

use crate::base::lock;
use crate::viewer::platform::Pool;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_time::Instant;

#[wasm_bindgen(js_namespace = limitsetHost)]
extern "C" {
    async fn sleep(milliseconds: f64);
}

/// The work begins once the browser has shown the frame that asked for it.
pub fn spawn(_: Pool, work: impl AsyncFnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    spawn_local(async {
        sleep(0.0).await;
        work().await;
    });
    None
}

/// Rings at the earliest time that it is set to. It may forget the later ones.
#[derive(Clone)]
pub struct Alarm {
    ring: Arc<dyn Fn() + Send + Sync>,
    earliest: Arc<Mutex<Option<Instant>>>,
}

impl Alarm {
    pub fn new(ring: impl Fn() + Send + Sync + 'static) -> Self {
        Self { ring: Arc::new(ring), earliest: Arc::default() }
    }

    pub fn set(&self, due: Instant) {
        if lock(&self.earliest).is_some_and(|earliest| earliest <= due) {
            return;
        }
        *lock(&self.earliest) = Some(due);
        let Self { ring, earliest } = self.clone();
        spawn_local(async move {
            sleep(due.saturating_duration_since(Instant::now()).as_secs_f64() * 1e3).await;
            lock(&earliest).take_if(|earliest| *earliest == due);
            ring();
        });
    }
}

//! Stills, films and exports in the background, with progress and a way to cancel.

use super::Stage;
use super::notices::{Notices, Tone};
use super::worker::{Waker, lock};
use crate::cancel::Cancel;
use crate::error::{Result, counted};
use crate::film::record::{Progress, Recording};
use crate::film::write_still;
use crate::io::write::atomic::keep_inputs;
use crate::scene::input::Input;
use crate::scene::{Evaluator, export};
use bevy::prelude::*;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Progress wakes the window no more often than this, which leaves the processor to the film.
const REPORT_EVERY: Duration = Duration::from_millis(400);

pub fn plugin(app: &mut App) {
    app.init_resource::<Jobs>().add_systems(Update, finish.in_set(Stage::Receive));
}

pub enum Work {
    Still { size: [u32; 2], time: f64 },
    Film { size: [u32; 2] },
    Export { options: export::Options, time: f64 },
}

#[derive(Default)]
struct State {
    progress: Progress,
    outcome: Option<Result<String>>,
}

pub struct Job {
    pub path: PathBuf,
    pub cancel: Cancel,
    started: Instant,
    state: Arc<Mutex<State>>,
    thread: Option<JoinHandle<()>>,
}

impl Job {
    /// The share that is done and the time left, once they can be told.
    pub fn progress(&self) -> Option<(f32, Duration)> {
        let Progress { done, total } = lock(&self.state).progress;
        (done > 0)
            .then(|| (done as f32 / total as f32, self.started.elapsed().mul_f64((total - done) as f64 / done as f64)))
    }
}

/// Closing the window leaves no half-written file and no child process.
impl Drop for Job {
    fn drop(&mut self) {
        self.cancel.request();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

#[derive(Resource, Default)]
pub struct Jobs {
    pub running: Vec<Job>,
}

impl Jobs {
    pub fn start(&mut self, input: Input, work: Work, path: PathBuf, waker: Waker) {
        let mut job = Job {
            path: path.clone(),
            cancel: Cancel::default(),
            started: Instant::now(),
            state: Arc::default(),
            thread: None,
        };
        let (state, cancel) = (job.state.clone(), job.cancel.clone());
        job.thread = Some(std::thread::spawn(move || {
            let reported = std::cell::Cell::new(Instant::now());
            let report = |progress| {
                lock(&state).progress = progress;
                if reported.get().elapsed() > REPORT_EVERY {
                    reported.set(Instant::now());
                    waker.wake();
                }
            };
            let outcome = run(&input, work, path, &cancel, &report);
            lock(&state).outcome = Some(outcome);
            waker.wake();
        }));
        self.running.push(job);
    }
}

/// Returns what was written, in words.
fn run(input: &Input, work: Work, path: PathBuf, cancel: &Cancel, report: &dyn Fn(Progress)) -> Result<String> {
    keep_inputs(&path, input.files().iter().map(PathBuf::as_path))?;
    let (scene, evaluator) = (&input.scene, &mut Evaluator::default());
    match work {
        Work::Still { size, time } => {
            write_still(scene, evaluator, time, size, &path, cancel).map(|()| "a still".into())
        }
        Work::Film { size } => {
            let frames = Recording { path, size, frames: None, resume: false }.run(scene, evaluator, cancel, report)?;
            Ok(counted(frames, "frame", "frames"))
        }
        Work::Export { options, time } => {
            Ok(export::export(&evaluator.frame(scene, time)?, &scene.title, &path, options, cancel)?.counts.to_string())
        }
    }
}

fn finish(mut jobs: ResMut<Jobs>, mut notices: ResMut<Notices>) {
    jobs.running.retain(|job| {
        match lock(&job.state).outcome.take() {
            None => return true,
            Some(Ok(what)) => notices.say(Tone::Plain, format_args!("Wrote {what} to {}", job.path.display())),
            Some(Err(_)) if job.cancel.is_requested() => {
                notices.say(Tone::Plain, format_args!("Cancelled {}", job.path.display()))
            }
            Some(Err(error)) => notices.fail(error),
        }
        false
    });
}

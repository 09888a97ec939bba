//! Measures the window in one run: empty, orbiting, and dragging a control point.

mod rates;

use super::camera::Viewport;
use super::document::{Change, Document};
use super::files::Prepared;
use super::objects::Objects;
use super::panels::PanelSettings;
use super::phase::Phase;
use super::streaming::{ChosenRenderer, Meshes, OnScreen, ViewImage};
use super::waker::Waker;
use super::{plugins, window};
use crate::base::{Result, ensure, lock};
use crate::picture::RendererChoice;
use crate::picture::gpu::Frames;
use crate::scene::document::{Edit, Input, Look, ObjectEdit};
use crate::scene::evaluate::Evaluator;
use bevy::prelude::*;
use bevy_egui::egui;
use rates::Rates;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use web_time::Instant;

/// The activities take turns, so that a change in the machine's load touches all of them.
const TURN: Duration = Duration::from_millis(1600);
/// A turn first settles for this long and this many frames, which are not counted. It counts as many at least.
const SETTLING: Duration = Duration::from_millis(400);
const LEAST_FRAMES: u32 = 4;
/// The first round compiles the shaders and lets the drafts adapt, and is not counted.
const ROUNDS: usize = 5;
const DEGREES_A_SECOND: f64 = 40.0;
/// The dragged point swings by up to this share of the cage's diagonal in a frame, at this angular speed.
const DRAG_STEP: f64 = 0.003;
const DRAG_SWING: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Empty,
    Orbit,
    Drag,
}

const ACTIVITIES: [Activity; 3] = [Activity::Orbit, Activity::Drag, Activity::Empty];

#[derive(Clone, Copy, Default)]
struct Count {
    /// The number of new pictures.
    pictures: u32,
    time: Duration,
    bytes: usize,
}

impl Count {
    fn rate(self) -> f64 {
        f64::from(self.pictures) / self.time.as_secs_f64()
    }

    fn bytes_per_picture(self) -> f64 {
        self.bytes as f64 / f64::from(self.pictures.max(1))
    }
}

#[derive(Clone, Copy, Default)]
struct Totals {
    /// There is one count for each activity.
    counts: [Count; ACTIVITIES.len()],
    triangles: usize,
    gpu_bytes: usize,
    is_gpu: bool,
    is_complete: bool,
}

/// The measurement begins with the first picture.
#[derive(Resource)]
struct Run {
    begun: Instant,
    /// The turns that have ended, when this one began, and its frames so far.
    turns: usize,
    turn_begun: Instant,
    frames: u32,
    counted_frames: u32,
    totals: Arc<Mutex<Totals>>,
}

impl Run {
    fn activity(&self) -> Activity {
        ACTIVITIES[self.turns % ACTIVITIES.len()]
    }

    fn is_counted(&self) -> bool {
        self.frames >= LEAST_FRAMES && self.turn_begun.elapsed() > SETTLING
    }
}

pub fn measure(input: Input, evaluator: Evaluator, renderer: RendererChoice) -> Result<Rates> {
    let first = Prepared::new(input, evaluator)?;
    let (mut app, totals, now) = (plugins::windowed(first, renderer)?, Arc::default(), Instant::now());
    app.insert_resource(Run {
        begun: now,
        turns: 0,
        turn_begun: now,
        frames: 0,
        counted_frames: 0,
        totals: Arc::clone(&totals),
    });
    let has_picture = |screen: Res<OnScreen>| screen.serial > 0;
    let systems = (count, take_turns, act).chain();
    app.add_systems(Update, systems.run_if(has_picture).before(Phase::Receive));
    window::run(app)?;
    let Totals { counts, triangles, gpu_bytes, is_gpu, is_complete } = *lock(&totals);
    ensure!(is_complete, "the window was closed too soon");
    let [empty, orbit, drag] = counts;
    Ok(Rates {
        renderer: if is_gpu { "gpu" } else { "cpu" },
        empty_fps: empty.rate(),
        orbit_fps: orbit.rate(),
        drag_fps: drag.rate(),
        triangles,
        orbit_bytes_per_frame: orbit.bytes_per_picture(),
        drag_bytes_per_frame: drag.bytes_per_picture(),
        gpu_bytes,
        cost_against_standard_material: (),
    })
}

/// The clock and the counters as they stood in the frame before.
#[derive(Default)]
struct Readings {
    time: Option<Instant>,
    serial: u64,
    sent: usize,
}

fn count(
    run: Res<Run>,
    (screen, meshes, frames, renderer): (Res<OnScreen>, Res<Meshes>, Res<Frames>, Res<ChosenRenderer>),
    mut last: Local<Readings>,
) {
    let sent = meshes.sent;
    let now = Readings { time: Some(Instant::now()), serial: screen.serial, sent };
    let (last, report, activity) = (std::mem::replace(&mut *last, now), lock(&frames.last).clone(), run.activity());
    let mut totals = lock(&run.totals);
    totals.is_gpu = renderer.is_gpu();
    if let Some(built) = &meshes.present {
        totals.gpu_bytes = totals.gpu_bytes.max(report.texture_bytes + built.meshes.bytes());
    }
    let Some(before) = last.time else { return };
    if !run.is_counted() || run.turns < ACTIVITIES.len() {
        return;
    }
    let (count, is_new) = (&mut totals.counts[activity as usize], screen.serial != last.serial);
    count.time += before.elapsed();
    count.pictures += u32::from(is_new || activity == Activity::Empty);
    count.bytes += sent - last.sent;
    count.bytes += match &screen.image {
        ViewImage::Pixels(image) if is_new => size_of_val(&image.pixels[..]),
        ViewImage::Texture(_) if is_new => report.sent_bytes,
        _ => 0,
    };
    if activity == Activity::Orbit {
        totals.triangles = totals.triangles.max(report.triangles);
    }
}

fn take_turns(
    mut run: ResMut<Run>,
    mut exit: MessageWriter<AppExit>,
    (meshes, viewport): (Res<Meshes>, Res<Viewport>),
) {
    // The orbit begins once the meshes have followed the last drag. Under a zoom they may never rest.
    if run.activity() == Activity::Orbit && meshes.is_pending() && !run.is_counted() && viewport.camera.zoom() <= 1.0 {
        (run.turn_begun, run.frames) = (Instant::now(), 0);
    }
    run.counted_frames += u32::from(run.is_counted());
    run.frames += 1;
    if run.turn_begun.elapsed() < TURN || run.counted_frames < LEAST_FRAMES {
        return;
    }
    (run.turns, run.turn_begun, run.frames, run.counted_frames) = (run.turns + 1, Instant::now(), 0, 0);
    if run.turns >= ROUNDS * ACTIVITIES.len() {
        lock(&run.totals).is_complete = true;
        exit.write(AppExit::Success);
    }
}

fn act(
    mut commands: Commands,
    (mut viewport, mut panels): (ResMut<Viewport>, ResMut<PanelSettings>),
    (run, document, waker, objects): (Res<Run>, Res<Document>, Res<Waker>, Objects),
) {
    waker.wake();
    let (seconds, activity) = (run.begun.elapsed().as_secs_f64(), run.activity());
    let yaw = seconds * DEGREES_A_SECOND;
    panels.are_hidden = activity == Activity::Empty;
    let has_cage = activity == Activity::Drag;
    commands.write_message(Change::Edit(Edit::Look(Look { cage: has_cage, ..document.scene().look.clone() })));
    match activity {
        // Without a size, nothing is built for the view.
        Activity::Empty => viewport.rect = egui::Rect::ZERO,
        Activity::Orbit => viewport.camera.yaw = Some(yaw),
        Activity::Drag => {
            let Some(state) = objects.of(&document).next().filter(|state| !state.mesh.points.is_empty()) else {
                return;
            };
            let mut points = state.mesh.points.to_vec();
            points[state.mesh.points.len() / 2].y +=
                state.mesh.bounds.diagonal() * DRAG_STEP * (DRAG_SWING * seconds).cos();
            commands.write_message(Change::Edit(Edit::Object(state.id, ObjectEdit::Points(points))));
        }
    }
}

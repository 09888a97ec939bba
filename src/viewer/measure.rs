//! Measures the frame rate in one run: an empty window, then orbiting, then dragging a control point.

use super::camera::Viewport;
use super::document::{Change, Document};
use super::objects::Objects;
use super::panels::PanelSettings;
use super::phase::Phase;
use super::streaming::FilmPicture;
use super::waker::Waker;
use super::{plugins, window};
use crate::document::Look;
use crate::document::edit::Edit;
use crate::document::input::Input;
use crate::document::object_edit::ObjectEdit;
use crate::error::{Result, ensure};
use crate::evaluate::Evaluator;
use crate::sync::lock;
use bevy::prelude::*;
use bevy_egui::egui;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// The three activities take turns, so that a change in the machine's load touches all of them.
const TURN_SECONDS: f64 = 1.6;
/// The part of a turn in which frames are counted. Before it the activity settles.
const COUNTED_SECONDS: f64 = 1.2;
/// The first round lets the budget adapt, and is not counted.
const ROUNDS: usize = 5;
const DEGREES_A_SECOND: f64 = 40.0;
/// The dragged point swings by up to this share of the cage's diagonal in a frame, at this angular speed.
const DRAG_STEP: f64 = 0.003;
const DRAG_SWING: f64 = 3.0;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Rates {
    pub empty_fps: f64,
    pub orbit_fps: f64,
    pub drag_fps: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Empty,
    Orbit,
    Drag,
}

const ACTIVITIES: [Activity; 3] = [Activity::Empty, Activity::Orbit, Activity::Drag];

/// By activity.
#[derive(Resource, Clone, Default)]
struct FrameCounts(Arc<Mutex<[u32; 3]>>);

pub fn measure(input: Input, evaluator: Evaluator) -> Result<Rates> {
    let (mut app, counts) = (plugins::windowed(input, evaluator)?, FrameCounts::default());
    app.insert_resource(counts.clone()).add_systems(Update, drive.in_set(Phase::Receive));
    window::run(app)?;
    let [empty_fps, orbit_fps, drag_fps] =
        lock(&counts.0).map(|count| f64::from(count) / COUNTED_SECONDS / (ROUNDS - 1) as f64);
    ensure!(drag_fps > 0.0, "the window was closed too soon");
    Ok(Rates { empty_fps, orbit_fps, drag_fps })
}

fn drive(
    mut commands: Commands,
    (mut viewport, mut panels): (ResMut<Viewport>, ResMut<PanelSettings>),
    (document, picture, counts, waker): (Res<Document>, Res<FilmPicture>, Res<FrameCounts>, Res<Waker>),
    objects: Objects,
    (mut start, mut serial): (Local<Option<Instant>>, Local<u64>),
) {
    waker.wake();
    let elapsed = start.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
    let turn = (elapsed / TURN_SECONDS) as usize;
    let (round, activity) = (turn / ACTIVITIES.len(), ACTIVITIES[turn % ACTIVITIES.len()]);
    if round >= ROUNDS {
        commands.write_message(AppExit::Success);
        return;
    }
    // Meshes are drawn anew in every frame. The film's picture counts only when it is another.
    let is_new = std::mem::replace(&mut *serial, picture.serial()) != picture.serial() || picture.image().is_none();
    if (is_new || activity == Activity::Empty) && round > 0 && elapsed % TURN_SECONDS > TURN_SECONDS - COUNTED_SECONDS {
        lock(&counts.0)[activity as usize] += 1;
    }
    panels.are_hidden = activity == Activity::Empty;
    match activity {
        // Without a size, nothing is built for the view.
        Activity::Empty => viewport.rect = egui::Rect::ZERO,
        Activity::Orbit => viewport.camera.yaw = Some(elapsed * DEGREES_A_SECOND),
        Activity::Drag => {
            commands.write_message(Change::Edit(Edit::Look(Look { cage: true, ..document.scene().look.clone() })));
            let Some(state) = objects.of(&document).next().filter(|state| !state.mesh.points.is_empty()) else {
                return;
            };
            let mut points = state.mesh.points.to_vec();
            points[state.mesh.points.len() / 2].y +=
                state.mesh.bounds.diagonal() * DRAG_STEP * (DRAG_SWING * elapsed).cos();
            commands.write_message(Change::Edit(Edit::Object(state.id, ObjectEdit::Points(points))));
        }
    }
}

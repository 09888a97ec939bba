//! Measures the frame rate in one run: an empty window, then orbiting, then dragging a control point.

use super::files::Session;
use super::ui::Panels;
use super::worker::{Waker, lock};
use super::{Stage, launch};
use crate::error::{Error, Result};
use crate::ifs::{Bounds, Point};
use crate::scene::Evaluator;
use crate::scene::input::Input;
use bevy::prelude::*;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// The three phases take turns, so that a change in the machine's load touches all of them.
const TURN_SECONDS: f64 = 1.6;
/// The part of a turn in which frames are counted. Before it the phase settles.
const COUNTED_SECONDS: f64 = 1.2;
/// The first round lets the budget adapt, and is not counted.
const ROUNDS: usize = 5;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Rates {
    pub empty_fps: f64,
    pub orbit_fps: f64,
    pub drag_fps: f64,
}

#[derive(Resource, Clone, Default)]
struct Frames(Arc<Mutex<[u32; 3]>>);

pub fn measure(input: Input, evaluator: Evaluator) -> Result<Rates> {
    let (mut app, frames) = (super::app(input, evaluator)?, Frames::default());
    app.insert_resource(frames.clone()).add_systems(Update, drive.in_set(Stage::Receive).after(super::files::receive));
    launch::run(app)?;
    let [empty_fps, orbit_fps, drag_fps] =
        lock(&frames.0).map(|count| f64::from(count) / COUNTED_SECONDS / (ROUNDS - 1) as f64);
    (drag_fps > 0.0)
        .then_some(Rates { empty_fps, orbit_fps, drag_fps })
        .ok_or_else(|| Error::new("the window was closed too soon"))
}

fn drive(
    mut session: Session,
    mut panels: ResMut<Panels>,
    frames: Res<Frames>,
    waker: Res<Waker>,
    mut start: Local<Option<Instant>>,
) {
    let elapsed = start.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
    let turn = (elapsed / TURN_SECONDS) as usize;
    let phase = if turn < 3 * ROUNDS { turn % 3 } else { 3 };
    if let Some(count) = lock(&frames.0).get_mut(phase).filter(|_| turn >= 3) {
        *count += u32::from(elapsed % TURN_SECONDS > TURN_SECONDS - COUNTED_SECONDS);
    }
    // Without panels the view has no size, and nothing is built for it.
    panels.are_hidden = phase == 0;
    if panels.are_hidden {
        session.lookout.rect = bevy_egui::egui::Rect::ZERO;
    }
    match phase {
        0 => {}
        1 => session.lookout.camera.yaw = Some(elapsed * 40.0),
        2 => session.edit(|scene| {
            scene.look.cage = true;
            for geometry in scene.objects.iter_mut().take(1).map(|object| &mut object.geometry) {
                let mut points = geometry.control_points().unwrap_or_default();
                let (step, middle) =
                    (Point::y() * Bounds::of(&points).diagonal() * 0.003 * (3.0 * elapsed).cos(), points.len() / 2);
                points.get_mut(middle).into_iter().for_each(|point| *point += step);
                let _ = geometry.set_control_points(points);
            }
        }),
        _ => session.carry_out(super::files::Intent::Quit),
    }
    waker.wake();
}

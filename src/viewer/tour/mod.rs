//! A tour of the idea, in steps that the person carries out.
//!
//! It has a scene of its own, which is opened like any other, so unsaved work is asked about first. It ends
//! when another scene is opened, and so never edits one.

mod steps;

pub use steps::{Control, STEPS};

use super::camera::Viewport;
use super::document::{Change, Document};
use super::files::{SceneOpened, StateFolder, write_state};
use super::input::Command;
use super::jobs::Job;
use super::phase::Phase;
use super::platform;
use super::selection::Selection;
use super::streaming::Highlighted;
use super::waker::Waker;
use crate::scene::document::Edit;
use bevy::prelude::*;
use steps::Observation;

/// This file in the state folder records that the offer of the tour has been answered.
const ANSWERED: &str = "tour-offered.json";

pub fn plugin(app: &mut App) {
    app.init_resource::<Tour>()
        .add_message::<TourRequest>()
        .add_systems(PostUpdate, (follow_requests, check_step).chain().in_set(Phase::Request));
}

/// Offers the tour, unless an earlier window has had an answer.
pub fn offer(app: &mut App) {
    if app.world().resource::<StateFolder>().join(ANSWERED).is_none_or(|file| platform::read_state(&file).is_none()) {
        app.insert_resource(Tour::Offered);
    }
}

#[derive(Resource, Default)]
pub enum Tour {
    #[default]
    Off,
    Offered,
    Running(Box<CurrentStep>),
}

#[derive(Default)]
pub struct CurrentStep {
    pub index: usize,
    pub is_done: bool,
    /// The state just after the step set the scene.
    before: Option<Observation>,
}

#[derive(Message, Debug, Clone, Copy, PartialEq, Eq)]
pub enum TourRequest {
    /// Goes to the step with this index. Past the last step, the tour ends.
    GoTo(usize),
    /// Ends the tour, or declines the offer of it.
    End,
}

fn follow_requests(
    (mut requests, mut openings, mut keys): (
        MessageReader<TourRequest>,
        MessageReader<SceneOpened>,
        MessageReader<Command>,
    ),
    (mut tour, mut selection, mut changes): (ResMut<Tour>, ResMut<Selection>, MessageWriter<Change>),
    (document, folder, waker): (Res<Document>, Res<StateFolder>, Res<Waker>),
) {
    let (is_offered, is_running) = (matches!(*tour, Tour::Offered), matches!(*tour, Tour::Running(_)));
    let is_declined = keys.read().filter(|&&command| command == Command::Deselect).count() > 0 && is_offered;
    let asked = requests.read().last().copied();
    let request = match openings.read().last() {
        Some(SceneOpened { is_for_tour: true }) => TourRequest::GoTo(0),
        Some(_) if is_running => TourRequest::End,
        _ if let Some(asked) = asked => asked,
        _ if is_declined => TourRequest::End,
        _ => return,
    };
    if is_offered && let Some(file) = folder.join(ANSWERED) {
        // If this fails, the tour is merely offered again.
        let _ = write_state(&file, &true);
    }
    *tour = Tour::Off;
    if let TourRequest::GoTo(index) = request
        && let Some(step) = STEPS.get(index)
        && let Some((&id, object)) = document.ids().first().zip(document.scene().objects.first())
    {
        changes.write_batch((step.prepare)(object).into_iter().map(|edit| Change::Edit(Edit::Object(id, edit))));
        selection.deselect_parts();
        *tour = Tour::Running(Box::new(CurrentStep { index, ..default() }));
    }
    waker.wake();
}

fn check_step(
    mut tour: ResMut<Tour>,
    (document, viewport, highlighted, waker): (Res<Document>, Res<Viewport>, Res<Highlighted>, Res<Waker>),
    jobs: Query<&Job>,
) {
    // A step that has just begun has yet to set the scene.
    let is_new = tour.is_changed();
    let Tour::Running(step) = tour.bypass_change_detection() else { return };
    if is_new || step.is_done {
        return;
    }
    let Some(object) = document.scene().objects.first() else { return };
    let now = Observation {
        object: object.clone(),
        camera: viewport.camera,
        is_map_highlighted: *highlighted != Highlighted::Nothing,
        is_recording: jobs.iter().any(|job| job.writes.is_some()),
    };
    step.is_done = (STEPS[step.index].is_done)(step.before.get_or_insert_with(|| now.clone()), &now);
    if step.is_done {
        waker.wake();
    }
}

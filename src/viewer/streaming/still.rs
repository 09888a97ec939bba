//! At rest, the film's picture replaces the meshes: pixel-fine, smoothed and shadowed on any adapter.

use super::drawn::{Drawn, Highlighted};
use crate::document::View;
use crate::error::Result;
use crate::evaluate::Snapshot;
use crate::film::{Film, Highlight, Shot};
use crate::io::write::Picture;
use crate::viewer::camera::Viewport;
use crate::viewer::errand::{Errand, Lane, finished, lock};
use crate::viewer::notices::Notices;
use crate::viewer::objects::Shown;
use crate::viewer::phase::Phase;
use crate::viewer::waker::{Pause, Waker};
use bevy::prelude::*;
use bevy_egui::egui::ColorImage;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long everything must stay put before the film starts.
const REST: Duration = Duration::from_millis(140);

pub fn plugin(app: &mut App) {
    app.init_resource::<Still>()
        .insert_resource(RefinesAtRest(true))
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, request.in_set(Phase::Request));
}

/// Without it the meshes stay on screen.
#[derive(Resource)]
pub struct RefinesAtRest(pub bool);

#[derive(Clone)]
struct Subject {
    snapshot: Arc<Snapshot>,
    view: View,
    highlight: Option<Highlight>,
}

struct Exposure {
    image: Arc<ColorImage>,
    drawn: Drawn,
}

#[derive(Resource, Default)]
pub struct Still {
    subject: Option<Subject>,
    pause: Pause,
    errand: Option<Errand<Exposure>>,
    /// It keeps its buffer from picture to picture.
    film: Arc<Mutex<Film>>,
    moved: Option<Instant>,
    exposure: Option<Exposure>,
}

impl Still {
    pub fn picture(&self) -> Option<&Arc<ColorImage>> {
        self.exposure.as_ref().map(|exposure| &exposure.image)
    }

    pub fn drawn(&self) -> Option<Drawn> {
        self.exposure.as_ref().map(|exposure| exposure.drawn)
    }

    /// Whether the view or the geometry has just changed.
    pub fn is_moving(&self) -> bool {
        self.moved.is_some_and(|moved| moved.elapsed() < 2 * REST) && self.exposure.is_none()
    }
}

pub fn image(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], picture.rgba())
}

fn request(
    mut still: ResMut<Still>,
    (shown, viewport, highlighted, refines): (Res<Shown>, Res<Viewport>, Res<Highlighted>, Res<RefinesAtRest>),
    waker: Res<Waker>,
) {
    if !viewport.rect.is_positive() {
        return;
    }
    let highlight =
        shown.ids.iter().enumerate().find_map(|(object, &id)| Some(Highlight { object, map: highlighted.of(id)? }));
    let subject = Subject { snapshot: shown.snapshot.clone(), view: viewport.view(), highlight };
    let is_alike = |old: &Subject| Arc::ptr_eq(&old.snapshot, &subject.snapshot) && old.view == subject.view;
    match still.subject.replace(subject.clone()).filter(|old| is_alike(old) && !refines.is_changed()) {
        Some(old) if old.highlight == highlight => {}
        // For a new highlight the old picture stays until the new one is ready, which does not flicker.
        Some(_) => {
            still.errand = None;
            still.pause.restart(Duration::ZERO);
        }
        None => {
            still.errand = None;
            still.exposure = None;
            still.moved = Some(Instant::now());
            still.pause.restart(REST);
            waker.wake();
        }
    }
    if refines.0 && still.pause.ends(&waker) {
        let film = still.film.clone();
        still.errand = Some(Errand::start(Lane::Picture, &waker, move |tether| {
            let Subject { snapshot, view, highlight } = subject;
            expose(&mut lock(&film), &Shot { snapshot: &snapshot, view, highlight, cancel: &tether.cancel })
        }));
    }
}

fn expose(film: &mut Film, shot: &Shot) -> Result<Exposure> {
    shot.cancel.check()?;
    let start = Instant::now();
    let (picture, tally) = film.picture(shot)?;
    Ok(Exposure { drawn: Drawn::new(&tally, start.elapsed()), image: Arc::new(image(&picture)) })
}

fn receive(mut still: ResMut<Still>, mut notices: ResMut<Notices>) {
    if let Some(outcome) = finished(&mut still.errand) {
        still.exposure = notices.report(outcome);
    }
}

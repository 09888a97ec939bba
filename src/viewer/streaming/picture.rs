//! The film's picture of the view: a draft while anything moves, and one of full quality at rest.

use super::draft::DraftSize;
use super::drawn::{Drawn, Highlighted};
use super::mode::{MeshesServe, Mode};
use crate::document::{Quality, View};
use crate::evaluate::Snapshot;
use crate::io::write::Picture;
use crate::render::cpu::Film;
use crate::render::{Highlight, Shot};
use crate::sync::lock;
use crate::viewer::camera::Viewport;
use crate::viewer::errand::{Errand, Lane, finished};
use crate::viewer::notices::Notices;
use crate::viewer::objects::Shown;
use crate::viewer::phase::Phase;
use crate::viewer::waker::{Pause, Waker};
use bevy::prelude::*;
use bevy_egui::egui::ColorImage;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long everything must stay put before the full picture is begun.
const REST: Duration = Duration::from_millis(140);
/// A frame waits this long for the draft under way. One without a new picture would only take the
/// processor from it.
const PATIENCE: Duration = Duration::from_millis(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<FilmPicture>().add_systems(Update, receive.in_set(Phase::Receive));
}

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

/// One size of picture. Its film keeps its buffer from one to the next.
#[derive(Default)]
struct Darkroom {
    film: Arc<Mutex<Film>>,
    errand: Option<Errand<Exposure>>,
}

impl Darkroom {
    fn start(&mut self, subject: Subject, quality: Quality, waker: &Waker) {
        let film = self.film.clone();
        self.errand = Some(Errand::start(Lane::Picture, waker, move |tether| {
            let (Subject { snapshot, view, highlight }, mut film) = (subject, lock(&film));
            tether.cancel.check()?;
            let start = Instant::now();
            let (picture, tally) =
                film.picture(&Shot { snapshot: &snapshot, view, quality, highlight, cancel: &tether.cancel })?;
            Ok(Exposure { drawn: Drawn::new(&tally, start.elapsed()), image: Arc::new(image(&picture)) })
        }));
    }
}

#[derive(Resource, Default)]
pub struct FilmPicture {
    subject: Option<Subject>,
    /// `None` while the meshes show.
    exposure: Option<Exposure>,
    /// Counts the pictures that have been shown.
    serial: u64,
    moved: Option<Instant>,
    /// A draft is never cancelled for a newer one, or a drag would show nothing until it paused.
    drafts: Darkroom,
    needs_draft: bool,
    draft_size: DraftSize,
    full: Darkroom,
    pause: Pause,
    is_at_rest: bool,
}

impl FilmPicture {
    pub fn image(&self) -> Option<&Arc<ColorImage>> {
        self.exposure.as_ref().map(|exposure| &exposure.image)
    }

    pub fn drawn(&self) -> Option<Drawn> {
        self.exposure.as_ref().map(|exposure| exposure.drawn)
    }

    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// Whether the view or the geometry has just changed.
    pub fn is_moving(&self) -> bool {
        self.moved.is_some_and(|moved| moved.elapsed() < 2 * REST) && !self.is_at_rest
    }

    /// Whether the full picture is on screen, so that the film has nothing to do.
    pub fn is_at_rest(&self) -> bool {
        self.is_at_rest
    }

    fn show(&mut self, exposure: Exposure) {
        self.exposure = Some(exposure);
        self.serial += 1;
    }
}

pub fn image(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], picture.rgba())
}

pub fn request(
    mut picture: ResMut<FilmPicture>,
    (shown, viewport, highlighted): (Res<Shown>, Res<Viewport>, Res<Highlighted>),
    (mode, meshes_serve, waker): (Res<Mode>, Res<MeshesServe>, Res<Waker>),
) {
    if !viewport.rect.is_positive() {
        return;
    }
    let highlight =
        shown.ids.iter().enumerate().find_map(|(object, &id)| Some(Highlight { object, map: highlighted.of(id)? }));
    let subject = Subject { snapshot: shown.snapshot.clone(), view: viewport.view(), highlight };
    let is_alike = |old: &Subject| Arc::ptr_eq(&old.snapshot, &subject.snapshot) && old.view == subject.view;
    match picture.subject.replace(subject.clone()).filter(|old| is_alike(old) && !mode.is_changed()) {
        Some(old) if old.highlight == highlight => {}
        // For a new highlight the old picture stays until the full one is ready, which does not flicker.
        Some(_) => {
            picture.full.errand = None;
            picture.pause.restart(Duration::ZERO);
        }
        None => {
            picture.full.errand = None;
            picture.is_at_rest = false;
            picture.moved = Some(Instant::now());
            picture.pause.restart(REST);
            picture.needs_draft = !mode.is_meshes_only && !meshes_serve.0;
            if !picture.needs_draft {
                picture.drafts.errand = None;
                picture.exposure = None;
            }
            waker.wake();
        }
    }
    if mode.is_meshes_only || picture.drafts.errand.is_some() {
        return;
    }
    if std::mem::take(&mut picture.needs_draft) {
        let size = (subject.view.size * picture.draft_size.scale()).map(|side| side.round().max(1.0));
        picture.drafts.start(Subject { view: View { size, ..subject.view }, ..subject }, Quality::Draft, &waker);
    } else if picture.pause.ends(&waker) {
        picture.full.start(subject, shown.snapshot.look.quality, &waker);
    }
}

fn receive(mut picture: ResMut<FilmPicture>, mut notices: ResMut<Notices>, viewport: Res<Viewport>) {
    if let Some(errand) = &picture.drafts.errand {
        errand.wait(PATIENCE);
    }
    if let Some(draft) = finished(&mut picture.drafts.errand).and_then(|outcome| notices.report(outcome)) {
        picture.draft_size.observe(draft.drawn.took, viewport.view().size.y);
        picture.show(draft);
    }
    if let Some(full) = finished(&mut picture.full.errand).and_then(|outcome| notices.report(outcome)) {
        picture.is_at_rest = true;
        picture.show(full);
    }
}

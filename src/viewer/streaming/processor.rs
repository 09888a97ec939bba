//! The processor's picture of the view: a draft while anything moves, and one of full quality at rest.

use super::choice::ChosenRenderer;
use super::draft::DraftSize;
use super::screen::{Drawn, OnScreen, ViewImage};
use super::subject::{ViewContent, ViewSubject};
use crate::document::{Quality, View};
use crate::io::write::Picture;
use crate::render::Shot;
use crate::render::cpu::Film;
use crate::sync::lock;
use crate::viewer::camera::Viewport;
use crate::viewer::errand::{Errand, Lane, finished};
use crate::viewer::notices::Notices;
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
    app.init_resource::<FilmPicture>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, request.in_set(Phase::Request));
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
    fn start(&mut self, subject: ViewSubject, quality: Quality, waker: &Waker) {
        let film = self.film.clone();
        self.errand = Some(Errand::start(Lane::Picture, waker, move |tether| {
            let (ViewSubject { snapshot, view, highlight }, mut film) = (subject, lock(&film));
            tether.cancel.check()?;
            let start = Instant::now();
            let (picture, tally) =
                film.picture(&Shot { snapshot: &snapshot, view, quality, highlight, cancel: &tether.cancel })?;
            Ok(Exposure { drawn: Drawn::new([&tally], start.elapsed()), image: Arc::new(image(&picture)) })
        }));
    }
}

#[derive(Resource, Default)]
pub struct FilmPicture {
    subject: Option<ViewSubject>,
    /// A draft is never cancelled for a newer one, or a drag would show nothing until it paused.
    drafts: Darkroom,
    needs_draft: bool,
    draft_size: DraftSize,
    full: Darkroom,
    pause: Pause,
}

pub fn image(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], picture.rgba())
}

fn request(mut picture: ResMut<FilmPicture>, content: ViewContent, renderer: Res<ChosenRenderer>, waker: Res<Waker>) {
    if renderer.is_gpu() {
        if picture.subject.is_some() {
            *picture = default();
        }
        return;
    }
    let Some(subject) = content.subject() else { return };
    let is_alike = |old: &ViewSubject| Arc::ptr_eq(&old.snapshot, &subject.snapshot) && old.view == subject.view;
    match picture.subject.replace(subject.clone()).filter(is_alike) {
        Some(old) if old.highlight == subject.highlight => {}
        // For a new highlight the old picture stays until the full one is ready, which does not flicker.
        Some(_) => {
            picture.full.errand = None;
            picture.pause.restart(Duration::ZERO);
        }
        None => {
            picture.full.errand = None;
            picture.pause.restart(REST);
            picture.needs_draft = true;
            waker.wake();
        }
    }
    if picture.drafts.errand.is_some() {
        return;
    }
    if std::mem::take(&mut picture.needs_draft) {
        let size = (subject.view.size * picture.draft_size.scale()).map(|side| side.round().max(1.0));
        picture.drafts.start(ViewSubject { view: View { size, ..subject.view }, ..subject }, Quality::Draft, &waker);
    } else if picture.pause.ends(&waker) {
        let quality = subject.snapshot.look.quality;
        picture.full.start(subject, quality, &waker);
    }
}

fn receive(
    mut picture: ResMut<FilmPicture>,
    mut screen: ResMut<OnScreen>,
    mut notices: ResMut<Notices>,
    viewport: Res<Viewport>,
) {
    if let Some(errand) = &picture.drafts.errand {
        errand.wait(PATIENCE);
    }
    if let Some(draft) = finished(&mut picture.drafts.errand).and_then(|outcome| notices.report(outcome)) {
        picture.draft_size.observe(draft.drawn.took, viewport.view().size.y);
        screen.show(ViewImage::Pixels(draft.image), draft.drawn, true);
    }
    if let Some(full) = finished(&mut picture.full.errand).and_then(|outcome| notices.report(outcome)) {
        screen.show(ViewImage::Pixels(full.image), full.drawn, false);
    }
}

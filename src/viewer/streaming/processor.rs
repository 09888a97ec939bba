//! The CPU renderer's picture of the view: a draft while anything moves, and one of full quality at rest.

use super::choice::ChosenRenderer;
use super::content::{ViewContent, ViewRequest};
use super::draft::DraftSize;
use super::screen::{OnScreen, PictureStats, ViewImage};
use crate::base::lock;
use crate::model::io::write::Picture;
use crate::picture::Shot;
use crate::picture::cpu::CpuRenderer;
use crate::scene::document::{Quality, View};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Debounce, Notices, Phase, Viewport, Waker};
use bevy::prelude::*;
use bevy_egui::egui::ColorImage;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use web_time::Instant;

/// How long everything must stay put before the full picture is begun.
const SETTLE_TIME: Duration = Duration::from_millis(140);
/// A frame waits this long for the draft under way, since a frame without a new picture would only slow the draft.
const PATIENCE: Duration = Duration::from_millis(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<CpuPicture>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, request.in_set(Phase::Request));
}

struct RenderedPicture {
    image: Arc<ColorImage>,
    drawn: PictureStats,
}

/// Draws pictures of one size, so that its renderer can reuse its buffer.
#[derive(Default)]
struct PictureWorker {
    renderer: Arc<Mutex<CpuRenderer>>,
    task: Option<BackgroundTask<RenderedPicture>>,
}

impl PictureWorker {
    fn start(&mut self, wanted: ViewRequest, quality: Quality, waker: &Waker) {
        let renderer = self.renderer.clone();
        self.task = Some(BackgroundTask::start(Pool::Picture, waker, move |handle| {
            let (ViewRequest { snapshot, view, highlight }, mut renderer) = (wanted, lock(&renderer));
            handle.cancel.check()?;
            let start = Instant::now();
            let (picture, stats) =
                renderer.picture(&Shot { snapshot: &snapshot, view, quality, highlight, cancel: &handle.cancel })?;
            let drawn = PictureStats::new([&stats], start.elapsed());
            Ok(RenderedPicture { image: Arc::new(image(&picture)), drawn })
        }));
    }
}

#[derive(Resource, Default)]
pub struct CpuPicture {
    wanted: Option<ViewRequest>,
    /// A draft is never cancelled for a newer one, or a drag would show nothing until it paused.
    drafts: PictureWorker,
    needs_draft: bool,
    draft_size: DraftSize,
    full: PictureWorker,
    debounce: Debounce,
}

pub fn image(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], picture.rgba())
}

fn request(mut picture: ResMut<CpuPicture>, content: ViewContent, renderer: Res<ChosenRenderer>, waker: Res<Waker>) {
    if renderer.is_gpu() {
        if picture.wanted.is_some() {
            *picture = default();
        }
        return;
    }
    let Some(wanted) = content.request() else { return };
    match picture.wanted.replace(wanted.clone()).filter(|old| old.shows_the_same_as(&wanted)) {
        Some(old) if old.highlight == wanted.highlight => {}
        // For a new highlight the old picture stays until the full one is ready, which does not flicker.
        Some(_) => {
            picture.full.task = None;
            picture.debounce.restart(Duration::ZERO);
        }
        None => {
            picture.full.task = None;
            picture.debounce.restart(SETTLE_TIME);
            picture.needs_draft = true;
            waker.wake();
        }
    }
    if picture.drafts.task.is_some() {
        return;
    }
    if std::mem::take(&mut picture.needs_draft) {
        let size = (wanted.view.size * picture.draft_size.scale()).map(|side| side.round().max(1.0));
        picture.drafts.start(ViewRequest { view: View { size, ..wanted.view }, ..wanted }, Quality::Draft, &waker);
    } else if picture.debounce.poll(&waker) {
        let quality = wanted.snapshot.look.quality;
        picture.full.start(wanted, quality, &waker);
    }
}

fn receive(
    mut picture: ResMut<CpuPicture>,
    mut screen: ResMut<OnScreen>,
    mut notices: ResMut<Notices>,
    viewport: Res<Viewport>,
) {
    if let Some(task) = &picture.drafts.task {
        task.wait(PATIENCE);
    }
    if let Some(draft) = finished(&mut picture.drafts.task).and_then(|outcome| notices.report(outcome)) {
        picture.draft_size.observe(draft.drawn.took, viewport.view().size.y);
        screen.show(ViewImage::Pixels(draft.image), draft.drawn, true);
    }
    if let Some(full) = finished(&mut picture.full.task).and_then(|outcome| notices.report(outcome)) {
        screen.show(ViewImage::Pixels(full.image), full.drawn, false);
    }
}

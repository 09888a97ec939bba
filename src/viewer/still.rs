//! At rest, the film's picture replaces the meshes: pixel-fine, smoothed and shadowed on any adapter.

use super::Stage;
use super::camera::Lookout;
use super::evaluation::Evaluated;
use super::streaming::Drawn;
use super::worker::{Waker, Worker};
use crate::film::{Film, Shot};
use crate::io::write::Picture;
use crate::scene::draw::{Highlight, Tally};
use crate::scene::{Frame, View};
use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long everything must stay put before the film starts.
const REST: Duration = Duration::from_millis(140);

pub fn plugin(app: &mut App) {
    app.init_resource::<Still>()
        .add_systems(EguiPrimaryContextPass, receive.before(super::ui::draw))
        .add_systems(PostUpdate, request.in_set(Stage::Request));
}

#[derive(Clone)]
struct Subject {
    frame: Arc<Frame>,
    view: View,
    highlight: Option<Highlight>,
}

impl Subject {
    fn shows(&self, frame: &Arc<Frame>, view: &View) -> bool {
        Arc::ptr_eq(&self.frame, frame) && self.view == *view
    }
}

struct Exposure {
    subject: Subject,
    image: egui::ColorImage,
    tally: Tally,
    took: Duration,
}

#[derive(Resource, FromWorld)]
pub struct Still {
    worker: Worker<Exposure, Film>,
    /// Keeps the meshes on screen.
    pub is_disabled: bool,
    ordered: Option<Subject>,
    changed: Option<Instant>,
    texture: Option<egui::TextureHandle>,
}

impl Still {
    pub fn picture(&self) -> Option<&egui::TextureHandle> {
        self.texture.as_ref()
    }

    /// Whether the view or the geometry has just changed.
    pub fn is_moving(&self) -> bool {
        self.changed.is_some_and(|changed| changed.elapsed() < 2 * REST) && self.texture.is_none()
    }
}

pub fn image(picture: &Picture) -> egui::ColorImage {
    egui::ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], picture.rgba())
}

fn request(
    mut still: ResMut<Still>,
    evaluated: Res<Evaluated>,
    lookout: Res<Lookout>,
    drawn: Res<Drawn>,
    waker: Res<Waker>,
) {
    let Some(frame) = evaluated.frame.clone().filter(|_| lookout.rect.is_positive()) else { return };
    let subject = Subject { frame, view: lookout.view(), highlight: drawn.highlight };
    let same_view = still.ordered.as_ref().is_some_and(|old| old.shows(&subject.frame, &subject.view));
    if same_view && still.ordered.as_ref().is_some_and(|old| old.highlight == subject.highlight) {
        return;
    }
    // For a new highlight the old picture stays until the new one is ready, which does not flicker.
    if !same_view {
        (still.texture, still.changed) = (None, Some(Instant::now()));
        waker.wake();
    }
    still.ordered = Some(subject.clone());
    if still.is_disabled {
        return still.worker.cancel();
    }
    still.worker.submit(move |film, task| {
        if task.outlasts(if same_view { Duration::ZERO } else { REST }) {
            let (start, Subject { frame, view, highlight }) = (Instant::now(), &subject);
            if let Ok((picture, tally)) =
                film.picture(&Shot { frame, view: *view, highlight: *highlight, cancel: &task.cancel })
            {
                task.send(Exposure { took: start.elapsed(), image: image(&picture), tally, subject });
            }
        }
    });
}

fn receive(
    mut still: ResMut<Still>,
    mut drawn: ResMut<Drawn>,
    mut contexts: bevy_egui::EguiContexts,
    mut was_disabled: Local<bool>,
) -> Result {
    if std::mem::replace(&mut *was_disabled, still.is_disabled) != still.is_disabled {
        still.ordered = None;
    }
    for Exposure { subject, image, tally, took } in still.worker.results() {
        if still.ordered.as_ref().is_some_and(|ordered| ordered.shows(&subject.frame, &subject.view)) {
            still.texture = Some(contexts.ctx_mut()?.load_texture("still", image, egui::TextureOptions::NEAREST));
            drawn.record(&tally, took);
        }
    }
    Ok(())
}

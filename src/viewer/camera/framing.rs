//! Fits the scene into the view.

use super::viewport::Viewport;
use crate::scene::document::Camera;
use crate::scene::evaluate::Animation;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Document, Notices, Objects, Phase, Waker};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_message::<Reframe>()
        .init_resource::<Framing>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

#[derive(Message, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reframe {
    /// Frames the scene from the present direction.
    Now,
    /// Frames it from the present direction, unless the view has been zoomed or panned.
    IfUnmoved,
    /// Frames it with room for a whole turn, unless the view has been zoomed or panned.
    ForTurntable,
    /// Frames it from the direction that suits the shape.
    Afresh,
}

#[derive(Resource, Default)]
struct Framing {
    task: Option<BackgroundTask<Camera>>,
    asked: Camera,
    /// The `Revision::opening` of the scene that is being framed.
    opening: u64,
}

fn start(
    mut requests: MessageReader<Reframe>,
    mut framing: ResMut<Framing>,
    (document, viewport, waker): (Res<Document>, Res<Viewport>, Res<Waker>),
    objects: Objects,
) {
    let applies = |request: &&Reframe| matches!(request, Reframe::Now | Reframe::Afresh) || viewport.is_framed();
    let Some(request) = requests.read().filter(applies).last() else { return };
    let is_for_turntable = *request == Reframe::ForTurntable;
    let mut asked = if is_for_turntable { viewport.to_animate(document.scene()) } else { viewport.unframed() };
    if *request == Reframe::Afresh {
        asked.yaw = None;
        asked.pitch = None;
    }
    let mut scene = document.scene().clone();
    scene.camera = asked;
    let mut evaluator = objects.to_evaluator(&document);
    let task = BackgroundTask::start(Pool::Picture, &waker, move |_| {
        if is_for_turntable {
            Animation::Turntable.apply(&mut scene, &mut evaluator)?;
        }
        evaluator.framed(&scene)
    });
    *framing = Framing { task: Some(task), asked, opening: document.revision().opening };
}

fn receive(
    mut framing: ResMut<Framing>,
    mut viewport: ResMut<Viewport>,
    mut notices: ResMut<Notices>,
    document: Res<Document>,
) {
    if framing.opening != document.revision().opening {
        framing.task = None;
    }
    if let Some(framed) = finished(&mut framing.task).and_then(|outcome| notices.report(outcome)) {
        viewport.set_framing(framing.asked, framed);
    }
}

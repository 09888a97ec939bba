//! Adds a ready-made animation to the scene, and plays it.

use crate::scene::document::{Camera, Edit, Scene};
use crate::scene::evaluate::Animation;
use crate::viewer::{
    BackgroundTask, Change, Document, Notices, Objects, Phase, Playhead, Pool, Revision, Viewport, Waker,
};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_message::<Animate>()
        .init_resource::<Animating>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

#[derive(Message, Debug, Clone, Copy)]
pub struct Animate(pub Animation);

#[derive(Resource, Default)]
struct Animating(Option<Underway>);

struct Underway {
    animation: Animation,
    /// The task gives the animated scene, and the camera that frames it.
    task: BackgroundTask<(Scene, Camera)>,
    revision: Revision,
}

/// Starts the task, and restarts it if the scene is edited meanwhile, since its result would undo the edit.
fn start(
    mut requests: MessageReader<Animate>,
    mut animating: ResMut<Animating>,
    (document, viewport, waker): (Res<Document>, Res<Viewport>, Res<Waker>),
    objects: Objects,
) {
    let revision = document.revision();
    animating.0.take_if(|underway| underway.revision.opening != revision.opening);
    let is_at_rest = !document.history().is_in_gesture();
    let outdated = animating.0.as_ref().filter(|underway| underway.revision != revision && is_at_rest);
    let asked = requests.read().last().map(|request| request.0);
    let Some(animation) = asked.or(outdated.map(|underway| underway.animation)) else { return };

    let mut scene = document.scene().clone();
    scene.camera = viewport.to_animate(&scene);
    let mut evaluator = objects.to_evaluator(&document);
    let task = BackgroundTask::start(Pool::Background, &waker, move |_| {
        animation.apply(&mut scene, &mut evaluator)?;
        evaluator.framed(&scene).map(|framed| (scene, framed))
    });
    animating.0 = Some(Underway { animation, task, revision });
}

fn receive(
    mut animating: ResMut<Animating>,
    mut changes: MessageWriter<Change>,
    (mut viewport, mut playhead, mut notices): (ResMut<Viewport>, ResMut<Playhead>, ResMut<Notices>),
    document: Res<Document>,
) {
    let current = animating.0.as_ref().filter(|underway| underway.revision == document.revision());
    let Some(outcome) = current.and_then(|underway| underway.task.outcome()) else { return };
    animating.0 = None;
    let Some((mut scene, framed)) = notices.report(outcome) else { return };
    viewport.set_framing(scene.camera, framed);
    scene.camera = document.scene().camera;
    changes.write(Change::Step(Edit::Replace(Box::new(scene))));
    playhead.time = 0.0;
    playhead.set_playing(true);
}

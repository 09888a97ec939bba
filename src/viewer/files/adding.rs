//! Reads files that add to the open scene. Each read is an entity of its own, so none cancels another.

use super::origin::{Origin, Prepared};
use crate::scene::document::{Edit, ObjectEdit, ObjectId};
use crate::scene::objects::StartMesh;
use crate::viewer::{BackgroundTask, Change, Document, Notices, Phase, Pool, Prebuilt, Reframe, Waker};
use bevy::prelude::*;
use std::path::PathBuf;

pub fn plugin(app: &mut App) {
    app.add_message::<Addition>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

#[derive(Message, Clone)]
pub enum Addition {
    /// The objects of another scene or of a data file.
    Objects(Origin),
    /// A mesh for an object to start from.
    StartMesh(ObjectId, PathBuf),
}

#[derive(Component)]
pub struct Adding {
    pub title: String,
    task: BackgroundTask<Added>,
    /// The `Revision::opening` of the scene that is added to.
    opening: u64,
}

enum Added {
    Objects(Box<Prepared>),
    StartMesh(ObjectId, StartMesh),
}

fn start(mut commands: Commands, mut additions: MessageReader<Addition>, document: Res<Document>, waker: Res<Waker>) {
    for addition in additions.read().cloned() {
        let name = match &addition {
            Addition::Objects(origin) => origin.title(),
            Addition::StartMesh(_, path) => Origin::File(path.clone()).title(),
        };
        let task = BackgroundTask::watched(Pool::Background, &waker, async move |progress| match addition {
            Addition::Objects(origin) => Ok(Added::Objects(Box::new(origin.prepare(progress).await?))),
            Addition::StartMesh(object, path) => StartMesh::open(path).map(|mesh| Added::StartMesh(object, mesh)),
        });
        commands.spawn(Adding { title: format!("Reading {name}"), task, opening: document.revision().opening });
    }
}

fn receive(
    mut commands: Commands,
    underway: Query<(Entity, &Adding)>,
    document: Res<Document>,
    mut prebuilt: ResMut<Prebuilt>,
    mut notices: ResMut<Notices>,
) {
    for (entity, adding) in &underway {
        if adding.opening != document.revision().opening {
            commands.entity(entity).despawn();
            continue;
        }
        let Some(outcome) = adding.task.outcome() else { continue };
        commands.entity(entity).despawn();
        let edit = match notices.report(outcome) {
            Some(Added::Objects(prepared)) => {
                notices.warn(&prepared.warnings);
                prebuilt.0.extend(prepared.evaluator.stages);
                commands.write_message(Reframe::Now);
                Edit::Add(prepared.input.scene.objects)
            }
            Some(Added::StartMesh(object, mesh)) => Edit::Object(object, ObjectEdit::StartMesh(mesh)),
            None => continue,
        };
        commands.write_message(Change::Step(edit));
    }
}

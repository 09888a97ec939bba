//! Reloads the scene when one of its files changes on disk.

use super::origin::Prepared;
use crate::document::Scene;
use crate::document::edit::Edit;
use crate::document::input::Input;
use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::io::folder_of;
use crate::viewer::camera::Viewport;
use crate::viewer::document::{Change, Document, Revision};
use crate::viewer::errand::{Errand, Lane, Tether, finished};
use crate::viewer::notices::{Notices, Tone};
use crate::viewer::objects::Prebuilt;
use crate::viewer::phase::Phase;
use crate::viewer::waker::{Pause, Waker};
use bevy::prelude::*;
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

/// Editors save in several steps. This much quiet means that they are done.
const QUIET: Duration = Duration::from_millis(150);

pub fn plugin(app: &mut App) {
    app.init_resource::<Watch>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, (aim.run_if(resource_changed::<Document>), start).chain().in_set(Phase::Request));
}

#[derive(Resource, Default)]
struct Watch {
    watcher: Option<Mutex<RecommendedWatcher>>,
    files: Vec<PathBuf>,
    /// When each file that the scene names was last changed, as of the last good reading.
    stamps: Vec<Option<SystemTime>>,
    is_touched: Arc<AtomicBool>,
    pause: Pause,
    errand: Option<Errand<Option<Prepared>>>,
    /// The state that the errand started from.
    revision: Revision,
    has_failed: bool,
}

fn stamps(scene: &Scene) -> Vec<Option<SystemTime>> {
    scene.files().iter().map(|file| file.metadata().and_then(|data| data.modified()).ok()).collect()
}

/// Folders are watched, not files, because many editors replace a file when they save it.
fn aim(mut watch: ResMut<Watch>, mut notices: ResMut<Notices>, document: Res<Document>, waker: Res<Waker>) {
    let files: Vec<PathBuf> = document.scene().files().into_iter().chain(document.path().map(PathBuf::from)).collect();
    let revision = document.revision();
    if files == watch.files && revision.opening == watch.revision.opening {
        return;
    }
    let full = |file: &PathBuf| std::fs::canonicalize(file).or_else(|_| std::path::absolute(file)).ok();
    let wanted: Vec<PathBuf> = files.iter().filter_map(full).collect();
    // A fitted cage outlives its model, and the model's folder.
    let folders: Vec<PathBuf> =
        wanted.iter().map(|file| folder_of(file).to_owned()).filter(|folder| folder.is_dir()).collect();
    *watch = Watch { files, stamps: stamps(document.scene()), revision, ..default() };
    if folders.is_empty() {
        return;
    }
    let (is_touched, waker) = (watch.is_touched.clone(), waker.clone());
    let on_event = move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(|path| wanted.contains(path))) {
            is_touched.store(true, Relaxed);
            waker.wake();
        }
    };
    let watcher = notify::recommended_watcher(on_event).and_then(|mut watcher| {
        folders.iter().try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))?;
        Ok(watcher)
    });
    match watcher {
        Ok(watcher) => watch.watcher = Some(Mutex::new(watcher)),
        Err(error) => notices.say(Tone::Warning, format_args!("Changes on disk will not be noticed: {error}")),
    }
}

/// An errand starts over if the scene is edited meanwhile, since its result would undo the edit.
fn start(mut watch: ResMut<Watch>, document: Res<Document>, waker: Res<Waker>) {
    if watch.is_touched.swap(false, Relaxed) || watch.errand.is_some() && watch.revision != document.revision() {
        watch.errand = None;
        watch.pause.restart(QUIET);
    }
    if watch.pause.ends(&waker) {
        let (input, has_path, known) = (document.to_input(), document.path().is_some(), watch.stamps.clone());
        watch.revision = document.revision();
        watch.errand =
            Some(Errand::start(Lane::Background, &waker, move |tether| reread(input, has_path, &known, tether)));
    }
}

/// The input as it is on disk now, or `None` if nothing that matters has changed.
fn reread(mut input: Input, has_path: bool, known: &[Option<SystemTime>], tether: &Tether) -> Result<Option<Prepared>> {
    match has_path.then(|| Input::open(&input.name)).transpose()? {
        Some(on_disk) if on_disk.typed != input.typed => input = on_disk,
        // Unsaved edits stay when only a mesh has changed.
        _ if stamps(&input.scene) != known => {
            input.scene.objects.iter_mut().try_for_each(|object| object.read_files())?
        }
        _ => return Ok(None),
    }
    tether.watch(|watcher| Prepared::new(input, Evaluator::default(), watcher)).map(Some)
}

/// Whatever a reload replaces can be had back by undoing.
fn receive(
    (mut watch, mut document, mut prebuilt): (ResMut<Watch>, ResMut<Document>, ResMut<Prebuilt>),
    (mut viewport, mut notices): (ResMut<Viewport>, ResMut<Notices>),
    mut changes: MessageWriter<Change>,
) {
    let Some(outcome) = finished(&mut watch.errand) else { return };
    if std::mem::replace(&mut watch.has_failed, outcome.is_err()) {
        notices.shown = None;
    }
    let Some(Prepared { input, evaluator, framed, .. }) = notices.report(outcome).flatten() else { return };
    let (has_new_text, is_unsaved) = (input.typed.as_deref() != document.typed(), document.is_unsaved());
    let remark = if has_new_text && is_unsaved { " Undo brings back your unsaved changes." } else { "" };
    notices.say(Tone::Plain, format_args!("Reloaded from disk.{remark}"));
    if input.scene.camera != document.scene().camera {
        viewport.set_framing(input.scene.camera, framed);
    }
    watch.stamps = stamps(&input.scene);
    prebuilt.0 = evaluator.stages;
    changes.write(Change::Step(Edit::Replace(Box::new(input.scene.clone()))));
    if has_new_text || !is_unsaved {
        document.note_file(input);
    }
}

//! Reloads the scene when one of its files changes on disk.

use super::Stage;
use super::files::{Opened, Session};
use super::notices::Tone;
use super::worker::{Waker, Worker};
use crate::error::Result;
use crate::io::folder_of;
use crate::scene::Evaluator;
use crate::scene::input::Input;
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
        .add_systems(Update, (aim, reload).chain().in_set(Stage::Receive).after(super::files::receive));
}

#[derive(Resource, FromWorld)]
struct Watch {
    worker: Worker<(u64, Result<Option<Opened>>)>,
    watcher: Option<Mutex<RecommendedWatcher>>,
    files: Vec<PathBuf>,
    /// When each file that the scene names was last changed, as of the last good reading.
    stamps: Vec<Option<SystemTime>>,
    touched: Arc<AtomicBool>,
    revision: Option<u64>,
    has_failed: bool,
}

fn stamps(input: &Input) -> Vec<Option<SystemTime>> {
    input.scene.files().iter().map(|file| file.metadata().and_then(|data| data.modified()).ok()).collect()
}

/// Folders are watched, not files, because many editors replace a file when they save it.
fn aim(mut watch: ResMut<Watch>, mut session: Session, waker: Res<Waker>) {
    if watch.revision.replace(session.document.revision()) == Some(session.document.revision()) {
        return;
    }
    let named = session.document.scene().files().into_iter().chain(session.document.path().map(PathBuf::from));
    let files: Vec<PathBuf> =
        named.filter_map(|file| std::fs::canonicalize(&file).or_else(|_| std::path::absolute(file)).ok()).collect();
    if files == watch.files {
        return;
    }
    let (wanted, touched, waker) = (files.clone(), watch.touched.clone(), waker.clone());
    let on_event = move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(|path| wanted.contains(path))) {
            touched.store(true, Relaxed);
            waker.wake();
        }
    };
    let watcher = notify::recommended_watcher(on_event).and_then(|mut watcher| {
        files.iter().try_for_each(|file| watcher.watch(folder_of(file), RecursiveMode::NonRecursive)).map(|()| watcher)
    });
    if let Err(error) = &watcher {
        session.notices.say(Tone::Warning, format_args!("Changes on disk will not be noticed: {error}"));
    }
    (watch.watcher, watch.files, watch.stamps) =
        (watcher.ok().map(Mutex::new), files, stamps(session.document.input()));
}

/// The input as it is on disk now, or `None` if nothing that matters has changed.
fn reread(mut input: Input, has_path: bool, files_changed: bool) -> Result<Option<Opened>> {
    match has_path.then(|| Input::open(&input.name)).transpose()? {
        Some(on_disk) if on_disk.typed != input.typed => input = on_disk,
        // Unsaved edits stay when only a mesh has changed.
        _ if files_changed => input.scene.objects.iter_mut().try_for_each(|object| object.read_files())?,
        _ => return Ok(None),
    }
    Opened::new(input, Evaluator::default()).map(Some)
}

fn reload(mut watch: ResMut<Watch>, mut session: Session) {
    if watch.touched.swap(false, Relaxed) {
        let (input, has_path, known) =
            (session.document.input().clone(), session.document.path().is_some(), watch.stamps.clone());
        let generation = session.evaluated.generation;
        watch.worker.submit(move |(), task| {
            if task.outlasts(QUIET) {
                let files_changed = stamps(&input) != known;
                task.send((generation, reread(input, has_path, files_changed)));
            }
        });
    }
    for (generation, outcome) in watch.worker.results() {
        if generation != session.evaluated.generation {
            continue;
        }
        if std::mem::replace(&mut watch.has_failed, outcome.is_err()) {
            session.notices.shown = None;
        }
        let Some(Some(Opened { input, framed, .. })) = session.notices.report(outcome) else { continue };
        let overwrites = session.document.is_unsaved() && input.typed != session.document.input().typed;
        session.notices.say(
            Tone::Plain,
            if overwrites {
                "Reloaded from disk. Undo brings back your unsaved changes."
            } else {
                "Reloaded from disk."
            },
        );
        if input.scene.camera != session.document.scene().camera {
            session.lookout.set_framing(input.scene.camera, framed);
        }
        watch.stamps = stamps(&input);
        session.document.reload(input);
    }
}

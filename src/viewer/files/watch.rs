//! Reloads the scene when one of its files changes on disk. Unsaved work is replaced only if the user asks for that.

use super::origin::Prepared;
use crate::base::{ProgressMonitor, Result, Warning};
use crate::model::io::folder_of;
use crate::scene::document::{Edit, Input, Scene, old_cage};
use crate::viewer::platform::FolderWatch;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Change, Debounce, Document, Notices, Phase, Prebuilt, Revision, Tone, Viewport, Waker};
use bevy::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

/// Editors save in several steps. This much quiet means that they are done.
const QUIET: Duration = Duration::from_millis(150);

pub fn plugin(app: &mut App) {
    app.init_resource::<Watch>()
        .add_message::<Reload>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(
            PostUpdate,
            (watch_folders.run_if(resource_changed::<Document>), start).chain().in_set(Phase::Request),
        );
}

/// Takes the scene file as it is on disk, in place of unsaved work.
#[derive(Message)]
pub struct Reload;

#[derive(Resource, Default)]
pub struct Watch {
    watcher: Option<FolderWatch>,
    files: Vec<PathBuf>,
    /// The modification time of each file that the scene names, as of the last successful read.
    stamps: Vec<Option<SystemTime>>,
    is_touched: Arc<AtomicBool>,
    debounce: Debounce,
    task: Option<BackgroundTask<Reread>>,
    /// The revision that the task started from.
    revision: Revision,
    has_failed: bool,
    may_replace_work: bool,
    is_behind: bool,
}

struct Reread {
    /// The reloaded scene, or `None` if nothing that matters has changed.
    prepared: Option<Prepared>,
    is_behind: bool,
}

impl Watch {
    /// Whether the scene file has changed, and has not been reloaded because of unsaved work.
    pub fn is_behind(&self) -> bool {
        self.is_behind
    }
}

fn stamps(scene: &Scene) -> Vec<Option<SystemTime>> {
    scene.files_with_textures().iter().map(|file| file.metadata().and_then(|data| data.modified()).ok()).collect()
}

/// Watches the folders of the scene's files, and not the files, since many editors replace a file when they save it.
fn watch_folders(mut watch: ResMut<Watch>, mut notices: ResMut<Notices>, document: Res<Document>, waker: Res<Waker>) {
    let files: Vec<PathBuf> =
        document.scene().files_with_textures().into_iter().chain(document.path().map(PathBuf::from)).collect();
    let revision = document.revision();
    if files == watch.files && revision.opening == watch.revision.opening {
        return;
    }
    let full = |file: &PathBuf| std::fs::canonicalize(file).or_else(|_| std::path::absolute(file)).ok();
    let wanted: Vec<PathBuf> = files.iter().filter_map(full).collect();
    // A folder may be gone, since a fitted cage can outlive its model.
    let folders: Vec<PathBuf> =
        wanted.iter().map(|file| folder_of(file).to_owned()).filter(|folder| folder.is_dir()).collect();
    *watch = Watch { files, stamps: stamps(document.scene()), revision, ..default() };
    // The file of a restored scene may have changed while no window was open.
    watch.is_touched.store(document.is_unsaved() && document.path().is_some(), Relaxed);
    if folders.is_empty() {
        return;
    }
    let (is_touched, waker) = (watch.is_touched.clone(), waker.clone());
    let watcher = FolderWatch::new(&folders, move |changed| {
        if changed.iter().any(|path| wanted.contains(path)) {
            is_touched.store(true, Relaxed);
            waker.wake();
        }
    });
    match watcher {
        Ok(watcher) => watch.watcher = Some(watcher),
        Err(error) => notices.say(Tone::Warning, format_args!("Changes on disk will not be noticed: {error}")),
    }
}

/// Starts a reload, and restarts it if the scene is edited meanwhile, since its result would undo the edit.
fn start(mut watch: ResMut<Watch>, mut reloads: MessageReader<Reload>, document: Res<Document>, waker: Res<Waker>) {
    let is_asked = reloads.read().count() > 0;
    watch.may_replace_work |= is_asked;
    if watch.is_touched.swap(false, Relaxed)
        || is_asked
        || watch.task.is_some() && watch.revision != document.revision()
    {
        watch.task = None;
        watch.debounce.restart(if is_asked { Duration::ZERO } else { QUIET });
    }
    if watch.debounce.poll(&waker) {
        let (input, known) = (document.to_input(), watch.stamps.clone());
        let text = match document.path() {
            None => SceneText::None,
            Some(_) if document.is_unsaved() && !watch.may_replace_work => SceneText::Compare,
            Some(_) => SceneText::Take,
        };
        watch.revision = document.revision();
        watch.task = Some(BackgroundTask::watched(Pool::Background, &waker, async move |progress| {
            reread(input, text, &known, progress).await
        }));
    }
}

/// How a reload treats the scene file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SceneText {
    None,
    Compare,
    Take,
}

async fn reread(
    mut input: Input,
    text: SceneText,
    known: &[Option<SystemTime>],
    progress: ProgressMonitor<'_>,
) -> Result<Reread> {
    let is_behind = text == SceneText::Compare && input.has_changed_on_disk();
    match (text == SceneText::Take).then(|| Input::open(&input.name)).transpose()? {
        Some(on_disk) if on_disk.typed != input.typed => input = on_disk,
        // Unsaved edits stay when only a mesh has changed.
        _ if stamps(&input.scene) != known => reread_meshes(&mut input)?,
        _ => return Ok(Reread { prepared: None, is_behind }),
    }
    Ok(Reread { prepared: Some(Prepared::with_fits(input, progress).await?), is_behind })
}

/// Rereads the meshes. The scene's text is the user's, so references to old faces are kept, with a warning.
fn reread_meshes(input: &mut Input) -> Result<()> {
    for index in 0..input.scene.objects.len() {
        let object = &mut input.scene.objects[index];
        let old = object.geometry.clone();
        object.read_files()?;
        if !object.geometry.has_the_cage_of(&old) {
            let names = old_cage::references(&input.scene, index);
            if !names.is_empty() {
                input.warnings.push(Warning::MeshChanged(names));
            }
        }
    }
    Ok(())
}

/// Applies a reload as one step of history, so that undoing brings back whatever it replaces.
fn receive(
    (mut watch, mut document, mut prebuilt): (ResMut<Watch>, ResMut<Document>, ResMut<Prebuilt>),
    (mut viewport, mut notices): (ResMut<Viewport>, ResMut<Notices>),
    mut changes: MessageWriter<Change>,
) {
    let Some(outcome) = finished(&mut watch.task) else { return };
    if std::mem::replace(&mut watch.has_failed, outcome.is_err()) {
        notices.shown = None;
    }
    watch.may_replace_work = false;
    let Some(Reread { prepared, is_behind }) = notices.report(outcome) else { return };
    watch.is_behind = is_behind;
    let Some(Prepared { input, evaluator, framed, .. }) = prepared else { return };
    let (has_new_text, is_unsaved) = (input.typed.as_deref() != document.typed(), document.is_unsaved());
    let remark = if has_new_text && is_unsaved { " Undo brings back your unsaved changes." } else { "" };
    notices.say(Tone::Plain, format_args!("Reloaded from disk.{remark}"));
    notices.warn(&input.warnings);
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

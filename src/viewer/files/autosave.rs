//! Keeps a backup of unsaved work, and offers it back after a crash.

use super::backup::Backup;
use super::origin::Origin;
use super::state::StateFolder;
use crate::base::{Cancel, Result};
use crate::scene::document::Input;
use crate::scene::evaluate::Evaluator;
use crate::viewer::platform::{BACKUP_PAUSE, BackupLock, move_state, remove_state};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Debounce, Document, Notices, Objects, Phase, Tone, Viewport, Waker};
use bevy::prelude::*;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub fn plugin(app: &mut App) {
    let Some(folder) = app.world().resource::<StateFolder>().join("autosave") else { return };
    let offered = Backup::orphan(&folder);
    let Some(lock) = BackupLock::take(&folder) else { return };
    let path = lock.backup_path();
    app.insert_resource(Autosave { path, _lock: lock, offered, due: None, debounce: default(), task: None })
        .init_resource::<Interrupt>()
        .add_systems(PostUpdate, update_backup.in_set(Phase::Request))
        .add_systems(Last, tidy);
}

/// Lets Ctrl-C in the terminal, or closing the terminal, close the window without a question. The backup stays.
pub fn quit_on_interrupt(app: &mut App) {
    let interrupt = app.world_mut().get_resource_or_init::<Interrupt>().0.clone();
    let waker = app.world().resource::<Waker>().clone();
    // Without the handler, the signal ends the process as a crash would.
    let _ = crate::base::platform::on_interrupt(move || {
        interrupt.request();
        waker.wake();
    });
    app.add_systems(Update, |interrupt: Res<Interrupt>, mut exit: MessageWriter<AppExit>| {
        if interrupt.0.is_requested() {
            exit.write(AppExit::Success);
        }
    });
}

#[derive(Resource, Default)]
struct Interrupt(Cancel);

#[derive(Resource)]
pub struct Autosave {
    path: PathBuf,
    _lock: BackupLock,
    /// The backup that an earlier window left, until the user has answered the offer.
    offered: Option<Backup>,
    due: Option<Due>,
    debounce: Debounce,
    task: Option<BackgroundTask<()>>,
}

/// A pending change to the backup on disk.
enum Due {
    Write(Box<Input>, Evaluator),
    Remove,
}

impl Due {
    fn carry_out(self, path: &Path) -> Result<()> {
        match self {
            Self::Write(input, mut evaluator) => {
                // A scene that does not evaluate could not be opened again, so the last good copy stays.
                if evaluator.snapshot(&input.scene, 0.0).is_ok() {
                    Backup::write(path, &input)?;
                }
            }
            Self::Remove => remove_state(path),
        }
        Ok(())
    }
}

impl Autosave {
    /// Returns the name of the scene that an earlier window left unsaved.
    pub fn offer(&self) -> Option<&Path> {
        self.offered.as_ref().map(|backup| backup.name.as_path())
    }

    pub fn accept_offer(&mut self) -> Option<Origin> {
        self.offered.take().map(Origin::Backup)
    }

    /// Makes a restored backup this window's own, in place of any backup of the previous scene.
    pub(super) fn take_over(&mut self, backup: Backup) {
        (self.task, self.due) = (None, None);
        // If this fails, the backup is offered again.
        move_state(&backup.file, &self.path);
    }

    /// Removes the offered backup. If that fails, it is offered again.
    pub fn discard_offer(&mut self) {
        if let Some(backup) = self.offered.take() {
            remove_state(&backup.file);
        }
    }

    /// Leaves the backup on disk, so that the next window offers it again.
    pub fn postpone_offer(&mut self) {
        self.offered = None;
    }
}

/// Writes the last edits to disk however the window ends, even by logging out or from the macOS Dock.
impl Drop for Autosave {
    fn drop(&mut self) {
        self.task = None;
        if let Some(due) = self.due.take() {
            // Nobody is left to tell of a failure.
            let _ = due.carry_out(&self.path);
        }
    }
}

fn update_backup(
    (mut autosave, mut notices): (ResMut<Autosave>, ResMut<Notices>),
    (document, viewport, waker): (Res<Document>, Res<Viewport>, Res<Waker>),
    objects: Objects,
) {
    if let Some(Err(error)) = finished(&mut autosave.task) {
        notices.say(Tone::Warning, format_args!("Autosave failed: {error}"));
    }
    if document.is_changed() && document.is_unsaved() {
        let mut input = document.to_input();
        input.scene.camera = viewport.to_save(&input.scene);
        autosave.due = Some(Due::Write(Box::new(input), objects.to_evaluator(&document)));
        autosave.debounce.restart(BACKUP_PAUSE);
    } else if document.is_changed() {
        autosave.due = Some(Due::Remove);
        autosave.debounce.restart(Duration::ZERO);
    }
    if autosave.task.is_none()
        && autosave.debounce.poll(&waker)
        && let Some(due) = autosave.due.take()
    {
        let path = autosave.path.clone();
        autosave.task = Some(BackgroundTask::start(Pool::OwnThread, &waker, move |_| due.carry_out(&path)));
    }
}

/// Removes the backup on an orderly exit, since the user has then saved or declined to.
fn tidy(mut autosave: ResMut<Autosave>, mut exits: MessageReader<AppExit>, interrupt: Res<Interrupt>) {
    if exits.read().any(AppExit::is_success) && !interrupt.0.is_requested() {
        autosave.due = Some(Due::Remove);
    }
}

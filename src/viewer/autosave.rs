//! Keeps a copy of unsaved work, and offers it back after a crash.
//!
//! Each window holds a lock on a file of its own. A copy whose lock is free was left by a crash.

use super::Stage;
use super::files::{Session, state_folder, write_state};
use super::notices::Tone;
use super::worker::{Waker, Worker};
use crate::cancel::Cancel;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::scene::input::Input;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The copy is written once edits have paused for this long.
const PAUSE: Duration = Duration::from_millis(800);

pub fn plugin(app: &mut App) {
    let Some(folder) = state_folder().map(|folder| folder.join("autosave")) else { return };
    let left = orphan(&folder);
    let Some(lock) = fs::create_dir_all(&folder)
        .ok()
        .and_then(|()| tempfile::Builder::new().prefix("").suffix(".lock").tempfile_in(&folder).ok())
    else {
        return;
    };
    // Without locks, as on some network drives, another window may offer this one's copy. That loses nothing.
    let _ = lock.as_file().try_lock();

    let (interrupt, waker) = (Cancel::default(), app.world().resource::<Waker>().clone());
    let flag = interrupt.clone();
    let _ = ctrlc::set_handler(move || {
        flag.request();
        waker.wake();
    });
    let worker = Worker::from_world(app.world_mut());
    app.insert_resource(Autosave {
        worker,
        path: lock.path().with_extension("json"),
        _lock: lock,
        revision: 0,
        interrupt,
        left,
    });
    app.add_systems(Update, keep.in_set(Stage::Receive).after(super::files::receive)).add_systems(Last, tidy);
}

#[derive(Serialize, Deserialize)]
pub struct Copy {
    /// The path or name that the scene was opened from.
    pub name: PathBuf,
    text: String,
    #[serde(skip)]
    file: PathBuf,
}

#[derive(Resource)]
pub struct Autosave {
    worker: Worker<Error>,
    path: PathBuf,
    _lock: tempfile::NamedTempFile,
    revision: u64,
    /// Set by Ctrl-C in the terminal.
    interrupt: Cancel,
    /// What an earlier window left, until the user has answered.
    pub left: Option<Copy>,
}

/// The newest copy that no window holds. Locks left without a copy are cleared away.
fn orphan(folder: &Path) -> Option<Copy> {
    let files: Vec<PathBuf> = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect();
    let is_free =
        |file: &&PathBuf| File::open(file.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok());
    let free =
        |ending: &'static str| files.iter().filter(move |file| crate::io::extension(file) == ending).filter(is_free);
    free("lock").for_each(|lock| _ = fs::remove_file(lock));
    let read =
        |file: &PathBuf| Some(Copy { file: file.clone(), ..serde_json::from_slice(&fs::read(file).ok()?).ok()? });
    free("json").filter_map(read).max_by_key(|copy| copy.file.metadata().and_then(|data| data.modified()).ok())
}

impl Autosave {
    /// Answers the offer of an earlier window's work.
    pub fn answer(&mut self, restore: bool, session: &mut Session) {
        let Some(Copy { name, text, file }) = self.left.take() else { return };
        if !restore {
            let _ = fs::remove_file(file);
            return;
        }
        let own = self.path.clone();
        let input = move || {
            let scene = Scene::load(&text, Path::new("")).map_err(|error| error.in_file(&file))?;
            // From here on it is this window's copy, so a second crash loses nothing either.
            fs::rename(&file, own)?;
            Ok(Input { scene, name, typed: Some(text) })
        };
        session.files.open_with(input, false);
    }
}

/// The copy names its files by full paths, since it lives in another folder.
fn write(path: &Path, input: &Input) -> Result<()> {
    let name = if input.name.is_file() { std::path::absolute(&input.name)? } else { input.name.clone() };
    write_state(
        path,
        &Copy { name, text: input.scene.to_text(Path::new("/"), input.typed.as_deref())?, file: PathBuf::new() },
    )
}

fn keep(mut autosave: ResMut<Autosave>, mut session: Session) {
    for error in autosave.worker.results() {
        session.notices.say(Tone::Warning, format_args!("Autosave failed: {error}"));
    }
    let interrupted = autosave.interrupt.is_requested();
    // A scene that does not evaluate could not be opened again, so the last good copy stays.
    if session.evaluated.error.is_some() {
        autosave.worker.cancel();
        autosave.revision = 0;
    } else if std::mem::replace(&mut autosave.revision, session.document.revision()) != session.document.revision()
        || interrupted
    {
        let mut unsaved = session.document.is_unsaved().then(|| session.document.input().clone());
        unsaved.iter_mut().for_each(|input| input.scene.camera = session.lookout.to_save(&input.scene));
        let path = autosave.path.clone();
        if interrupted {
            let _ = unsaved.as_ref().map(|input| write(&path, input));
        }
        autosave.worker.submit(move |(), task| match unsaved {
            Some(input) if task.outlasts(PAUSE) => {
                write(&path, &input).err().into_iter().for_each(|error| task.send(error))
            }
            Some(_) => {}
            None => _ = fs::remove_file(path),
        });
    }
    if interrupted {
        session.carry_out(super::files::Intent::Quit);
    }
}

/// After an orderly exit the user has saved or said not to.
fn tidy(autosave: Res<Autosave>, mut exits: MessageReader<AppExit>) {
    if exits.read().any(AppExit::is_success) && !autosave.interrupt.is_requested() {
        autosave.worker.cancel();
        let _ = fs::remove_file(&autosave.path);
    }
}

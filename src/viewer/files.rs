//! Opening, saving and leaving, with the question that guards unsaved work.

use super::Stage;
use super::camera::Lookout;
use super::document::Document;
use super::evaluation::Evaluated;
use super::notices::{Notices, Tone};
use super::playback::Playhead;
use super::ui::Selection;
use super::worker::{Worker, lock};
use crate::cancel::Cancel;
use crate::error::{Error, Result};
use crate::io::write::atomic;
use crate::scene::animations::Animation;
use crate::scene::input::Input;
use crate::scene::{self, Evaluator, Frame, Geometry, Scene, gallery};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

const MOST_RECENT: usize = 10;

pub fn plugin(app: &mut App) {
    app.init_resource::<Files>().add_systems(Update, (receive, listen, set_title).chain().in_set(Stage::Receive));
    app.world_mut().resource_mut::<Files>().recent = read_recent().unwrap_or_default();
}

/// Where recent files and autosaves are kept.
pub fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "limitset")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

fn read_recent() -> Option<Vec<PathBuf>> {
    serde_json::from_slice(&std::fs::read(state_folder()?.join("recent.json")).ok()?).ok()
}

/// Writes a small file of the viewer's own.
pub fn write_state(path: &Path, content: &impl serde::Serialize) -> Result<()> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    atomic::write(path, &Cancel::default(), |out| serde_json::to_writer(out, content).map_err(Error::new))
}

/// An input that is known to evaluate, ready to replace the open one.
pub struct Opened {
    pub input: Input,
    evaluator: Evaluator,
    frame: Frame,
    pub framed: scene::Camera,
    pub is_saved: bool,
}

impl Opened {
    pub fn new(mut input: Input, mut evaluator: Evaluator) -> Result<Self> {
        crate::fit::Watcher::none(|watcher| input.scene.fit_cages(watcher)).map_err(|error| input.blame(error))?;
        let evaluated =
            evaluator.framed(&input.scene).and_then(|framed| Ok((framed, evaluator.frame(&input.scene, 0.0)?)));
        let (framed, frame) = evaluated.map_err(|error| input.blame(error))?;
        Ok(Self { input, evaluator, frame, framed, is_saved: true })
    }
}

/// Something that would replace the open scene.
#[derive(Debug, Clone, PartialEq)]
pub enum Intent {
    New,
    Gallery(&'static str),
    Open(PathBuf),
    Quit,
}

/// The slow things that a user asks for one at a time.
enum Outcome {
    Opened(Box<Opened>),
    Imported(Box<Scene>),
    Animated(Box<Scene>, scene::Camera),
    Framed(scene::Camera, scene::Camera),
}

#[derive(Resource, FromWorld)]
pub struct Files {
    worker: Worker<Result<Outcome>>,
    pub arrived: Option<Opened>,
    /// Waits for an answer about unsaved work.
    pub pending: Option<Intent>,
    /// Set when Save needs a name first.
    pub wants_name: bool,
    pub is_busy: bool,
    pub recent: Vec<PathBuf>,
}

impl Files {
    fn start(&mut self, work: impl FnOnce() -> Result<Outcome> + Send + 'static) {
        self.is_busy = true;
        self.worker.submit(|(), task| {
            Some(work()).filter(|_| !task.cancel.is_requested()).into_iter().for_each(|outcome| task.send(outcome))
        });
    }

    pub fn open_with(&mut self, input: impl FnOnce() -> Result<Input> + Send + 'static, is_saved: bool) {
        self.start(move || {
            Ok(Outcome::Opened(Box::new(Opened { is_saved, ..Opened::new(input()?, Evaluator::default())? })))
        });
    }

    fn remember(&mut self, path: &Path) {
        let Some(path) = std::fs::canonicalize(path).ok().filter(|path| path.is_file()) else { return };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
        // The list is a convenience, and not worth an error.
        let _ = state_folder().map(|folder| write_state(&folder.join("recent.json"), &self.recent));
    }
}

/// The state that commands act on.
#[derive(SystemParam)]
pub struct Session<'w> {
    pub document: ResMut<'w, Document>,
    pub files: ResMut<'w, Files>,
    pub lookout: ResMut<'w, Lookout>,
    pub evaluated: ResMut<'w, Evaluated>,
    pub playhead: ResMut<'w, Playhead>,
    pub notices: ResMut<'w, Notices>,
    pub selection: ResMut<'w, Selection>,
    exit: MessageWriter<'w, AppExit>,
}

/// A cube to shape, with its cage showing.
fn new_scene() -> Input {
    let mut objects = gallery::find("creased-cube").map(|entry| entry.scene().objects).unwrap_or_default();
    if let Some(Geometry::Mesh(mesh)) = objects.first_mut().map(|object| &mut object.geometry) {
        mesh.creases.clear();
    }
    let mut scene = Scene::of(objects);
    scene.look.cage = true;
    Input { scene, name: "untitled".into(), typed: None }
}

impl Session<'_> {
    /// Asks first if work would be lost.
    pub fn request(&mut self, intent: Intent) {
        if self.document.holds_work() || intent == Intent::Quit && self.document.is_unsaved() {
            self.files.pending = Some(intent);
        } else {
            self.carry_out(intent);
        }
    }

    pub fn carry_out(&mut self, intent: Intent) {
        match intent {
            Intent::New => self.files.open_with(|| Ok(new_scene()), true),
            Intent::Gallery(name) => {
                self.files.open_with(move || Ok(gallery::find(name).map_or_else(new_scene, Input::built_in)), true)
            }
            Intent::Open(path) => self.files.open_with(move || Input::open(&path), true),
            Intent::Quit => _ = self.exit.write(AppExit::Success),
        }
    }

    /// Adds the objects of another input to the scene.
    pub fn import(&mut self, name: PathBuf) {
        self.files.start(move || {
            Ok(Outcome::Imported(Box::new(Opened::new(Input::open(&name)?, Evaluator::default())?.input.scene)))
        });
    }

    pub fn save(&mut self) {
        match self.document.path().map(Path::to_owned) {
            Some(path) => self.save_as(&path),
            None => self.files.wants_name = true,
        }
    }

    /// Saves, and then does whatever was waiting for that.
    pub fn save_as(&mut self, path: &Path) {
        let (pending, camera) = (self.files.pending.take(), self.lookout.to_save(self.document.scene()));
        if let Some(error) = &self.evaluated.error {
            return self
                .notices
                .say(Tone::Error, format_args!("Not saved, because the scene would not open again: {error}"));
        }
        if self.notices.report(self.document.save(path, camera)).is_some() {
            self.files.remember(path);
            self.notices.say(Tone::Plain, format_args!("Saved {}", path.display()));
            pending.into_iter().for_each(|intent| self.carry_out(intent));
        }
    }

    /// Fits the scene into the view, from the present direction.
    pub fn frame(&mut self) {
        let (mut scene, evaluator) = (self.document.scene().clone(), self.evaluated.evaluator.clone());
        scene.camera = self.lookout.unframed();
        self.files.start(move || Ok(Outcome::Framed(scene.camera, lock(&evaluator).framed(&scene)?)));
    }

    pub fn animate(&mut self, animation: Animation) {
        let (mut scene, evaluator) = (self.document.scene().clone(), self.evaluated.evaluator.clone());
        scene.camera = self.lookout.to_record(&scene);
        self.files.start(move || {
            let evaluator = &mut *lock(&evaluator);
            animation.apply(&mut scene, evaluator)?;
            evaluator.framed(&scene).map(|framed| Outcome::Animated(Box::new(scene), framed))
        });
    }

    /// Edits the scene as it is at the playhead. Animated properties get a key.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Scene)) {
        let Ok(before) = self.document.scene().at(self.playhead.time) else { return self.document.change(edit) };
        let (mut after, time) = (before.clone(), self.playhead.time);
        edit(&mut after);
        if after != before {
            self.document.change(|scene| scene.absorb(&before, after, time));
        }
    }

    fn adopt(&mut self, opened: Opened) {
        let Opened { input, evaluator, frame, framed, is_saved } = opened;
        self.files.remember(&input.name);
        self.lookout.set_framing(input.scene.camera, framed);
        self.notices.shown = None;
        if !frame.warnings.is_empty() {
            self.notices.say(Tone::Warning, frame.warnings.join("; "));
        }
        let (frame, evaluator, generation) =
            (Some(Arc::new(frame)), Arc::new(Mutex::new(evaluator)), self.evaluated.generation + 1);
        *self.evaluated = Evaluated { posed: None, frame, error: None, evaluator, generation };
        (*self.playhead, *self.selection) = default();
        self.document.replace(input, is_saved);
    }
}

pub fn receive(mut session: Session) {
    let arrived = session.files.arrived.take().map(|opened| Ok(Outcome::Opened(Box::new(opened))));
    for outcome in arrived.into_iter().chain(session.files.worker.results()) {
        session.files.is_busy = false;
        match outcome {
            Ok(Outcome::Opened(opened)) => session.adopt(*opened),
            Ok(Outcome::Imported(other)) => {
                *session.selection = Selection::of(session.document.scene().objects.len());
                session.document.change(|scene| scene.objects.extend(other.objects));
                session.frame();
            }
            Ok(Outcome::Animated(animated, framed)) => {
                session.lookout.set_framing(animated.camera, framed);
                session
                    .document
                    .change(|scene| (scene.objects, scene.timeline) = (animated.objects, animated.timeline));
                session.playhead.time = 0.0;
                session.playhead.set_playing(true);
            }
            Ok(Outcome::Framed(asked, framed)) => session.lookout.set_framing(asked, framed),
            Err(error) => session.notices.fail(error),
        }
    }
}

fn listen(
    mut session: Session,
    mut closes: MessageReader<WindowCloseRequested>,
    mut drops: MessageReader<FileDragAndDrop>,
) {
    if closes.read().count() > 0 {
        session.request(Intent::Quit);
    }
    for dropped in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = dropped {
            session.request(Intent::Open(path_buf.clone()));
        }
    }
}

fn set_title(document: Res<Document>, mut window: Single<&mut Window>, mut shown: Local<Option<u64>>) {
    if shown.replace(document.revision()) != Some(document.revision()) {
        window.title = format!("{}{} - limitset", document.stem(), if document.is_unsaved() { "*" } else { "" });
    }
}

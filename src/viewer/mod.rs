//! The window, as Bevy plugins.
//!
//! A frame runs in the order of [`phase::Phase`]. Anything slow is a [`task`], which wakes the window when it has a
//! result. Otherwise the window sleeps.

mod animating;
mod cage;
mod camera;
mod dialog;
mod document;
mod files;
mod input;
mod jobs;
mod measure;
mod notices;
mod objects;
mod panels;
mod phase;
mod picking;
mod platform;
mod playback;
mod plugins;
mod preview;
mod recovery;
mod selection;
mod streaming;
mod task;
#[cfg(test)]
mod tests;
mod tour;
mod waker;
mod window;
mod work;

use animating::Animate;
use camera::{Direction, Reframe, Viewport};
use dialog::{Dialog, OutputType};
use document::{Change, Document, Revision};
use files::{
    Adding, Addition, Answer, Autosave, Leave, Loading, Origin, Prepared, Question, QuestionTopic, Recent, Reload,
    Save, StateFolder, Watch,
};
use input::{Command, CopyLink, KeyboardTaken};
use jobs::{Job, JobRequest};
pub use measure::measure;
use notices::{Notice, Notices, Tone};
use objects::{ControlMesh, ObjectState, Objects, Prebuilt, ShownScene};
use phase::Phase;
use picking::PointerAction;
use playback::Playhead;
use preview::{ShownSolid, SolidPreview};
use selection::Selection;
use streaming::{ChosenRenderer, Highlighted, OnScreen, ViewImage};
use task::{BackgroundTask, Pool, TaskProgress};
use waker::{Debounce, Waker};
use work::Work;

use crate::base::Result;
use crate::picture::RendererChoice;
use crate::scene::document::Input;
use crate::scene::evaluate::Evaluator;

/// Opens the window and returns when it closes.
pub fn run(input: Input, evaluator: Evaluator, renderer: RendererChoice) -> Result<()> {
    let mut app = plugins::windowed(Prepared::new(input, evaluator)?, renderer)?;
    app.add_plugins((files::autosave::plugin, files::autosave::quit_on_interrupt, tour::offer));
    window::run(app)
}

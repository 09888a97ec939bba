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

pub use measure::measure;

use crate::base::Result;
use crate::picture::RendererChoice;
use crate::scene::document::input::Input;
use crate::scene::evaluate::Evaluator;
use files::Prepared;

/// Opens the window and returns when it closes.
pub fn run(input: Input, evaluator: Evaluator, renderer: RendererChoice) -> Result<()> {
    let mut app = plugins::windowed(Prepared::new(input, evaluator)?, renderer)?;
    app.add_plugins((files::autosave::plugin, files::autosave::quit_on_interrupt, tour::offer));
    window::run(app)
}

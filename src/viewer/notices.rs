//! The message shown over the view.

use crate::base::{Error, Result, Warnings};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Notices>();
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Warning,
    Error,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Notice {
    pub tone: Tone,
    pub text: String,
}

/// A notice stays until it is dismissed or replaced, so the window needs no timer.
#[derive(Resource, Default)]
pub struct Notices {
    pub shown: Option<Notice>,
}

impl Notices {
    pub fn say(&mut self, tone: Tone, text: impl ToString) {
        self.shown = Some(Notice { tone, text: text.to_string() });
    }

    /// Shows the warnings of a file, if it has any.
    pub fn warn(&mut self, warnings: &Warnings) {
        if !warnings.is_empty() {
            self.say(Tone::Warning, warnings.sentences().join("; "));
        }
    }

    pub fn fail(&mut self, error: Error) {
        self.say(Tone::Error, error);
    }

    /// Shows the error of a result, if it has one.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.fail(error)).ok()
    }
}

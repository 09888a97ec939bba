//! Leaves the open scene for another one, or for good, and asks first if work would be lost.

use super::loading::Loading;
use super::origin::{Origin, Prepared};
use super::saving::{Save, Saving};
use crate::viewer::document::Document;
use crate::viewer::notices::Notices;
use crate::viewer::waker::Waker;
use bevy::prelude::*;

#[derive(Message, Clone)]
pub enum Leave {
    For(Origin),
    Quit,
}

/// To the question about unsaved work.
#[derive(Message, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Save,
    Discard,
    Stay,
}

enum Destination {
    Asked(Leave),
    /// A scene that has been read. The open one was edited meanwhile.
    Read(Box<Prepared>),
}

#[derive(Resource, Default)]
pub struct Question {
    destination: Option<Destination>,
    is_open: bool,
}

impl Question {
    /// Whether the user has yet to say what becomes of unsaved work.
    pub fn is_open(&self) -> bool {
        self.is_open
    }
}

/// A destination waits until nothing would be lost. So after a save that fails, the question comes back.
pub fn leave(
    (mut leaves, mut answers, mut exit): (MessageReader<Leave>, MessageReader<Answer>, MessageWriter<AppExit>),
    (mut question, mut loading, mut saving, mut notices): (
        ResMut<Question>,
        ResMut<Loading>,
        ResMut<Saving>,
        ResMut<Notices>,
    ),
    (document, waker): (Res<Document>, Res<Waker>),
) {
    if let Some(leave) = leaves.read().last() {
        question.destination = Some(Destination::Asked(leave.clone()));
        loading.cancel();
    }
    let answer = answers.read().last().copied();
    match answer {
        Some(Answer::Save) => saving.ask(Save::Again),
        Some(Answer::Stay) => question.destination = None,
        Some(Answer::Discard) | None => {}
    }
    let mut is_given_up = answer == Some(Answer::Discard);
    if !saving.is_busy()
        && let Some((outcome, given_up)) = loading.finished()
        && let Some(prepared) = notices.report(outcome)
    {
        question.destination = Some(Destination::Read(Box::new(prepared)));
        is_given_up = given_up == document.revision();
    }

    let would_lose_work = |destination: &Destination| match destination {
        Destination::Asked(Leave::Quit) => document.is_unsaved(),
        _ => document.holds_work(),
    };
    let is_open = !saving.is_busy() && !is_given_up && question.destination.as_ref().is_some_and(would_lose_work);
    if std::mem::replace(&mut question.is_open, is_open) != is_open {
        waker.wake();
    }
    if is_open || saving.is_busy() {
        return;
    }
    match question.destination.take() {
        Some(Destination::Asked(Leave::For(origin))) => loading.start(origin, document.revision(), &waker),
        Some(Destination::Asked(Leave::Quit)) => {
            exit.write(AppExit::Success);
        }
        Some(Destination::Read(prepared)) => loading.begin_with(*prepared),
        None => {}
    }
}

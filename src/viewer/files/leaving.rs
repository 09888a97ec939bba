//! Leaves the open scene for another one, or for good, and asks first if work would be lost.

use super::loading::Loading;
use super::origin::{Origin, Prepared};
use super::saving::{Save, Saving};
use crate::viewer::{Document, Job, Notices, Tone, Waker};
use bevy::prelude::*;

#[derive(Message, Clone)]
pub enum Leave {
    For(Origin),
    Quit,
}

#[derive(Message, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Save,
    Discard,
    /// Quit once the files that are being written are done.
    Wait,
    /// Quit at once, without the files that are being written.
    StopJobs,
    Stay,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum QuestionTopic {
    AboutUnsavedWork,
    AboutJobs,
    /// The user chose to wait for the jobs, and is asked whether to go on waiting.
    WhileWaiting,
}

enum Destination {
    Asked(Leave),
    /// A scene that has been read. It is asked about again if the open scene was edited meanwhile.
    Read(Box<Prepared>),
}

#[derive(Resource, Default)]
pub struct Question {
    destination: Option<Destination>,
    asking: Option<QuestionTopic>,
    /// The user's answer about the running jobs.
    about_jobs: Option<Answer>,
}

impl Question {
    /// Returns the question that the user has yet to answer.
    pub fn asking(&self) -> Option<QuestionTopic> {
        self.asking
    }
}

/// Holds the destination back until nothing would be lost. So after a save that fails, the question comes back.
pub fn leave(
    (mut leaves, mut answers, mut exit): (MessageReader<Leave>, MessageReader<Answer>, MessageWriter<AppExit>),
    (mut question, mut loading, mut saving, mut notices): (
        ResMut<Question>,
        ResMut<Loading>,
        ResMut<Saving>,
        ResMut<Notices>,
    ),
    (document, waker): (Res<Document>, Res<Waker>),
    jobs: Query<&Job>,
) {
    if let Some(leave) = leaves.read().last() {
        question.destination = Some(Destination::Asked(leave.clone()));
        question.about_jobs = None;
        loading.cancel();
    }
    let answer = answers.read().last().copied();
    match answer {
        Some(Answer::Save) => saving.waiting.push_back(Save::Again),
        Some(Answer::Stay) => question.destination = None,
        Some(Answer::Wait | Answer::StopJobs) => (question.about_jobs, notices.shown) = (answer, None),
        Some(Answer::Discard) | None => {}
    }
    let is_waiting = question.about_jobs == Some(Answer::Wait);
    // A job that fails calls the quitting off, so that its error can be read.
    if is_waiting && notices.shown.as_ref().is_some_and(|notice| notice.tone == Tone::Error) {
        (question.destination, question.about_jobs) = (None, None);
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
        Destination::Asked(Leave::Quit | Leave::For(Origin::Tour)) => document.is_unsaved(),
        _ => document.holds_work(),
    };
    let is_quitting = matches!(question.destination, Some(Destination::Asked(Leave::Quit)));
    let would_stop_jobs =
        is_quitting && question.about_jobs != Some(Answer::StopJobs) && jobs.iter().any(|job| job.writes.is_some());
    let asking = if would_stop_jobs {
        Some(if is_waiting { QuestionTopic::WhileWaiting } else { QuestionTopic::AboutJobs })
    } else if !saving.is_busy() && !is_given_up && question.destination.as_ref().is_some_and(would_lose_work) {
        Some(QuestionTopic::AboutUnsavedWork)
    } else {
        None
    };
    if std::mem::replace(&mut question.asking, asking) != asking {
        waker.wake();
    }
    if asking.is_some() || saving.is_busy() {
        return;
    }
    match question.destination.take() {
        Some(Destination::Asked(Leave::For(origin))) => loading.start(origin, document.revision(), &waker),
        Some(Destination::Asked(Leave::Quit)) => _ = exit.write(AppExit::Success),
        Some(Destination::Read(prepared)) => loading.begin_with(*prepared),
        None => {}
    }
}

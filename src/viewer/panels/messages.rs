//! The message over the view, with a button for each way out of it.

use super::dialogs::Dialogs;
use super::editor::Editor;
use super::style::{ERROR_FILL, WARNING_FILL};
use super::widgets::{button, card};
use crate::output::inspect::advice::{TOO_FINE, first_too_fine};
use crate::scene::document::ObjectId;
use crate::scene::objects::Scope;
use crate::scene::objects::types::mesh::Faces;
use crate::viewer::panels::settings::PanelSettings;
use crate::viewer::tour::{Tour, TourRequest};
use crate::viewer::{Command, Job, JobRequest, Notice, Notices, Reload, ShownScene, Tone, Viewport, Watch};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, InMut, Local, Query, Res, ResMut};
use bevy_egui::egui::{Align2, Ui, vec2};

/// An object that would gain by a fit.
#[derive(Clone, Copy, PartialEq)]
pub struct Advice {
    object: ObjectId,
}

/// What a message is about. This decides what closing the message does.
#[derive(Clone, Copy, PartialEq)]
enum Topic {
    /// A condition of the scene or the viewer. Its message lasts as long as its cause.
    State,
    /// The scene file has changed under unsaved work. This message too lasts as long as its cause.
    ChangedOnDisk,
    Notice,
    TourOffer,
    Advice(Advice),
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[derive(SystemParam, Deref, DerefMut)]
pub struct MessageEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    viewport: Res<'w, Viewport>,
    shown: Res<'w, ShownScene>,
    notices: ResMut<'w, Notices>,
    jobs: Query<'w, 's, &'static Job>,
    watch: Res<'w, Watch>,
    tour: Res<'w, Tour>,
    settings: Res<'w, PanelSettings>,
    /// The advice that the user has closed, which is not given again.
    dismissed: Local<'s, Vec<Advice>>,
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: MessageEditor, dialogs: Res<Dialogs>) {
    // While the view previews a still or a video, nothing lies over it.
    if dialogs.picture_size().is_some() {
        return;
    }
    let advice = advice(&editor);
    let Some((Notice { tone, text }, topic)) = most_urgent(&editor, advice) else { return };
    let fill = match tone {
        Tone::Plain => None,
        Tone::Warning => Some(WARNING_FILL),
        Tone::Error => Some(ERROR_FILL),
    };
    let view = editor.viewport.rect;
    card(ui.ctx(), "message", Align2::LEFT_BOTTOM, view.left_bottom() + vec2(10.0, -10.0), fill, |ui| {
        ui.set_max_width((view.width() - 280.0).max(340.0).min(view.width() - 36.0));
        // An error may begin with a file's name, whose case matters.
        let sentence = if tone == Tone::Error && topic == Topic::Notice { text } else { capitalised(&text) };
        line(ui, &mut editor, &sentence, topic);
        // A file's warnings must not hide what to do about it.
        if topic == Topic::Notice
            && tone == Tone::Warning
            && let Some(advice) = advice
        {
            line(ui, &mut editor, &capitalised(&format!("{TOO_FINE}.")), Topic::Advice(advice));
        }
    });
}

fn line(ui: &mut Ui, editor: &mut MessageEditor, text: &str, topic: Topic) {
    ui.horizontal_wrapped(|ui| {
        if matches!(topic, Topic::Notice | Topic::TourOffer | Topic::Advice(_))
            && ui.small_button("×").on_hover_text("Dismiss").clicked()
        {
            match topic {
                Topic::Advice(advice) => editor.dismissed.push(advice),
                Topic::TourOffer => editor.send(TourRequest::End),
                _ => editor.notices.shown = None,
            }
        }
        ui.label(text);
        if topic == Topic::ChangedOnDisk && button(ui, "Reload", "Take the file; Undo then brings back your changes") {
            editor.send(Reload);
        }
        if topic == Topic::TourOffer && button(ui, "Take the tour", "Help has it too. Esc puts this away") {
            editor.send(Command::Tour);
        }
        if let Topic::Advice(advice) = topic {
            offer_fit(ui, editor, advice.object);
        }
    });
}

fn advice(editor: &MessageEditor) -> Option<Advice> {
    let index = first_too_fine(&editor.shown.snapshot, &editor.viewport.view())?;
    let advice = Advice { object: editor.shown.ids[index] };
    let is_being_fitted = editor.jobs.iter().any(|job| job.fits == Some(advice.object));
    (!is_being_fitted && !editor.dismissed.contains(&advice)).then_some(advice)
}

/// Chooses the one message to show: an error, or else the latest notice, or else a hint.
fn most_urgent(editor: &MessageEditor, advice: Option<Advice>) -> Option<(Notice, Topic)> {
    let say = |topic, tone, text: &str| Some((Notice { tone, text: text.into() }, topic));
    let state = |tone, text: &str| say(Topic::State, tone, text);
    let figure = editor.figure();
    let emptiness = figure.as_ref().and_then(|figure| figure.with_own_maps()?.emptiness());
    let nothing_common = editor.shown.snapshot.figures().find_map(|figure| figure.common_set()?.emptiness());
    match (editor.objects.fault(&editor.document), editor.notices.shown.clone(), advice) {
        (_, Some(notice @ Notice { tone: Tone::Error, .. }), _) => Some((notice, Topic::Notice)),
        (None, None | Some(Notice { tone: Tone::Plain, .. }), _) if editor.watch.is_behind() => {
            say(Topic::ChangedOnDisk, Tone::Warning, "The file has changed on disk, and you have unsaved changes here.")
        }
        (None, Some(notice), _) => Some((notice, Topic::Notice)),
        (Some(error), ..) => state(Tone::Error, &format!("{error}. The last good picture stays")),
        _ if let Some(reason) = emptiness => {
            state(Tone::Warning, &format!("{reason}. Click a diagram, or press a number, to switch a map on."))
        }
        _ if let Some(reason) = nothing_common => state(Tone::Plain, &format!("{reason}.")),
        _ if let Scope::Region(index) = editor.selection.scope => {
            let number = index + 1;
            state(
                Tone::Plain,
                &format!(
                    "Drag on the surface to brush region {number}, with Shift to erase, and beside it to orbit. Esc ends."
                ),
            )
        }
        (.., Some(advice)) => say(Topic::Advice(advice), Tone::Warning, &format!("{TOO_FINE}.")),
        _ if editor.document.ids().is_empty() => {
            let way = if editor.settings.offers_dropping { "drop a file here" } else { "open a file" };
            state(Tone::Plain, &format!("The scene is empty. Add something under Objects, or {way}."))
        }
        _ if matches!(*editor.tour, Tour::Offered) => {
            say(Topic::TourOffer, Tone::Plain, "New here? Seven short steps show how a smooth surface holds a fractal.")
        }
        _ => None,
    }
}

fn offer_fit(ui: &mut Ui, editor: &mut MessageEditor, object: ObjectId) {
    if button(ui, "Fit a cage", "Find an even cage whose surface meets the model")
        && let Some(wanted) = editor.document.mesh(object).map(|mesh| mesh.asking_for(Some(Faces::Auto)).into())
    {
        editor.notices.shown = None;
        editor.send(JobRequest::Fit { object, wanted });
    }
}

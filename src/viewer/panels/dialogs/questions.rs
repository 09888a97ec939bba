//! The dialogs that only ask or tell: unsaved work, running jobs, recovery and help.

use super::access::DialogEditor;
use crate::viewer::input::{HELP, key_names};
use crate::viewer::panels::status;
use crate::viewer::panels::widgets::{button, is_entered, modal};
use crate::viewer::{Answer, Leave, QuestionTopic};
use bevy_egui::egui;

pub fn before_leaving(context: &egui::Context, editor: &mut DialogEditor, topic: QuestionTopic) {
    let is_dismissed = match topic {
        QuestionTopic::AboutUnsavedWork => modal(context, "Save your changes?", 340.0, |ui| unsaved(ui, editor)),
        QuestionTopic::AboutJobs => {
            modal(context, "Quit before this is done?", 340.0, |ui| running_jobs(ui, editor, false))
        }
        QuestionTopic::WhileWaiting => {
            modal(context, "Quitting when this is done", 340.0, |ui| running_jobs(ui, editor, true))
        }
    };
    if is_dismissed {
        editor.send(Answer::Stay);
    }
}

fn running_jobs(ui: &mut egui::Ui, editor: &mut DialogEditor, is_waiting: bool) {
    for job in editor.jobs.iter().filter(|job| job.writes.is_some()) {
        ui.add(status::bar(&job.title, job.progress()));
    }
    ui.horizontal(|ui| {
        if !is_waiting && (button(ui, "Wait, then quit", "Finish the file first (Enter)") || is_entered(ui)) {
            editor.send(Answer::Wait);
        }
        if button(ui, "Quit now", "Stop, and leave no file") {
            editor.send(Answer::StopJobs);
        }
        if button(ui, "Don't quit", "Go back to the scene, while the work goes on (Esc)") {
            editor.send(Answer::Stay);
        }
    });
}

fn unsaved(ui: &mut egui::Ui, editor: &mut DialogEditor) {
    ui.label(format!("\"{}\" has changes that are not saved.", editor.document.stem()));
    ui.horizontal(|ui| {
        if button(ui, "Save", "Save, and then go on (Enter)") || is_entered(ui) {
            editor.send(Answer::Save);
        }
        if button(ui, "Don't save", "Go on, and lose the changes") {
            editor.send(Answer::Discard);
        }
        if button(ui, "Cancel", "Go back to the scene (Esc)") {
            editor.send(Answer::Stay);
        }
    });
}

/// Offers to restore a backup, and returns whether there is one to offer.
pub fn recovery(context: &egui::Context, editor: &mut DialogEditor) -> bool {
    let Some(autosave) = &mut editor.autosave else { return false };
    let Some(name) = autosave.offer().map(|name| name.display().to_string()) else { return false };
    let mut accepted = None;
    let is_dismissed = modal(context, "Restore unsaved work?", 380.0, |ui| {
        ui.label(format!("limitset stopped before the changes to \"{name}\" were saved."));
        ui.horizontal(|ui| {
            if button(ui, "Restore", "Open the scene as it last was (Enter)") || is_entered(ui) {
                accepted = autosave.accept_offer();
            }
            if button(ui, "Discard", "Delete the copy") {
                autosave.discard_offer();
            }
            if button(ui, "Later", "Keep the copy, and ask again next time (Esc)") {
                autosave.postpone_offer();
            }
        });
    });
    if is_dismissed {
        autosave.postpone_offer();
    }
    if let Some(origin) = accepted {
        editor.send(Leave::For(origin));
    }
    true
}

/// Shows the keys and the mouse's drags, and returns whether the dialog was closed.
pub fn help(context: &egui::Context) -> bool {
    let mut is_closed = false;
    let is_dismissed = modal(context, "Keys and mouse", 520.0, |ui| {
        egui::ScrollArea::vertical().max_height(context.content_rect().height() - 150.0).show(ui, |ui| {
            let widest = 0.62 * ui.available_width();
            let grid = egui::Grid::new("keys").num_columns(2).max_col_width(widest).spacing([20.0, 4.0]).striped(true);
            grid.show(ui, |ui| {
                for (keys, action) in HELP {
                    ui.strong(key_names(keys, context.os()));
                    ui.label(*action);
                    ui.end_row();
                }
            });
        });
        is_closed = button(ui, "Close", "Back to the scene (Esc)");
    });
    is_dismissed || is_closed
}

//! The dialogs: choosing files, unsaved work, recovery and help.

use super::output::Output;
use super::widgets::button;
use super::{Dialog, Studio};
use crate::io::extension;
use crate::io::folder_of;
use crate::io::read::MESH_EXTENSIONS;
use crate::scene::input::extensions;
use crate::scene::{Object, Start};
use crate::viewer::files::Intent;
use crate::viewer::shortcuts::HELP;
use bevy_egui::egui::{self, Ui};
use egui_file_dialog::{DialogState, FileDialog, Filter};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Dialogs {
    /// The file chooser, and the dialog it is choosing for.
    chooser: Option<(Dialog, FileDialog)>,
    output: Output,
    help: bool,
}

/// Returns whether the user asked to leave it, with Esc or a click outside.
pub fn modal(context: &egui::Context, title: &str, width: f32, body: impl FnOnce(&mut Ui)) -> bool {
    let content = |ui: &mut Ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 7.0;
        ui.heading(title);
        body(ui);
    };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(14);
    egui::Modal::new(egui::Id::new(title))
        .frame(frame)
        .backdrop_color(egui::Color32::from_black_alpha(60))
        .show(context, content)
        .should_close()
}

/// The chooser is drawn in the window, so it needs no desktop portal or toolkit.
fn chooser(purpose: Dialog, suggestion: &Path) -> FileDialog {
    let folder = std::path::absolute(Path::new(".").join(folder_of(suggestion))).unwrap_or_default();
    let dialog = FileDialog::new()
        .initial_directory(folder)
        .default_size([680.0, 380.0])
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
    let only = |dialog: FileDialog, name: &str, endings: Vec<&'static str>| {
        dialog
            .add_file_filter(name, Filter::new(move |path: &Path| endings.contains(&extension(path).as_str())))
            .default_file_filter(name)
    };
    let mut dialog = match purpose {
        Dialog::Open | Dialog::Import => only(dialog, "Scenes and models", extensions().collect()),
        Dialog::StartMesh => only(dialog, "Meshes", MESH_EXTENSIONS.to_vec()),
        _ => dialog.default_file_name(&suggestion.file_name().unwrap_or_default().to_string_lossy()),
    };
    if matches!(purpose, Dialog::Open | Dialog::Import | Dialog::StartMesh) {
        dialog.pick_file()
    } else {
        dialog.save_file()
    }
    dialog
}

impl Dialogs {
    /// Returns whether one of them is open.
    pub fn show(&mut self, context: &egui::Context, studio: &mut Studio) -> bool {
        let session = &mut studio.app.session;
        match studio
            .app
            .panels
            .wanted
            .take()
            .or(std::mem::take(&mut session.files.wants_name).then_some(Dialog::SaveAs))
        {
            Some(Dialog::Help) => self.help = true,
            Some(dialog @ (Dialog::Still | Dialog::Film | Dialog::Export)) => self.output.open(dialog, session),
            Some(dialog) => {
                let suggestion =
                    folder_of(&session.document.input().name).join(format!("{}.toml", session.document.stem()));
                self.chooser = Some((dialog, chooser(dialog, &suggestion)));
            }
            None => {}
        }
        if self.chooser.is_some() {
            self.choose(context, studio);
        } else if self.output.is_open() {
            self.chooser = self.output.show(context, studio).map(|(dialog, path)| (dialog, chooser(dialog, &path)));
        } else if session.files.pending.is_some() {
            unsaved(context, studio);
        } else if studio.app.autosave.as_ref().is_some_and(|autosave| autosave.left.is_some()) {
            recovery(context, studio);
        } else if self.help {
            self.help = !help(context);
        } else {
            return false;
        }
        true
    }

    fn choose(&mut self, context: &egui::Context, studio: &mut Studio) {
        let Some((purpose, dialog)) = &mut self.chooser else { return };
        dialog.update(context);
        let (purpose, picked) = (*purpose, dialog.take_picked());
        if matches!(dialog.state(), DialogState::Open) {
            return;
        }
        self.chooser = None;
        studio.app.waker.wake();
        let session = &mut studio.app.session;
        match (purpose, picked) {
            (_, None) => session.files.pending = None,
            (Dialog::Open, Some(path)) => session.request(Intent::Open(path)),
            (Dialog::Import, Some(path)) => session.import(path),
            (Dialog::StartMesh, Some(path)) => start_from(studio, path),
            (Dialog::SaveAs, Some(path)) if extension(&path) == "toml" => session.save_as(&path),
            // The chooser has asked about the name as typed, not about this one.
            (Dialog::SaveAs, Some(path)) if path.with_added_extension("toml").exists() => {
                self.chooser = Some((purpose, chooser(purpose, &path.with_added_extension("toml"))));
            }
            (Dialog::SaveAs, Some(path)) => session.save_as(&path.with_added_extension("toml")),
            (_, Some(path)) => self.output.set_path(&path),
        }
    }
}

fn start_from(studio: &mut Studio, path: PathBuf) {
    let Some(object) = studio.object() else { return };
    let mut changed = Object { start: Start::Mesh, start_file: Some(path), start_points: Vec::new(), ..object.clone() };
    let read = changed.read_files().map(|()| *object = changed);
    studio.app.session.notices.report(read);
}

fn unsaved(context: &egui::Context, studio: &mut Studio) {
    let session = &mut studio.app.session;
    let dismissed = modal(context, "Save your changes?", 340.0, |ui| {
        ui.label(format!("\"{}\" has changes that are not saved.", session.document.stem()));
        ui.horizontal(|ui| {
            (button(ui, "Save", "Save, and then go on (Enter)")
                || ui.input(|input| input.key_pressed(egui::Key::Enter)))
            .then(|| session.save());
            if button(ui, "Don't save", "Go on, and lose the changes") {
                session.files.pending.take().into_iter().for_each(|intent| session.carry_out(intent));
            }
            button(ui, "Cancel", "Go back to the scene (Esc)").then(|| session.files.pending = None);
        });
    });
    dismissed.then(|| session.files.pending = None);
}

fn recovery(context: &egui::Context, studio: &mut Studio) {
    let Some(autosave) = &mut studio.app.autosave else { return };
    let name = autosave.left.as_ref().map(|copy| copy.name.display().to_string()).unwrap_or_default();
    let dismissed = modal(context, "Restore unsaved work?", 380.0, |ui| {
        ui.label(format!("limitset stopped before the changes to \"{name}\" were saved."));
        ui.horizontal(|ui| {
            let restore = button(ui, "Restore", "Open the scene as it last was (Enter)")
                || ui.input(|input| input.key_pressed(egui::Key::Enter));
            (restore | button(ui, "Discard", "Delete the copy"))
                .then(|| autosave.answer(restore, &mut studio.app.session));
            button(ui, "Later", "Keep the copy, and ask again next time (Esc)").then(|| autosave.left = None);
        });
    });
    dismissed.then(|| autosave.left = None);
}

/// Returns whether it was closed.
fn help(context: &egui::Context) -> bool {
    let mut closed = false;
    modal(context, "Keys and mouse", 520.0, |ui| {
        egui::ScrollArea::vertical().max_height(context.content_rect().height() - 150.0).show(ui, |ui| {
            egui::Grid::new("keys").spacing([20.0, 4.0]).striped(true).show(ui, |ui| {
                for (keys, action) in HELP {
                    ui.strong(*keys);
                    ui.label(*action);
                    ui.end_row();
                }
            });
        });
        closed = button(ui, "Close", "Back to the scene (Esc)");
    }) || closed
}

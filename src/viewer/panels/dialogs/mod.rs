//! Shows one dialog at a time, and chooses files.

mod access;
mod model;
mod output;
mod questions;

pub use output::WIDTH as OUTPUT_WIDTH;

use crate::model::io::read::MESH_EXTENSIONS;
use crate::model::io::{extension, folder_of};
use crate::scene::document::input::extensions;
use crate::viewer::files::{Addition, Leave, Origin, Save, principal_file};
use crate::viewer::platform::Chooser;
use crate::viewer::{Dialog, KeyboardTaken, OutputType, Reframe};
use access::DialogEditor;
use bevy::prelude::{InMut, MessageReader, ResMut, Resource};
use bevy_egui::egui;
use output::Output;
use std::path::PathBuf;

#[derive(Resource, Default)]
pub struct Dialogs {
    file_question: Option<FileQuestion>,
    output: Output,
    shows_help: bool,
}

/// A file chooser, and what its file is for.
struct FileQuestion {
    purpose: Dialog,
    chooser: Chooser,
}

pub fn show(
    InMut(ui): InMut<egui::Ui>,
    (mut dialogs, mut asked): (ResMut<Dialogs>, MessageReader<Dialog>),
    mut editor: DialogEditor,
    mut keyboard: ResMut<KeyboardTaken>,
) {
    for &dialog in asked.read() {
        dialogs.open(dialog, &mut editor);
    }
    keyboard.0 = dialogs.show(ui.ctx(), &mut editor) || ui.ctx().text_edit_focused();
}

impl Dialogs {
    fn open(&mut self, dialog: Dialog, editor: &mut DialogEditor) {
        let suggestion = &folder_of(editor.document.name()).join(format!("{}.toml", editor.document.stem()));
        let mut ask = |chooser| self.file_question = Some(FileQuestion { purpose: dialog, chooser });
        match dialog {
            Dialog::Help => self.shows_help = true,
            Dialog::Write(output_type) => {
                self.output.open(output_type, &editor.document);
                if output_type == OutputType::Video && editor.document.scene().timeline.tracks.is_empty() {
                    editor.send(Reframe::ForTurntable);
                }
            }
            Dialog::Open | Dialog::Import => {
                ask(Chooser::to_open(suggestion, "Scenes and models", extensions(), &editor.waker))
            }
            Dialog::StartMesh => ask(Chooser::to_open(suggestion, "Meshes", MESH_EXTENSIONS.to_vec(), &editor.waker)),
            Dialog::SaveAs => ask(Chooser::to_save(suggestion)),
        }
    }

    /// The size of the still or the video whose dialog is open.
    pub fn picture_size(&self) -> Option<[u32; 2]> {
        self.output.picture_size()
    }

    /// Returns whether any dialog is open.
    fn show(&mut self, context: &egui::Context, editor: &mut DialogEditor) -> bool {
        if let Some(FileQuestion { purpose, chooser }) = &mut self.file_question {
            if let (purpose, Some(paths)) = (*purpose, chooser.show(context)) {
                self.file_question = None;
                editor.waker.wake();
                if let Some(path) = principal_file(paths) {
                    self.use_file(purpose, path, editor);
                }
            }
        } else if let Some(output_type) = self.output.output_type {
            let chooser = self.output.show(context, editor).map(|path| Chooser::to_save(&path));
            self.file_question = chooser.map(|chooser| FileQuestion { purpose: Dialog::Write(output_type), chooser });
        } else if let Some(topic) = editor.question.asking() {
            questions::before_leaving(context, editor, topic);
        } else if self.shows_help {
            self.shows_help = !questions::help(context);
        } else {
            return questions::recovery(context, editor);
        }
        true
    }

    fn use_file(&mut self, purpose: Dialog, path: PathBuf, editor: &mut DialogEditor) {
        let with_ending = path.with_added_extension("toml");
        match (purpose, editor.selection.object) {
            (Dialog::Open, _) => editor.send(Leave::For(Origin::File(path))),
            (Dialog::Import, _) => editor.send(Addition::Objects(Origin::File(path))),
            (Dialog::StartMesh, Some(object)) => editor.send(Addition::StartMesh(object, path)),
            (Dialog::SaveAs, _) if extension(&path) == "toml" => editor.send(Save::As(path)),
            // The chooser asked about overwriting the name as typed, and not the name with its ending added.
            (Dialog::SaveAs, _) if with_ending.exists() => {
                self.file_question = Some(FileQuestion { purpose, chooser: Chooser::to_save(&with_ending) })
            }
            (Dialog::SaveAs, _) => editor.send(Save::As(with_ending)),
            (Dialog::Write(_), _) => self.output.set_path(&path),
            (Dialog::StartMesh | Dialog::Help, _) => {}
        }
    }
}

//! Shows one dialog at a time, and chooses files.

mod access;
mod output;
mod questions;

pub use output::WIDTH as OUTPUT_WIDTH;

use crate::document::input::extensions;
use crate::io::read::MESH_EXTENSIONS;
use crate::io::{extension, folder_of};
use crate::viewer::camera::Reframe;
use crate::viewer::dialog::{Dialog, OutputType};
use crate::viewer::files::{Addition, Leave, Origin, Save};
use crate::viewer::input::KeyboardTaken;
use access::DialogEditor;
use bevy::prelude::{InMut, MessageReader, ResMut, Resource};
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog, Filter};
use output::Output;
use std::path::{Path, PathBuf};

#[derive(Resource, Default)]
pub struct Dialogs {
    chooser: Option<Chooser>,
    output: Output,
    shows_help: bool,
}

/// It is drawn in the window, so it needs no desktop portal or toolkit.
struct Chooser {
    purpose: Dialog,
    dialog: FileDialog,
}

impl Chooser {
    fn new(purpose: Dialog, suggestion: &Path) -> Self {
        let folder = std::path::absolute(Path::new(".").join(folder_of(suggestion))).unwrap_or_default();
        let blank = FileDialog::new()
            .initial_directory(folder)
            .default_size([680.0, 380.0])
            .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
        let wanted = match purpose {
            Dialog::Open | Dialog::Import => Some(("Scenes and models", extensions())),
            Dialog::StartMesh => Some(("Meshes", MESH_EXTENSIONS.to_vec())),
            _ => None,
        };
        let mut dialog;
        if let Some((name, endings)) = wanted {
            let filter = Filter::new(move |path: &Path| endings.contains(&extension(path).as_str()));
            dialog = blank.add_file_filter(name, filter).default_file_filter(name);
            dialog.pick_file();
        } else {
            dialog = blank.default_file_name(&suggestion.file_name().unwrap_or_default().to_string_lossy());
            dialog.save_file();
        }
        Self { purpose, dialog }
    }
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
        match dialog {
            Dialog::Help => self.shows_help = true,
            Dialog::Write(output_type) => {
                self.output.open(output_type, &editor.document);
                if output_type == OutputType::Video && editor.document.scene().timeline.tracks.is_empty() {
                    editor.send(Reframe::ForTurntable);
                }
            }
            Dialog::Open | Dialog::Import | Dialog::StartMesh | Dialog::SaveAs => {
                let suggestion = folder_of(editor.document.name()).join(format!("{}.toml", editor.document.stem()));
                self.chooser = Some(Chooser::new(dialog, &suggestion));
            }
        }
    }

    /// The size of the still or the video that is being asked about.
    pub fn picture_size(&self) -> Option<[u32; 2]> {
        self.output.picture_size()
    }

    /// Returns whether one of them is open.
    fn show(&mut self, context: &egui::Context, editor: &mut DialogEditor) -> bool {
        if let Some(Chooser { purpose, dialog }) = &mut self.chooser {
            dialog.update(context);
            let (purpose, picked) = (*purpose, dialog.take_picked());
            if !matches!(dialog.state(), DialogState::Open) {
                self.chooser = None;
                editor.waker.wake();
            }
            if let Some(path) = picked {
                self.use_file(purpose, path, editor);
            }
        } else if let Some(output_type) = self.output.output_type() {
            self.chooser =
                self.output.show(context, editor).map(|path| Chooser::new(Dialog::Write(output_type), &path));
        } else if let Some(asking) = editor.question.asking() {
            questions::before_leaving(context, editor, asking);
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
            // The chooser has asked about the name as typed, not about this one.
            (Dialog::SaveAs, _) if with_ending.exists() => self.chooser = Some(Chooser::new(purpose, &with_ending)),
            (Dialog::SaveAs, _) => editor.send(Save::As(with_ending)),
            (Dialog::Write(_), _) => self.output.set_path(&path),
            (Dialog::StartMesh | Dialog::Help, _) => {}
        }
    }
}

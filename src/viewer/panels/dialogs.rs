//! Shows one dialog at a time, and chooses files.

use super::output::Output;
use super::questions;
use super::studio::Studio;
use crate::document::input::extensions;
use crate::io::read::MESH_EXTENSIONS;
use crate::io::{extension, folder_of};
use crate::viewer::camera::Reframe;
use crate::viewer::dialog::{Dialog, Product};
use crate::viewer::files::{Addition, Leave, Origin, Save};
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog, Filter};
use std::path::{Path, PathBuf};

#[derive(Default)]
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

impl Dialogs {
    pub fn open(&mut self, dialog: Dialog, studio: &mut Studio) {
        match dialog {
            Dialog::Help => self.shows_help = true,
            Dialog::Write(product) => {
                self.output.open(product, &studio.document);
                if product == Product::Film && studio.document.scene().timeline.tracks.is_empty() {
                    studio.send(Reframe::ForTurntable);
                }
            }
            Dialog::Open | Dialog::Import | Dialog::StartMesh | Dialog::SaveAs => {
                let suggestion = folder_of(studio.document.name()).join(format!("{}.toml", studio.document.stem()));
                self.chooser = Some(Chooser::new(dialog, &suggestion));
            }
        }
    }

    /// The size of the still or the film that is being asked about.
    pub fn picture_size(&self) -> Option<[u32; 2]> {
        self.output.picture_size()
    }

    /// Returns whether one of them is open.
    pub fn show(&mut self, context: &egui::Context, studio: &mut Studio) -> bool {
        if let Some(Chooser { purpose, dialog }) = &mut self.chooser {
            dialog.update(context);
            let (purpose, picked) = (*purpose, dialog.take_picked());
            if !matches!(dialog.state(), DialogState::Open) {
                self.chooser = None;
                studio.waker.wake();
            }
            if let Some(path) = picked {
                self.use_file(purpose, path, studio);
            }
        } else if let Some(product) = self.output.product() {
            self.chooser = self.output.show(context, studio).map(|path| Chooser::new(Dialog::Write(product), &path));
        } else if let Some(asking) = studio.question.asking() {
            questions::before_leaving(context, studio, asking);
        } else if self.shows_help {
            self.shows_help = !questions::help(context);
        } else {
            return questions::recovery(context, studio);
        }
        true
    }

    fn use_file(&mut self, purpose: Dialog, path: PathBuf, studio: &mut Studio) {
        let with_ending = path.with_added_extension("toml");
        match (purpose, studio.selection.object) {
            (Dialog::Open, _) => studio.send(Leave::For(Origin::File(path))),
            (Dialog::Import, _) => studio.send(Addition::Objects(Origin::File(path))),
            (Dialog::StartMesh, Some(object)) => studio.send(Addition::StartMesh(object, path)),
            (Dialog::SaveAs, _) if extension(&path) == "toml" => studio.send(Save::As(path)),
            // The chooser has asked about the name as typed, not about this one.
            (Dialog::SaveAs, _) if with_ending.exists() => self.chooser = Some(Chooser::new(purpose, &with_ending)),
            (Dialog::SaveAs, _) => studio.send(Save::As(with_ending)),
            (Dialog::Write(_), _) => self.output.set_path(&path),
            (Dialog::StartMesh | Dialog::Help, _) => {}
        }
    }
}

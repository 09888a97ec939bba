//! A file chooser that is drawn in the window, so it needs no desktop portal or toolkit.

use crate::model::io::{extension, folder_of};
use crate::viewer::Waker;
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog, Filter};
use std::path::{Path, PathBuf};

pub struct Chooser(FileDialog);

fn beside(file: &Path) -> FileDialog {
    let folder = std::path::absolute(Path::new(".").join(folder_of(file))).unwrap_or_default();
    FileDialog::new()
        .initial_directory(folder)
        .default_size([680.0, 380.0])
        .anchor(egui::Align2::CENTER_CENTER, [0.0; 2])
}

impl Chooser {
    /// Opens a chooser in the folder of `near`, which shows the files that have one of the endings.
    pub fn to_open(near: &Path, filter_name: &str, endings: Vec<&'static str>, _: &Waker) -> Self {
        let filter = Filter::new(move |path: &Path| endings.contains(&extension(path).as_str()));
        let mut dialog = beside(near).add_file_filter(filter_name, filter).default_file_filter(filter_name);
        dialog.pick_file();
        Self(dialog)
    }

    pub fn to_save(suggestion: &Path) -> Self {
        let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
        let mut dialog = beside(suggestion).default_file_name(&name);
        dialog.save_file();
        Self(dialog)
    }

    /// Returns the chosen files once the chooser has closed. The list is empty if it was cancelled.
    pub fn show(&mut self, context: &egui::Context) -> Option<Vec<PathBuf>> {
        self.0.update(context);
        match self.0.state() {
            DialogState::Open => None,
            _ => Some(self.0.take_picked().into_iter().collect()),
        }
    }
}

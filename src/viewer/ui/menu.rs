//! The menu bar.

use super::widgets::{button, check};
use super::{Dialog, Studio};
use crate::scene::Up;
use crate::viewer::files::Intent;
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::{self, Ui};

/// A command with its name, its keys and what it does.
type Item<'a> = (Command, &'a str, &'a str, &'a str);

fn items(ui: &mut Ui, studio: &mut Studio, items: &[Item]) {
    for &(command, name, keys, help) in items {
        let document = &studio.app.session.document;
        let enabled =
            (command != Command::Undo || document.can_undo()) && (command != Command::Redo || document.can_redo());
        if ui
            .add_enabled(enabled, egui::Button::new(name).shortcut_text(keys))
            .on_hover_text(help)
            .on_disabled_hover_text(help)
            .clicked()
        {
            studio.send(command);
        }
    }
}

fn menu(ui: &mut Ui, title: &str, help: &str, body: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, body).response.on_hover_text(help);
}

const OUTPUTS: [Item; 3] = [
    (Command::Show(Dialog::Still), "Still…", "Ctrl+P", "Save the present view as a picture"),
    (Command::Show(Dialog::Film), "Record…", "Ctrl+R", "Record the timeline, or a turntable if it is empty"),
    (Command::Show(Dialog::Export), "Export…", "Ctrl+E", "Write the geometry for other programs, or for printing"),
];

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    egui::MenuBar::new().ui(ui, |ui| {
        menu(ui, "File", "Open, save and write out", |ui| file(ui, studio));
        menu(ui, "Edit", "Undo, redo and pick", |ui| {
            items(
                ui,
                studio,
                &[
                    (Command::Undo, "Undo", "Ctrl+Z", "Take back the last change"),
                    (Command::Redo, "Redo", "Ctrl+Shift+Z", "Make it again"),
                    (
                        Command::SelectAll,
                        "Pick all points",
                        "Ctrl+A",
                        "Pick every control point of the object, while the cage shows",
                    ),
                    (Command::Deselect, "Pick none", "Esc", "Let go of the picked and the inspected points"),
                ],
            );
        });
        menu(ui, "View", "The camera", |ui| view(ui, studio));
        if button(ui, "Help", "The keys and the mouse") {
            studio.send(Command::Show(Dialog::Help));
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().selection.bg_fill;
            ui.spacing_mut().button_padding.x = 8.0;
            for (command, name, _, help) in OUTPUTS.into_iter().rev() {
                button(ui, name, help).then(|| studio.send(command));
            }
        });
    });
}

fn file(ui: &mut Ui, studio: &mut Studio) {
    items(
        ui,
        studio,
        &[
            (Command::New, "New", "Ctrl+N", "Start from a cube"),
            (
                Command::Show(Dialog::Open),
                "Open…",
                "Ctrl+O",
                "Open a scene, a mesh, patches, a .ifs file or a rendered PNG",
            ),
        ],
    );
    menu(ui, "Open recent", "Files that were opened or saved before", |ui| {
        let recent = studio.app.session.files.recent.clone();
        recent.is_empty().then(|| ui.weak("None yet"));
        for path in recent {
            if button(ui, &path.file_name().unwrap_or_default().to_string_lossy(), &path.to_string_lossy()) {
                studio.app.session.request(Intent::Open(path));
            }
        }
    });
    items(
        ui,
        studio,
        &[
            (Command::Save, "Save", "Ctrl+S", "Save the scene"),
            (Command::Show(Dialog::SaveAs), "Save as…", "Ctrl+Shift+S", "Save the scene under another name"),
        ],
    );
    ui.separator();
    items(ui, studio, &OUTPUTS);
    ui.separator();
    items(ui, studio, &[(Command::Quit, "Quit", "Ctrl+Q", "Close the window")]);
}

fn view(ui: &mut Ui, studio: &mut Studio) {
    let z_is_up = studio.app.session.lookout.camera.up == Some(Up::Z);
    let (front, top) = if z_is_up { ("Y", "Z") } else { ("Z", "Y") };
    items(
        ui,
        studio,
        &[
            (Command::Frame, "Frame", "F", "Fit the scene into the view"),
            (Command::LookFrom(0.0, 0.0), "Front", front, "Look from the front"),
            (Command::LookFrom(90.0, 0.0), "Side", "X", "Look from the right"),
            (Command::LookFrom(0.0, 90.0), "Top", top, "Look from above"),
        ],
    );
    ui.separator();
    let camera = &mut studio.app.session.lookout.camera;
    check(ui, &mut camera.orthographic, "Orthographic", "Draw without perspective (O)");
    if check(ui, &mut { z_is_up }, "Z is up", "Stand the scene on its z axis, not its y axis") {
        camera.up = Some(if z_is_up { Up::Y } else { Up::Z });
    }
    let mut refines = !studio.app.still.is_disabled;
    check(ui, &mut refines, "Refine at rest", "Show the film's picture whenever nothing moves");
    studio.app.still.is_disabled = !refines;
}

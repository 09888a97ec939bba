//! The menu bar.

use super::editor::Editor;
use super::tour;
use super::widgets::{button, check, menu, tabs};
use crate::base::Choices;
use crate::base::platform::IS_PAGE;
use crate::picture::RendererChoice;
use crate::scene::document::Up;
use crate::viewer::input::{Command, is_ours, key_names};
use crate::viewer::tour::Control;
use crate::viewer::{ChosenRenderer, Dialog, Direction, Leave, Origin, OutputType, Recent, Reframe, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, InMut, Res, ResMut};
use bevy_egui::egui::{self, Ui};

#[derive(Clone, Copy)]
struct Item {
    command: Command,
    name: &'static str,
    keys: &'static str,
    help: &'static str,
}

const fn item(command: Command, name: &'static str, keys: &'static str, help: &'static str) -> Item {
    Item { command, name, keys, help }
}

const fn dialog(dialog: Dialog, name: &'static str, keys: &'static str, help: &'static str) -> Item {
    item(Command::Show(dialog), name, keys, help)
}

const OPENING: [Item; 2] = [
    item(Command::New, "New", "Ctrl+N", "Start from a cube"),
    dialog(Dialog::Open, "Open…", "Ctrl+O", "Open a scene, a mesh, patches, a .ifs file or a rendered PNG"),
];
const SAVE: Item = item(Command::Save, "Save", "Ctrl+S", "Save the scene");
const SAVE_AS: Item = dialog(Dialog::SaveAs, "Save as…", "Ctrl+Shift+S", "Save the scene under another name");
const COPY_LINK: Item =
    item(Command::CopyLink, "Copy link", "", "Copy an address that opens this scene and view in a browser");
const OUTPUT_TYPES: [Item; 3] = [
    dialog(Dialog::Write(OutputType::Still), "Still…", "Ctrl+P", "Save the present view as a picture"),
    dialog(Dialog::Write(OutputType::Video), "Record…", "Ctrl+R", "Record the timeline, or a turntable if it is empty"),
    dialog(
        Dialog::Write(OutputType::Export),
        "Export…",
        "Ctrl+E",
        "Write the geometry for other programs, or for printing",
    ),
];
const EDITING: [Item; 4] = [
    item(Command::Undo, "Undo", "Ctrl+Z", "Take back the last change"),
    item(Command::Redo, "Redo", "Ctrl+Shift+Z", "Make it again"),
    item(
        Command::SelectAll,
        "Pick all points",
        "Ctrl+A",
        "Pick every control point of the object, while the cage shows",
    ),
    item(Command::Deselect, "Pick none", "Esc", "Let go of the picked and the inspected points"),
];
const HELP: [Item; 2] = [
    item(Command::Tour, "Take the tour", "", "Seven short steps that show the idea"),
    dialog(Dialog::Help, "Keys and mouse", "F1", "What each key and each drag does"),
];

fn items(ui: &mut Ui, editor: &mut MenuEditor, items: &[Item]) {
    for &Item { command, name, keys, help } in items {
        let is_enabled = match command {
            Command::Undo => editor.document.history().can_undo(),
            Command::Redo => editor.document.history().can_redo(),
            _ => true,
        };
        let keys = if is_ours(keys) { key_names(keys, ui.ctx().os()) } else { String::new() };
        let entry = ui.add_enabled(is_enabled, egui::Button::new(name).shortcut_text(keys));
        if entry.on_hover_text(help).on_disabled_hover_text(help).clicked() {
            editor.send(command);
        }
    }
}

#[derive(SystemParam, Deref, DerefMut)]
pub struct MenuEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    viewport: ResMut<'w, Viewport>,
    renderer: ResMut<'w, ChosenRenderer>,
    recent: Res<'w, Recent>,
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: MenuEditor) {
    let editor = &mut editor;
    egui::MenuBar::new().ui(ui, |ui| {
        menu(ui, "File", "Open, save and write out", |ui| file(ui, editor));
        menu(ui, "Edit", "Undo, redo and pick", |ui| items(ui, editor, &EDITING));
        menu(ui, "View", "The camera and the renderer", |ui| view(ui, editor));
        menu(ui, "Help", "The tour, the keys and the mouse", |ui| items(ui, editor, &HELP));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().selection.bg_fill;
            ui.spacing_mut().button_padding.x = 8.0;
            for Item { command, name, help, .. } in OUTPUT_TYPES.into_iter().rev() {
                let response = ui.button(name).on_hover_text(help);
                if command == Command::Show(Dialog::Write(OutputType::Video)) {
                    tour::mark(ui, Control::Record, response.rect);
                }
                if response.clicked() {
                    editor.send(command);
                }
            }
        });
    });
}

fn file(ui: &mut Ui, editor: &mut MenuEditor) {
    items(ui, editor, &OPENING);
    // A page has no folders, and the browser closes it.
    if !IS_PAGE {
        recent(ui, editor);
    }
    items(ui, editor, if IS_PAGE { &[SAVE, COPY_LINK] } else { &[SAVE, SAVE_AS, COPY_LINK] });
    ui.separator();
    items(ui, editor, &OUTPUT_TYPES);
    if !IS_PAGE {
        ui.separator();
        items(ui, editor, &[item(Command::Quit, "Quit", "Ctrl+Q", "Close the window")]);
    }
}

fn recent(ui: &mut Ui, editor: &mut MenuEditor) {
    menu(ui, "Open recent", "Files that were opened or saved before", |ui| {
        if editor.recent.paths.is_empty() {
            ui.weak("None yet");
        }
        for path in editor.recent.paths.clone() {
            if button(ui, &path.file_name().unwrap_or_default().to_string_lossy(), &path.to_string_lossy()) {
                editor.send(Leave::For(Origin::File(path)));
            }
        }
    });
}

fn view(ui: &mut Ui, editor: &mut MenuEditor) {
    let camera = editor.viewport.camera;
    let from = |side, name, help| {
        let key = (0..3).find(|&axis| Direction::along(axis, &camera) == side).map_or("", |axis| ["X", "Y", "Z"][axis]);
        item(Command::LookFrom(side), name, key, help)
    };
    let directions = [
        item(Command::Frame, "Frame", "F", "Fit the scene into the view"),
        from(Direction::Front, "Front", "Look from the front"),
        from(Direction::Right, "Side", "Look from the right"),
        from(Direction::Top, "Top", "Look from above"),
    ];
    items(ui, editor, &directions);
    ui.separator();
    if let Some(up) = tabs(ui, "Up axis", camera.up.unwrap_or(Up::Y), Up::CHOICES) {
        editor.viewport.camera.up = Some(up);
        editor.send(Reframe::IfUnmoved);
    }
    if check(ui, camera.orthographic, "Orthographic", "Draw without perspective (O)").is_some() {
        editor.send(Command::Orthographic);
    }
    ui.separator();
    if let Some(choice) = tabs(ui, "Renderer", editor.renderer.choice(), RendererChoice::CHOICES) {
        editor.renderer.choose(choice);
        editor.waker.wake();
    }
}

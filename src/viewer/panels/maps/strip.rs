//! The maps as one row of switches, which is all that an embedded view has.

use super::diagram::{Switches, fill_and_ink};
use super::switches::{MapSwitches, preset_buttons};
use crate::picture::draw::palette::PaletteColours;
use crate::scene::document::MapEdit;
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::widgets::{button, named};
use crate::viewer::{Command, Playhead};
use bevy::prelude::{InMut, Res};
use bevy_egui::egui::{self, Ui};

/// With more maps than this, the strip has the presets in their place.
const MOST_SWITCHES: usize = 16;
/// The minimum size of a switch, in points.
const SWITCH_SIZE: egui::Vec2 = egui::vec2(28.0, 24.0);

pub fn show(InMut(ui): InMut<Ui>, mut editor: Editor, playhead: Res<Playhead>) {
    ui.add_space(3.0);
    ui.spacing_mut().interact_size.y = SWITCH_SIZE.y;
    ui.horizontal_wrapped(|ui| {
        maps(ui, &mut editor);
        let has_tracks = !editor.document.scene().timeline.tracks.is_empty();
        if has_tracks && button(ui, if playhead.is_playing() { "Pause" } else { "Play" }, "Play or pause (Space)") {
            editor.send(Command::Play);
        }
        if button(ui, "Frame", "Fit the scene into the view (F)") {
            editor.send(Command::Frame);
        }
    });
    ui.add_space(1.0);
}

fn maps(ui: &mut Ui, editor: &mut Editor) {
    let Some((mesh, figure)) = editor.mesh().zip(editor.figure()) else { return };
    let Some(attractor) = figure.with_own_maps() else { return };
    let (maps, palette_colours) = (attractor.subset.maps(), &PaletteColours::of(&editor.look().palette));
    let switches =
        MapSwitches { object: &mesh.object, scope: editor.selection.scope, maps, palette_colours, level: None };
    ui.label("Maps");
    if maps.count() > MOST_SWITCHES {
        preset_buttons(ui, editor, attractor, switches);
    } else {
        for index in 0..maps.count() {
            if switch(ui, &switches, index) {
                editor.edit_maps(MapEdit::Toggle(index + 1));
            }
        }
    }
    ui.add_space(8.0);
}

/// Returns whether the switch was clicked.
fn switch(ui: &mut Ui, switches: &MapSwitches, index: usize) -> bool {
    let (fill, ink) = fill_and_ink(switches.colour(index), switches.presence(index));
    let face =
        egui::Button::new(egui::RichText::new(switches.label(index)).color(ink)).fill(fill).min_size(SWITCH_SIZE);
    named(ui.add(face), &switches.name(index)).on_hover_text(switches.help(index)).clicked()
}

//! The maps that are off at each level, as a small diagram for each.

use super::diagram;
use super::switches::MapSwitches;
use crate::base::limits;
use crate::scene::document::map_edit::{MapEdit, toggled};
use crate::scene::evaluate::Attractor;
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::widgets::{button_if, cross};
use bevy_egui::egui::{self, Ui, vec2};

const ROOM: egui::Vec2 = vec2(88.0, 76.0);
const PER_ROW: usize = 3;

pub fn show(ui: &mut Ui, editor: &mut Editor, attractor: &Attractor, switches: MapSwitches) {
    let levels = switches.object.patterns.levels_in(switches.scope);
    ui.weak(if levels.is_empty() {
        "Each level can drop maps of its own."
    } else {
        "After the last level, the list starts again."
    });
    for first in (0..levels.len()).step_by(PER_ROW) {
        ui.horizontal_top(|ui| {
            for index in first..levels.len().min(first + PER_ROW) {
                ui.vertical(|ui| level(ui, editor, attractor, MapSwitches { level: Some(index), ..switches }, index));
            }
        });
    }
    if button_if(ui, levels.len() < limits::LEVELS.most as usize, "Add a level", "Make the list one level longer") {
        // A list of one level would be no different from the diagram above.
        let mut longer = levels.to_vec();
        longer.resize((levels.len() + 1).max(2), Vec::new());
        editor.edit_maps(MapEdit::Levels(longer));
    }
}

fn level(ui: &mut Ui, editor: &mut Editor, attractor: &Attractor, switches: MapSwitches, index: usize) {
    let mut levels = switches.object.patterns.levels_in(switches.scope).to_vec();
    let heading = |ui: &mut Ui| {
        ui.label(format!("Level {}", index + 1));
        cross(ui, &format!("Remove level {}", index + 1), "Remove this level")
    };
    let is_removed = ui.horizontal(heading).inner;
    let clicked = diagram::show(ui, attractor, &switches, ROOM).filter(|pointed| pointed.clicked);
    match clicked {
        Some(pointed) => levels[index] = toggled(&levels[index], pointed.map + 1),
        None if is_removed => drop(levels.remove(index)),
        None => return,
    }
    editor.edit_maps(MapEdit::Levels(levels));
}

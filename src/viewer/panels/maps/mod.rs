//! The Maps section. A newcomer sees the diagram, the presets and the power, and the rest is behind one button.

mod access;
mod browser;
mod diagram;
mod levels;
mod regions;
pub mod strip;
mod switches;
mod words;

use super::tour;
use super::widgets::{count, row, section, toggle};
use crate::base::{Choice, choice, counted, limits};
use crate::picture::draw::palette::PaletteColours;
use crate::scene::document::MapEdit;
use crate::scene::evaluate::Attractor;
use crate::scene::objects::{Object, Scope};
use crate::viewer::Highlighted;
use crate::viewer::tour::Control;
use access::MapsEditor;
use bevy::prelude::{InMut, ResMut, Resource};
use bevy_egui::egui::{self, Ui, vec2};
use switches::{MapSwitches, preset_buttons};

const DIAGRAM_HEIGHT: f32 = 150.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tab {
    Browse,
    Words,
    Levels,
    Faces,
}

const TABS: [Choice<Tab>; 4] = [
    choice(Tab::Browse, "Browse", "Choose among pictures of the subsets"),
    choice(Tab::Words, "By word", "Forbid some maps inside others"),
    choice(Tab::Levels, "By level", "Drop other maps at each level"),
    choice(Tab::Faces, "By face", "Give regions maps of their own, or sweep a pattern across the shape"),
];

#[derive(Resource)]
pub struct MapsPanel {
    shows_more: bool,
    tab: Tab,
    browser: browser::Browser,
    /// The radius of the region brush, in points.
    pub brush_radius: f32,
}

impl Default for MapsPanel {
    fn default() -> Self {
        Self { shows_more: false, tab: Tab::Browse, browser: Default::default(), brush_radius: 20.0 }
    }
}

pub fn show(InMut(ui): InMut<Ui>, mut panel: ResMut<MapsPanel>, mut editor: MapsEditor) {
    *editor.highlighted = Highlighted::Nothing;
    let Some((mesh, figure)) = editor.mesh().zip(editor.figure()) else { return };
    let Some(attractor) = figure.with_own_maps() else { return };
    section(ui, "Maps", true, "Switch maps off to leave a fractal on the shape", |ui| {
        panel.show(ui, &mut editor, &mesh.object, attractor)
    });
}

impl MapsPanel {
    fn show(&mut self, ui: &mut Ui, editor: &mut MapsEditor, object: &Object, attractor: &Attractor) {
        let (maps, palette_colours) = (attractor.subset.maps(), &PaletteColours::of(&editor.look().palette));
        let switches = MapSwitches { object, scope: editor.selection.scope, maps, palette_colours, level: None };
        if let Scope::Region(index) = switches.scope {
            ui.strong(format!("The maps of region {}", index + 1));
        }
        // The attractor may lag a change of power, and its numbers would then be the wrong ones.
        let is_current = maps.power() == object.patterns.power;
        let size = vec2(ui.available_width() - 6.0, DIAGRAM_HEIGHT);
        tour::mark(ui, Control::Diagram, egui::Rect::from_min_size(ui.cursor().min, size));
        let pointed = diagram::show(ui, attractor, &switches, size);
        if is_current && let Some((pointed, id)) = pointed.zip(editor.selection.object) {
            if object.patterns.presence(switches.scope, pointed.map + 1) > 0.0 {
                *editor.highlighted = Highlighted::Map { object: id, index: pointed.map };
            }
            if pointed.clicked {
                editor.edit_maps(MapEdit::Toggle(pointed.map + 1));
            }
        }
        ui.add_space(2.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            preset_buttons(ui, editor, attractor, switches);
        });
        row(ui, "Power", |ui| {
            let highest = (limits::MAPS.most as usize).ilog(maps.letters().max(2));
            let help = "Make the words of this length the maps, for finer patterns";
            if let Some(power) = count(ui, object.patterns.power, 1..=highest, help) {
                editor.edit_maps(MapEdit::Power { power, letters: maps.letters() });
            }
            let on = maps.count().saturating_sub(object.patterns.off_in(switches.scope).len());
            ui.weak(format!("{on} of {} maps on", maps.count()));
            self.more_button(ui, editor);
        });
        if self.shows_more {
            ui.add_enabled_ui(is_current, |ui| self.more(ui, editor, attractor, switches));
        } else if let Some(summary) = summary(object) {
            ui.weak(summary);
        }
    }

    fn more_button(&mut self, ui: &mut Ui, editor: &mut MapsEditor) {
        let more = |ui: &mut Ui| {
            ui.add_space(6.0);
            toggle(ui, self.shows_more, "More", "Browse the subsets, or drop maps by word, by level or by face")
        };
        if ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), more).inner {
            self.shows_more = !self.shows_more;
            editor.selection.scope = Scope::Rest;
        }
    }

    fn more(&mut self, ui: &mut Ui, editor: &mut MapsEditor, attractor: &Attractor, switches: MapSwitches) {
        let object = switches.object;
        let applies = |tab: Tab| tab != Tab::Faces || object.geometry.face_count().is_some();
        if !applies(self.tab) {
            self.tab = Tab::Browse;
        }
        ui.horizontal(|ui| {
            for tab in TABS.iter().filter(|tab| applies(tab.value)) {
                ui.selectable_value(&mut self.tab, tab.value, tab.name).on_hover_text(tab.help);
            }
        });
        match self.tab {
            Tab::Browse => self.browser.show(ui, editor, object, attractor),
            Tab::Words => words::show(ui, editor, attractor, switches),
            Tab::Levels => levels::show(ui, editor, attractor, switches),
            Tab::Faces => regions::show(ui, editor, object, attractor, &mut self.brush_radius),
        }
    }
}

/// Counts in words the parts of the pattern that the diagram does not show, if there are any.
fn summary(object: &Object) -> Option<String> {
    let parts = [
        (object.patterns.never.len(), "forbidden word", "forbidden words"),
        (object.patterns.off_by_level.len(), "level", "levels"),
        (object.patterns.regions.len(), "region", "regions"),
    ];
    let parts: Vec<String> =
        parts.into_iter().filter(|part| part.0 > 0).map(|(count, one, many)| counted(count, one, many)).collect();
    (!parts.is_empty()).then(|| format!("Under More: {}", parts.join(", ")))
}

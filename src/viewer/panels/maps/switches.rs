//! The maps of an object as the pieces of a diagram, and its presets as buttons.

use super::diagram::Switches;
use crate::attractor::ifs::MapSet;
use crate::base::Linear;
use crate::picture::draw::palette::PaletteColours;
use crate::scene::document::MapEdit;
use crate::scene::document::presets::presets;
use crate::scene::evaluate::Attractor;
use crate::scene::objects::{Object, Scope};
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::widgets::toggle;
use bevy_egui::egui::Ui;

/// The maps of one scope, at all levels or at one.
#[derive(Clone, Copy)]
pub struct MapSwitches<'a> {
    pub object: &'a Object,
    pub scope: Scope,
    pub maps: &'a MapSet,
    pub palette_colours: &'a PaletteColours,
    /// An index into the scope's list of levels, or `None` for all levels.
    pub level: Option<usize>,
}

impl MapSwitches<'_> {
    fn is_off_at_level(&self, index: usize) -> bool {
        self.level.is_some_and(|level| self.object.patterns.levels_in(self.scope)[level].contains(&(index + 1)))
    }

    fn level_suffix(&self) -> String {
        self.level.map(|level| format!(" at level {}", level + 1)).unwrap_or_default()
    }
}

impl Switches for MapSwitches<'_> {
    fn maps(&self) -> &MapSet {
        self.maps
    }

    fn colour(&self, index: usize) -> Linear {
        self.palette_colours.of_map(self.maps, index)
    }

    fn presence(&self, index: usize) -> f64 {
        if self.is_off_at_level(index) { 0.0 } else { self.object.patterns.presence(self.scope, index + 1) }
    }

    fn label(&self, index: usize) -> String {
        (index + 1).to_string()
    }

    fn name(&self, index: usize) -> String {
        format!("Map {}{}", index + 1, self.level_suffix())
    }

    fn help(&self, index: usize) -> String {
        if self.level.is_some() && self.object.patterns.presence(self.scope, index + 1) == 0.0 {
            return format!("Map {} is off at every level", index + 1);
        }
        let state = if self.presence(index) < 0.5 { "on" } else { "off" };
        format!("Switch map {} {}{}", index + 1, state, self.level_suffix())
    }
}

pub fn preset_buttons(ui: &mut Ui, editor: &mut Editor, attractor: &Attractor, switches: MapSwitches) {
    for preset in presets(&attractor.shape.system.domain) {
        let Ok(maps) = preset.maps(switches.maps.letters()) else { continue };
        let help = if preset.off.is_empty() {
            "Switch every map on".into()
        } else {
            format!("Switch off {:?} at power {}", preset.off, preset.power)
        };
        let is_chosen = switches.object.patterns.has_exactly(switches.scope, &maps);
        if toggle(ui, is_chosen, preset.name, &help) {
            editor.edit_maps(MapEdit::Adopt(maps));
        }
    }
}

//! Forbidden words: those of two maps in a diagram, and any as text.

use super::diagram::{self, Switches};
use super::switches::MapSwitches;
use crate::attractor::ifs::MapSet;
use crate::attractor::ifs::subset::pattern::{MapNumbers, parse_words, word_text, words_text};
use crate::base::Linear;
use crate::scene::document::map_edit::{MapEdit, toggled};
use crate::scene::evaluate::Attractor;
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::widgets::{row, typed};
use bevy_egui::egui::{Ui, vec2};

const HEIGHT: f32 = 190.0;
/// With more maps than this, the cells of their pairs are too small to click.
const MOST_MAPS: usize = 20;

struct Pairs<'a> {
    single: MapSwitches<'a>,
    pairs: MapSet,
}

impl Pairs<'_> {
    fn word(&self, index: usize) -> MapNumbers {
        let count = self.single.maps.count();
        vec![index / count + 1, index % count + 1]
    }

    fn is_forbidden(&self, index: usize) -> bool {
        self.single.object.patterns.never_in(self.single.scope).contains(&self.word(index))
    }
}

impl Switches for Pairs<'_> {
    fn maps(&self) -> &MapSet {
        &self.pairs
    }

    fn colour(&self, index: usize) -> Linear {
        self.single.palette_colours.of_map(&self.pairs, index)
    }

    fn presence(&self, index: usize) -> f64 {
        if self.is_forbidden(index) {
            0.0
        } else {
            self.word(index).iter().map(|number| self.single.presence(number - 1)).product()
        }
    }

    fn label(&self, index: usize) -> String {
        word_text(&self.word(index))
    }

    fn name(&self, index: usize) -> String {
        format!("Word {}", self.label(index))
    }

    fn help(&self, index: usize) -> String {
        let (word, verb) = (self.word(index), if self.is_forbidden(index) { "Allow" } else { "Forbid" });
        format!("{verb} map {} directly inside map {}", word[1], word[0])
    }

    fn columns(&self) -> Option<usize> {
        Some(self.single.maps.count())
    }
}

pub fn show(ui: &mut Ui, editor: &mut Editor, attractor: &Attractor, single: MapSwitches) {
    let (never, maps) = (single.object.patterns.never_in(single.scope), single.maps);
    if maps.count() <= MOST_MAPS
        && let Ok(pairs) = MapSet::new(maps.letters(), 2 * maps.power(), &[])
    {
        let pairs = Pairs { single, pairs };
        ui.weak("Click a cell to keep one map out of another.");
        let pointed = diagram::show(ui, attractor, &pairs, vec2(ui.available_width() - 6.0, HEIGHT));
        if let Some(pointed) = pointed.filter(|pointed| pointed.clicked) {
            editor.edit_maps(MapEdit::Never(toggled(never, pairs.word(pointed.map))));
        }
    }
    let help = "Words that no address contains, coarsest map first, such as 3-1,2-2-4";
    if let Some(words) = row(ui, "Never", |ui| ui.vertical(|ui| typed(ui, words_text(never), help, parse_words)).inner)
    {
        editor.edit_maps(MapEdit::Never(words));
    }
}

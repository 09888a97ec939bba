//! The panels' fonts. Installed fonts supply any letters that egui's lack, such as those of a Japanese file name.

use crate::viewer::Waker;
use crate::viewer::platform::fonts_for;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use bevy::prelude::{InMut, Local, Res};
use bevy_egui::egui::epaint::text::FontInsert;
use bevy_egui::egui::{self, FontFamily, Shape};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, UBUNTU_LIGHT};
use std::collections::BTreeSet;

/// egui has all the letters before this one.
const FIRST_IN_DOUBT: char = '\u{100}';

/// Sets egui's fonts from the next frame on, without the emoji font, which the page would have to download.
pub fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::empty();
    for (name, bytes) in [("text", UBUNTU_LIGHT), ("icons", EMOJI_ICON), ("code", HACK_REGULAR)] {
        fonts.font_data.insert(name.into(), egui::FontData::from_static(bytes).into());
    }
    fonts.families.insert(FontFamily::Proportional, vec!["text".into(), "icons".into(), "code".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["code".into(), "icons".into()]);
    context.set_fonts(fonts);
}

/// Collects the letters of all painted text, so that no panel has to report its own.
#[derive(Default)]
struct LetterWatch {
    seen: BTreeSet<char>,
    new: Vec<char>,
}

impl egui::Plugin for LetterWatch {
    fn debug_name(&self) -> &'static str {
        "letters"
    }

    fn output_hook(&mut self, output: &mut egui::FullOutput) {
        for clipped in &output.shapes {
            if let Shape::Text(text) = &clipped.shape {
                for letter in text.galley.text().chars().filter(|&letter| letter >= FIRST_IN_DOUBT) {
                    if self.seen.insert(letter) {
                        self.new.push(letter);
                    }
                }
            }
        }
    }
}

/// Looks for fonts that have the missing letters. Each letter is looked for once, in the background.
pub fn complete(
    InMut(ui): InMut<egui::Ui>,
    mut search: Local<Option<BackgroundTask<Vec<FontInsert>>>>,
    waker: Res<Waker>,
) {
    let context = ui.ctx();
    context.add_plugin(LetterWatch::default());
    if let Some(found) = finished(&mut search) {
        found.into_iter().flatten().for_each(|font| context.add_font(font));
        // The new fonts take effect in the next frame.
        return waker.wake();
    }
    if search.is_some() {
        return;
    }
    let mut missing = context.with_plugin(|watch: &mut LetterWatch| std::mem::take(&mut watch.new)).unwrap_or_default();
    missing.retain(|&letter| !context.fonts_mut(|fonts| fonts.has_glyph(&egui::FontId::default(), letter)));
    if !missing.is_empty() {
        *search = Some(BackgroundTask::start(Pool::Background, &waker, |_| Ok(fonts_for(missing))));
    }
}

//! Finds installed fonts.

use bevy_egui::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use bevy_egui::egui::{FontData, FontFamily};
use skrifa::MetadataProvider;

/// Greedily picks a few installed fonts that together cover as many of the letters as possible.
pub fn fonts_for(mut letters: Vec<char>) -> Vec<FontInsert> {
    let (mut system, mut found) = (fontdb::Database::new(), Vec::new());
    system.load_system_fonts();
    let letters_in = |face: &fontdb::FaceInfo, letters: &[char]| {
        let held = |bytes: &[u8], index| {
            let font = skrifa::FontRef::from_index(bytes, index).ok()?;
            // A bitmap-only font cannot be drawn, and macOS has a font that gives a box for every letter.
            let is_usable = font.outline_glyphs().format().is_some() && !face.post_script_name.contains("LastResort");
            if !is_usable {
                return None;
            }
            let charmap = font.charmap();
            Some(letters.iter().copied().filter(|&letter| charmap.map(letter).is_some()).collect::<Vec<_>>())
        };
        system.with_face_data(face.id, held).flatten().unwrap_or_default()
    };
    let plainness = |face: &fontdb::FaceInfo| {
        let is_serif = ["Serif", "Mincho", "Song", "Ming"].iter().any(|word| face.post_script_name.contains(word));
        (
            face.style == fontdb::Style::Normal,
            !is_serif,
            std::cmp::Reverse(face.weight.0.abs_diff(fontdb::Weight::NORMAL.0)),
        )
    };
    while let Some((face, held)) = system
        .faces()
        .map(|face| (face, letters_in(face, &letters)))
        .filter(|(_, held)| !held.is_empty())
        .max_by_key(|(face, held)| (held.len(), plainness(face)))
    {
        letters.retain(|letter| !held.contains(letter));
        let families = [FontFamily::Proportional, FontFamily::Monospace]
            .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        let data =
            system.with_face_data(face.id, |bytes, index| FontData { index, ..FontData::from_owned(bytes.to_vec()) });
        found.extend(data.map(|data| FontInsert::new(&face.post_script_name, data, families.into())));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use bevy_egui::egui;

    #[test]
    fn a_japanese_name_gets_a_font_of_the_system() {
        let (context, name) = (egui::Context::default(), "曲面のテスト");
        let has_all = || {
            let _ = context.run_ui(egui::RawInput::default(), |_| {});
            context.fonts_mut(|fonts| fonts.has_glyphs(&egui::FontId::default(), name))
        };
        assert!(!has_all());
        fonts_for(name.chars().collect()).into_iter().for_each(|font| context.add_font(font));
        assert!(has_all(), "scripts/test installs such a font");
    }
}

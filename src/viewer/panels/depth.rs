//! How far the maps are iterated, and from what.

use super::editor::Editor;
use super::widgets::{check, named, section};
use super::{start, tour};
use crate::base::limits;
use crate::scene::document::ObjectEdit;
use crate::scene::evaluate::Attractor;
use crate::scene::objects::Object;
use crate::viewer::OnScreen;
use crate::viewer::tour::Control;
use bevy::prelude::{InMut, Res};
use bevy_egui::egui::{self, Ui};

/// The depth slider ends where one root has about two to this power tiles.
const SLIDER_BITS: f64 = 22.0;

pub fn show(InMut(ui): InMut<Ui>, mut editor: Editor, screen: Res<OnScreen>) {
    let Some((mesh, figure)) = editor.mesh().zip(editor.figure()) else { return };
    let Some(attractor) = figure.attractor() else { return };
    let drawn = f64::from(screen.drawn.steps.div_ceil(mesh.object.patterns.power));
    section(ui, "Depth", true, "How often the maps are applied, and to what", |ui| {
        contents(ui, &mut editor, &mesh.object, attractor, drawn);
        tour::mark(ui, Control::Depth, ui.min_rect());
    });
}

/// Shows the section's controls. `drawn` is the depth of the picture on screen.
fn contents(ui: &mut Ui, editor: &mut Editor, object: &Object, attractor: &Attractor, drawn: f64) {
    let far = (SLIDER_BITS / (attractor.subset.maps().count().max(2) as f64).log2()).round().clamp(4.0, 18.0);
    ui.horizontal(|ui| {
        if let Some(is_automatic) = check(ui, object.depth.is_none(), "Auto", "Go as deep as the pixels need") {
            editor.edit_selected(ObjectEdit::Depth((!is_automatic).then_some(object.depth_to_edit())));
        }
        ui.add_space(22.0);
        let mut depth = object.depth.unwrap_or(drawn);
        let slider = egui::Slider::new(&mut depth, 0.0..=far)
            .clamping(egui::SliderClamping::Never)
            .custom_formatter(|depth, _| format!("{depth:.2}"));
        let help = "How often the maps are applied; between whole numbers the tiles morph. Keys [ and ]";
        if named(ui.add(slider), "Levels").on_hover_text(help).changed() {
            editor.edit_selected(ObjectEdit::Depth(Some(depth.clamp(0.0, limits::DEPTH.most as f64))));
        }
    });
    if object.has_maps() {
        start::show(ui, editor, object, attractor);
    }
}

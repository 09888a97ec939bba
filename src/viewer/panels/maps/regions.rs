//! The list of regions, the brush, and the sweep.

use crate::attractor::ifs::MapSet;
use crate::base::counted;
use crate::scene::document::presets::presets;
use crate::scene::document::{MapEdit, ObjectEdit};
use crate::scene::evaluate::{Animation, Attractor};
use crate::scene::objects::{Object, Scope};
use crate::viewer::Animate;
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::widgets::{button, cross, slider};
use bevy_egui::egui::Ui;
use std::ops::RangeInclusive;

/// The range of the brush's radius, in points.
const BRUSH_RADII: RangeInclusive<f64> = 6.0..=150.0;

pub fn show(ui: &mut Ui, editor: &mut Editor, object: &Object, attractor: &Attractor, brush_radius: &mut f32) {
    if object.patterns.regions.is_empty() {
        ui.weak("The faces of a region have maps of their own.");
    } else {
        object.patterns.scopes().for_each(|scope| entry(ui, editor, object, scope));
    }
    if button(ui, "New region", "Add a region, and brush its faces on the surface") {
        editor.edit_maps(MapEdit::AddRegion(unused_preset(object, attractor)));
        editor.selection.scope = Scope::Region(object.patterns.regions.len());
    }
    if editor.selection.scope != Scope::Rest
        && let Some(radius) = slider(ui, "Brush", f64::from(*brush_radius), BRUSH_RADII, "The radius of the brush")
    {
        *brush_radius = radius.round() as f32;
    }
    if let Some(sweep) =
        slider(ui, "Sweep", object.patterns.sweep, 0.0..=1.0, "How far the pattern has come across the shape")
    {
        editor.edit_maps(MapEdit::Sweep(sweep));
    }
    ui.horizontal(|ui| {
        let help = "Let the pattern spread from one face. To choose it, click the surface, and then Sweep from here";
        if button(ui, "Play a sweep", help) {
            editor.send(Animate(Animation::Sweep));
        }
        if let Some(face) = object.patterns.sweep_from {
            ui.weak(format!("from face {face}"));
            if cross(ui, "Forget the face", "Let it come on all faces at once") {
                editor.edit_maps(MapEdit::SweepFrom(None));
            }
        }
    });
}

fn entry(ui: &mut Ui, editor: &mut Editor, object: &Object, scope: Scope) {
    let Scope::Region(index) = scope else {
        ui.radio_value(&mut editor.selection.scope, scope, "The rest")
            .on_hover_text("Edit the maps of the faces in no region");
        return;
    };
    ui.horizontal(|ui| {
        let name = format!("Region {}", index + 1);
        ui.radio_value(&mut editor.selection.scope, scope, &name).on_hover_text("Brush it, and edit its maps");
        ui.weak(counted(object.patterns.regions[index].faces.len(), "face", "faces"));
        if cross(ui, &format!("Remove {name}"), "Give its faces back to the rest") {
            editor.edit_selected(ObjectEdit::Maps(scope, MapEdit::RemoveRegion));
            editor.selection.scope = Scope::Rest;
        }
    });
}

/// Returns the first preset that no scope has, so that brushing a new region leaves a visible trace.
fn unused_preset(object: &Object, attractor: &Attractor) -> MapSet {
    let letters = attractor.subset.maps().letters();
    let is_new = |maps: &MapSet| !object.patterns.scopes().any(|scope| object.patterns.has_exactly(scope, maps));
    let mut offered =
        presets(&attractor.shape.system.domain).into_iter().filter_map(|preset| preset.maps(letters).ok());
    offered.find(is_new).unwrap_or_else(|| MapSet::all(letters))
}

//! Which maps are on, and how far they are iterated.

use super::widgets::{button, check, combo, number, row};
use super::{Dialog, Studio, diagram};
use crate::limits;
use crate::scene::Start;
use crate::scene::draw::Highlight;
use crate::scene::presets::presets;
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::{self, Ui};

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let (frame, index) = (studio.frame.clone(), studio.index());
    let (Some(attractor), Some(object)) =
        (frame.as_ref().and_then(|frame| frame.figure(index)?.attractor()), studio.draft.objects.get_mut(index))
    else {
        return;
    };
    let (letters, power) = (attractor.subset.maps.letters(), object.power);
    // The frame may lag a change of power, and its numbers would then be the wrong ones.
    if let Some(pointed) = diagram::show(ui, attractor, |number| object.presence(number))
        .filter(|_| attractor.subset.maps.power() == power)
    {
        let on = object.presence(pointed.map + 1) > 0.0;
        studio.app.drawn.highlight = on.then_some(Highlight { object: index, map: pointed.map });
        pointed.clicked.then(|| object.toggle(pointed.map + 1));
    }
    ui.add_space(2.0);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for preset in presets(&attractor.shape.system.domain) {
            let chosen = object.off == preset.off
                && object.fading.is_empty()
                && (object.power == preset.power || preset.off.is_empty());
            let help = if preset.off.is_empty() {
                "Switch every map on".into()
            } else {
                format!("Switch off {:?} at power {}", preset.off, preset.power)
            };
            if ui.add(egui::Button::new(preset.name).selected(chosen)).on_hover_text(help).clicked() {
                (object.power, object.off) = (preset.power, preset.off);
                object.fading.clear();
            }
        }
    });
    row(ui, "Power", |ui| {
        let (mut wanted, most) = (object.power, (limits::MAPS.most as usize).ilog(letters.max(2)));
        number(ui, &mut wanted, 1..=most, 0.03, "Make the words of this length the maps, for finer patterns");
        ui.weak(format!("{} of {} maps on", attractor.subset.maps.active().count(), attractor.subset.maps.count()));
        if wanted != object.power {
            studio.app.session.notices.report(object.set_power(wanted, letters));
        }
    });
    if object.power != power {
        studio.forget_map_tracks();
    }
}

pub fn depth(ui: &mut Ui, studio: &mut Studio) {
    let (steps, letters) =
        (studio.app.drawn.steps, studio.attractor().map_or(2, |attractor| attractor.subset.maps.count()));
    let Some(object) = studio.object() else { return };
    let (drawn, far) =
        (f64::from(steps / object.power), (22.0 / (letters.max(2) as f64).log2()).round().clamp(4.0, 18.0));
    ui.horizontal(|ui| {
        let (mut automatic, mut depth) = (object.depth.is_none(), object.depth.unwrap_or(drawn));
        if check(ui, &mut automatic, "Auto", "Go as deep as the pixels need") {
            object.depth = (!automatic).then_some(drawn.min(4.0));
        }
        ui.add_space(22.0);
        let slider = egui::Slider::new(&mut depth, 0.0..=far)
            .clamping(egui::SliderClamping::Never)
            .custom_formatter(|depth, _| format!("{:.2}", depth));
        if ui
            .add(slider)
            .on_hover_text("How often the maps are applied; between whole numbers the tiles morph. Keys [ and ]")
            .changed()
        {
            object.depth = Some(depth.clamp(0.0, limits::DEPTH.most as f64));
        }
    });
    let starts = [
        (Start::Tile, "tile", "The patch's own corners, which keeps every vertex on the attractor"),
        (Start::Point, "point", "A single point"),
        (Start::Segment, "segment", "A line segment"),
        (Start::Triangle, "triangle", "A triangle"),
        (Start::Tetrahedron, "tetrahedron", "A tetrahedron"),
        (Start::Box, "box", "The box around the attractor"),
        (Start::Net, "control net", "The control net itself, which is plain subdivision"),
        (Start::Mesh, "mesh file…", "A mesh from a file"),
    ];
    let mut start = object.start;
    let (changed, compared) = row(ui, "Start from", |ui| {
        let changed = combo(ui, &mut start, &starts, 96.0, "Any start set converges to the same attractor");
        (changed, check(ui, &mut object.compare, "Compare", "Show plain subdivision beside the attractor"))
    });
    let another_file =
        start == Start::Mesh && !changed && button(ui, "Choose another mesh…", "Start from a different mesh file");
    if changed && start != Start::Mesh {
        (object.start, object.start_points, object.start_file, object.start_mesh) = (start, Vec::new(), None, None);
    }
    // At automatic depth a start set, or plain subdivision, has converged and cannot be seen.
    if changed && start != Start::Tile || compared && object.compare {
        object.depth.get_or_insert(2.0);
    }
    if changed && start == Start::Mesh || another_file {
        studio.send(Command::Show(Dialog::StartMesh));
    }
    compared.then(|| studio.send(Command::Frame));
}

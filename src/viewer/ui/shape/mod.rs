//! The rule of the selected object, and its parameters. Each editor says whether it has changed
//! which maps there are.

mod fractals;
mod splines;

use super::Studio;
use super::widgets::{button, slider};
use crate::scene::Geometry;
use crate::scene::report::brief;
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::Ui;

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let distance =
        studio.frame.as_ref().and_then(|frame| Some(frame.figure(studio.index())?.overlay.as_ref()?.distance));
    let Some(object) = studio.object() else { return };
    let entry = |geometry: &Geometry| if let Geometry::Affine(system) = geometry { system.entry.clone() } else { None };
    let entry_before = entry(&object.geometry);
    let renumbered = match &mut object.geometry {
        Geometry::Curve(curve) => splines::curve(ui, curve),
        Geometry::Patch(patch) => splines::patch(ui, patch),
        Geometry::Patches(set) => splines::split(ui, &mut set.split),
        Geometry::Lattice(lattice) => splines::lattice(ui, lattice),
        Geometry::Mesh(mesh) => splines::mesh(ui, mesh),
        Geometry::Affine(system) => fractals::affine(ui, system),
        Geometry::Controlled(system) => {
            button(ui, "Back to rest", "Put every control point back where it reproduces the affine system")
                .then(|| system.points.clear());
            false
        }
        Geometry::Matrices(system) => fractals::matrices(ui, system),
        Geometry::Aggregate(curves) => fractals::aggregate(ui, curves),
        Geometry::Complex(curve) => fractals::complex(ui, curve),
        Geometry::Hoist(curve) => fractals::hoist(ui, curve, &mut object.depth),
        Geometry::Interpolation(_) => false,
    };
    for mut parameter in object.geometry.parameters().into_iter().filter(|parameter| !parameter.is_weight()) {
        let mut value = parameter.get();
        slider(ui, &parameter.name, &mut value, parameter.range.clone(), parameter.help).then(|| parameter.set(value));
    }
    distance
        .into_iter()
        .for_each(|distance| _ = ui.label(format!("At most {} from Takagi's curve", brief(distance, 2))));
    if renumbered {
        (object.power, object.off) = (1, Vec::new());
        object.fading.clear();
        let another_entry = entry(&object.geometry).is_some_and(|entry| Some(entry) != entry_before);
        studio.forget_map_tracks();
        studio.app.session.selection.points.clear();
        if another_entry {
            // It may be a plane shape or a solid, so the direction is chosen anew too.
            (studio.app.session.lookout.camera.yaw, studio.app.session.lookout.camera.pitch) = (None, None);
            studio.send(Command::Frame);
        }
    }
}

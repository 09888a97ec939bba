//! The list of objects.

use super::widgets::{button, button_if, check, row};
use super::{Dialog, Selection, Studio};
use crate::ifs::{Bounds, Point};
use crate::scene::{Geometry, Object, palette};
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::{self, Ui};

/// What can be added, and the built-in scene that it is taken from.
const TEMPLATES: [(&str, &str); 11] = [
    ("Bézier curve", "quadratic"),
    ("Closed curve", "chaikin"),
    ("Bicubic patch", "bicubic"),
    ("Loop patch", "loop-hexagon"),
    ("Torus", "torus"),
    ("Affine system", "fern"),
    ("Koch curve", "koch"),
    ("Fractal interpolation", "interpolation"),
    ("Aggregate of curves", "john-aggregate"),
    ("Complex curve", "levy"),
    ("Hoisted curve", "hoisted"),
];

/// A copy, moved aside where its points allow that.
fn duplicate(object: &Object) -> Object {
    let mut copy = Object { name: format!("{} copy", object.label()), ..object.clone() };
    let points = copy.geometry.control_points().unwrap_or_default();
    let shift = Bounds::of(&points).size().x * 1.1;
    match &mut copy.geometry {
        Geometry::Hoist(curve) => {
            curve.origin = Some([curve.origin.unwrap_or_default()[0] + shift, curve.origin.unwrap_or_default()[1]])
        }
        Geometry::Affine(_) => {}
        // It fails only for an object without points, which has nothing to move.
        geometry => _ = geometry.set_control_points(points.iter().map(|point| point + Point::x() * shift).collect()),
    }
    copy
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let selected = studio.index();
    for (index, object) in studio.draft.objects.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            check(ui, &mut !object.hidden, "", "Show or hide this object").then(|| object.hidden ^= true);
            let name =
                egui::Button::selectable(index == selected, format!("{}  {}", index + 1, object.label())).truncate();
            ui.add(name)
                .on_hover_text("Work on this object")
                .clicked()
                .then(|| *studio.app.session.selection = Selection::of(index));
        });
    }
    let any = !studio.draft.objects.is_empty();
    ui.horizontal(|ui| {
        let add = |ui: &mut Ui| {
            for (name, scene) in TEMPLATES {
                button(ui, name, &format!("Add the object of the scene \"{scene}\""))
                    .then(|| studio.app.session.import(scene.into()));
            }
            button(ui, "From a file…", "Add the objects of a scene or a data file")
                .then(|| studio.send(Command::Show(Dialog::Import)));
        };
        ui.menu_button("Add", add).response.on_hover_text("Add an object");
        if button_if(ui, any, "Duplicate", "Add a copy of this object beside it") {
            *studio.app.session.selection = Selection::of(studio.draft.objects.len());
            studio.draft.objects.push(duplicate(&studio.draft.objects[selected]));
            studio.send(Command::Frame);
        }
        if button_if(ui, any, "Delete", "Remove this object and its tracks") {
            studio.app.session.document.change(|scene| scene.remove_object(selected));
            *studio.app.session.selection = Selection::of(selected.saturating_sub(1));
        }
    });
    let Some(object) = studio.draft.objects.get_mut(selected) else { return };
    row(ui, "Name", |ui| {
        ui.add(egui::TextEdit::singleline(&mut object.name).hint_text(object.geometry.key()).desired_width(170.0))
            .on_hover_text("The object's name")
    });
    row(ui, "Colour", |ui| {
        if check(
            ui,
            &mut object.colour.is_some(),
            "Its own",
            "Give the object one colour, in place of the maps' colours",
        ) {
            object.colour = object.colour.xor(Some(palette::PLAIN));
        }
        if let Some(colour) = &mut object.colour {
            let mut picked = colour.0;
            ui.color_edit_button_srgb(&mut picked)
                .on_hover_text("The object's colour")
                .changed()
                .then(|| colour.0 = picked);
        }
    });
}

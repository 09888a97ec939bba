//! The list of objects.

use super::shape;
use super::studio::Studio;
use super::widgets::{button, button_if, check, colour_button, named, row};
use crate::document::edit::{Edit, ObjectId};
use crate::document::object_edit::ObjectEdit;
use crate::objects::Object;
use crate::viewer::camera::Reframe;
use crate::viewer::dialog::Dialog;
use crate::viewer::files::{Addition, Origin};
use crate::viewer::selection::Selection;
use bevy_egui::egui::{self, Ui};

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    for (number, id) in (1..).zip(studio.document.ids().to_vec()) {
        ui.horizontal(|ui| entry(ui, studio, number, id));
    }
    ui.horizontal(|ui| {
        ui.menu_button("Add", |ui| additions(ui, studio)).response.on_hover_text("Add an object");
        let selected = studio.selection.object;
        if button_if(ui, selected.is_some(), "Duplicate", "Add a copy of this object beside it")
            && let Some(id) = selected
        {
            studio.edit(Edit::Duplicate(id));
            studio.send(Reframe::Now);
        }
        if button_if(ui, selected.is_some(), "Delete", "Remove this object and its tracks")
            && let Some(id) = selected
        {
            studio.edit(Edit::Remove(id));
        }
    });
    if let Some(mesh) = studio.mesh() {
        name_and_colour(ui, studio, &mesh.object);
    }
}

fn entry(ui: &mut Ui, studio: &mut Studio, number: usize, id: ObjectId) {
    let Some(object) = studio.document.object(id) else { return };
    let (label, mut is_shown) = (format!("{number}  {}", object.label()), !object.hidden);
    if named(ui.checkbox(&mut is_shown, ""), &format!("Show object {number}"))
        .on_hover_text("Show or hide this object")
        .changed()
    {
        studio.edit(Edit::Object(id, ObjectEdit::Hide(!is_shown)));
    }
    let name = egui::Button::selectable(studio.selection.object == Some(id), label).truncate();
    if ui.add(name).on_hover_text("Work on this object").clicked() {
        *studio.selection = Selection::of(id);
    }
}

fn additions(ui: &mut Ui, studio: &mut Studio) {
    for template in shape::templates() {
        if button(ui, template.name, &format!("Add the object of the scene \"{}\"", template.scene)) {
            studio.send(Addition::Objects(Origin::BuiltIn(template.scene)));
        }
    }
    if button(ui, "From a file…", "Add the objects of a scene or a data file") {
        studio.send(Dialog::Import);
    }
}

fn name_and_colour(ui: &mut Ui, studio: &mut Studio, object: &Object) {
    row(ui, "Name", |ui| {
        let mut name = object.name.clone();
        let field = egui::TextEdit::singleline(&mut name).hint_text(object.geometry.key()).desired_width(170.0);
        if named(ui.add(field), "The object's name").on_hover_text("The object's name").changed() {
            studio.edit_selected(ObjectEdit::Rename(name));
        }
    });
    row(ui, "Colour", |ui| {
        if let Some(has_own) =
            check(ui, object.colour.is_some(), "Its own", "Give the object one colour, in place of the maps' colours")
        {
            let plain = studio.look().palette.plain();
            studio.edit_selected(ObjectEdit::Colour(has_own.then_some(plain)));
        }
        if let Some(colour) = object.colour.and_then(|colour| colour_button(ui, colour, "The object's colour")) {
            studio.edit_selected(ObjectEdit::Colour(Some(colour)));
        }
    });
}

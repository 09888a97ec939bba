//! The list of objects.

use super::editor::Editor;
use super::shape;
use super::widgets::{button, button_if, check, colour_button, menu, named, row, section};
use crate::scene::document::{Edit, ObjectEdit, ObjectId};
use crate::scene::objects::types::patch::Patch;
use crate::scene::objects::{Geometry, Object};
use crate::viewer::{Addition, Dialog, Origin, Reframe, Selection};
use bevy::prelude::InMut;
use bevy_egui::egui::{self, Ui};

pub fn show(InMut(ui): InMut<Ui>, mut editor: Editor) {
    section(ui, "Objects", false, "Add, copy, hide and delete objects", |ui| contents(ui, &mut editor));
}

fn contents(ui: &mut Ui, editor: &mut Editor) {
    for (number, id) in (1..).zip(editor.document.ids().to_vec()) {
        ui.horizontal(|ui| entry(ui, editor, number, id));
    }
    ui.horizontal(|ui| {
        menu(ui, "Add", "Add an object", |ui| additions(ui, editor));
        let selected = editor.selection.object;
        if button_if(ui, selected.is_some(), "Duplicate", "Add a copy of this object beside it")
            && let Some(id) = selected
        {
            editor.edit(Edit::Duplicate(id));
            editor.send(Reframe::Now);
        }
        if button_if(ui, selected.is_some(), "Delete", "Remove this object, its tracks and its intersections")
            && let Some(id) = selected
        {
            editor.edit(Edit::Remove(id));
        }
    });
    if let Some(mesh) = editor.mesh() {
        name_and_colour(ui, editor, &mesh.object);
    }
}

fn entry(ui: &mut Ui, editor: &mut Editor, number: usize, id: ObjectId) {
    let Some(object) = editor.document.object(id) else { return };
    let (label, mut is_shown) = (format!("{number}  {}", object.label()), !object.hidden);
    if named(ui.checkbox(&mut is_shown, ""), &format!("Show object {number}"))
        .on_hover_text("Show or hide this object")
        .changed()
    {
        editor.edit(Edit::Object(id, ObjectEdit::Hide(!is_shown)));
    }
    let name = egui::Button::selectable(editor.selection.object == Some(id), label).truncate();
    if ui.add(name).on_hover_text("Work on this object").clicked() {
        *editor.selection = Selection::of(id);
    }
}

fn additions(ui: &mut Ui, editor: &mut Editor) {
    for template in shape::templates() {
        if button(ui, template.name, &format!("Add the object of the scene \"{}\"", template.scene)) {
            editor.send(Addition::Objects(Origin::BuiltIn(template.scene)));
        }
    }
    intersections(ui, editor);
    if button(ui, "From a file…", "Add the objects of a scene or a data file") {
        editor.send(Dialog::Import);
    }
}

fn intersections(ui: &mut Ui, editor: &mut Editor) {
    let has_maps = |id: &ObjectId| editor.document.object(*id).is_some_and(Object::has_maps);
    let selected = editor.selection.object.filter(has_maps);
    let other = editor.document.ids().iter().rev().copied().filter(has_maps).find(|&id| Some(id) != selected);
    let (both, bounds) = (other.zip(selected), editor.figure().and_then(|own| Some(own.with_own_maps()?.bounds())));
    if button_if(ui, both.is_some(), "Intersection", "Add the points that this object has in common with another")
        && let Some(both) = both
    {
        editor.edit(Edit::Intersect(both.into()));
    }
    let help = "Add a hidden plane through this object, and its intersection with it";
    if button_if(ui, bounds.is_some(), "Section", help)
        && let Some((id, bounds)) = selected.zip(bounds)
    {
        let plane =
            Object { name: "plane".into(), hidden: true, ..Object::new(Geometry::Patch(Patch::plane_through(bounds))) };
        editor.edit(Edit::IntersectWithNew(id, Box::new(plane)));
    }
}

fn name_and_colour(ui: &mut Ui, editor: &mut Editor, object: &Object) {
    row(ui, "Name", |ui| {
        let mut name = object.name.clone();
        let field = egui::TextEdit::singleline(&mut name).hint_text(object.geometry.key()).desired_width(170.0);
        if named(ui.add(field), "The object's name").on_hover_text("The object's name").changed() {
            editor.edit_selected(ObjectEdit::Rename(name));
        }
    });
    row(ui, "Colour", |ui| {
        if let Some(has_own) =
            check(ui, object.colour.is_some(), "Its own", "Give the object one colour, in place of the maps' colours")
        {
            let plain = editor.look().palette.plain();
            editor.edit_selected(ObjectEdit::Colour(has_own.then_some(plain)));
        }
        if let Some(colour) = object.colour.and_then(|colour| colour_button(ui, colour, "The object's colour")) {
            editor.edit_selected(ObjectEdit::Colour(Some(colour)));
        }
    });
}

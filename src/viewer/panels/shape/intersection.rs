//! The panel of an intersection: its two operands, and what they have in common.

use super::access::ShapeEditor;
use super::panel::Panel;
use crate::base::{Choice, choice};
use crate::scene::document::{Edit, ObjectEdit};
use crate::scene::objects::types::intersection::Intersection;
use crate::viewer::panels::widgets::{check, combo, fact, row};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

impl Panel for Intersection {
    fn show(intersection: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        let objects = (1..).zip(&editor.document.scene().objects).filter(|(_, object)| object.has_maps());
        let labels: Vec<_> =
            objects.map(|(number, object)| (number, format!("{number}  {}", object.label()))).collect();
        let choices: Vec<Choice<usize>> =
            labels.iter().map(|(number, label)| choice(*number, label, "Intersect this object")).collect();
        for (side, (label, help)) in [("Of", "The first object"), ("and", "The second object")].into_iter().enumerate()
        {
            row(ui, label, |ui| {
                let own = intersection.of[side];
                if let Some(new) = combo(ui, own, &choices, 120.0, help) {
                    // Choosing the other operand swaps the two.
                    let of = &mut intersection.to_mut().of;
                    *of = of.map(|number| if number == new { own } else { number });
                    of[side] = new;
                }
                visibility(ui, editor, own);
            });
        }
        if let Some(set) = editor.figure().as_ref().and_then(|figure| figure.common_set()) {
            fact(ui, "In common", set.summary(), "Analysis has more. Show the cage to drag either object");
        }
    }
}

fn visibility(ui: &mut Ui, editor: &mut ShapeEditor, number: usize) {
    let Some(&id) = editor.document.ids().get(number.wrapping_sub(1)) else { return };
    let is_shown = editor.document.object(id).is_some_and(|object| !object.hidden);
    if let Some(is_shown) = check(ui, is_shown, "Show", "A hidden object is intersected all the same") {
        editor.edit(Edit::Object(id, ObjectEdit::Hide(!is_shown)));
    }
}

//! The rule of the selected object, and its parameters.

mod access;
mod complex;
mod fractals;
mod hoist;
mod intersection;
mod mesh;
mod panel;
mod splines;

use super::widgets::{section, slider};
use crate::scene::document::ObjectEdit;
use crate::scene::objects::{Geometry, ParameterValue, SliderLocation, types, with_object_types};
use crate::viewer::ControlMesh;
use access::ShapeEditor;
use bevy::prelude::InMut;
use bevy_egui::egui::Ui;
use panel::{Panel, Template};
use std::borrow::Cow;

macro_rules! panels {
    ($($key:ident: $type_name:ident,)*) => {
        /// Returns the geometry with other settings, if the user has changed any.
        fn settings(ui: &mut Ui, editor: &mut ShapeEditor, rest: &Geometry) -> Option<Geometry> {
            match rest {
                $(Geometry::$type_name(rest) => edited(ui, editor, rest).map(Geometry::$type_name),)*
            }
        }

        pub fn templates() -> impl Iterator<Item = &'static Template> {
            [$(types::$key::$type_name::TEMPLATES),*].into_iter().flatten()
        }
    };
}

with_object_types!(panels);

fn edited<T: Panel>(ui: &mut Ui, editor: &mut ShapeEditor, rest: &T) -> Option<T> {
    let mut draft = Cow::Borrowed(rest);
    T::show(&mut draft, ui, editor);
    match draft {
        Cow::Borrowed(_) => None,
        Cow::Owned(edited) => Some(edited),
    }
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: ShapeEditor) {
    let Some(mesh) = editor.mesh() else { return };
    section(ui, "Shape", true, "The rule and its parameters", |ui| contents(ui, &mut editor, &mesh));
}

fn contents(ui: &mut Ui, editor: &mut ShapeEditor, mesh: &ControlMesh) {
    if let Some(edited) = editor.geometry_at_rest().cloned().and_then(|rest| settings(ui, editor, &rest)) {
        editor.edit_selected(ObjectEdit::Rule(Box::new(edited)));
    }
    let is_set_here = |parameter: &&ParameterValue| parameter.slider.location == SliderLocation::Shape;
    for ParameterValue { name, value, slider: offer } in mesh.readings.iter().filter(is_set_here) {
        if let Some(value) = slider(ui, name, *value, offer.range.clone(), offer.help) {
            editor.edit_selected(ObjectEdit::Parameter { name: name.clone(), value });
        }
    }
}

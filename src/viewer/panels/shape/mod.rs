//! The rule of the selected object, and its parameters.

mod complex;
mod fractals;
mod hoist;
mod mesh;
mod panel;
mod splines;

use super::studio::Studio;
use super::widgets::slider;
use crate::document::object_edit::ObjectEdit;
use crate::objects::{Geometry, Reading, WEIGHT, kinds, with_kinds};
use crate::viewer::objects::ControlMesh;
use bevy_egui::egui::Ui;
use panel::{Panel, Template};
use std::borrow::Cow;

macro_rules! panels {
    ($($key:ident: $kind:ident,)*) => {
        /// Returns the geometry with other settings, if the user has changed any.
        fn settings(ui: &mut Ui, studio: &mut Studio, rest: &Geometry) -> Option<Geometry> {
            match rest {
                $(Geometry::$kind(rest) => edited(ui, studio, rest).map(Geometry::$kind),)*
            }
        }

        pub fn templates() -> impl Iterator<Item = &'static Template> {
            [$(kinds::$key::$kind::TEMPLATES),*].into_iter().flatten()
        }
    };
}

with_kinds!(panels);

fn edited<Kind: Panel>(ui: &mut Ui, studio: &mut Studio, rest: &Kind) -> Option<Kind> {
    let mut draft = Cow::Borrowed(rest);
    Kind::show(&mut draft, ui, studio);
    match draft {
        Cow::Borrowed(_) => None,
        Cow::Owned(edited) => Some(edited),
    }
}

pub fn show(ui: &mut Ui, studio: &mut Studio, mesh: &ControlMesh) {
    let rest = studio.selection.object.and_then(|id| studio.document.object(id)).map(|object| object.geometry.clone());
    if let Some(edited) = rest.and_then(|rest| settings(ui, studio, &rest)) {
        studio.edit_selected(ObjectEdit::Rule(Box::new(edited)));
    }
    // A weight is set where its point is picked.
    for Reading { name, value, slider: offer } in mesh.readings.iter().filter(|reading| reading.slider != WEIGHT) {
        if let Some(value) = slider(ui, name, *value, offer.range.clone(), offer.help) {
            studio.edit_selected(ObjectEdit::Parameter { name: name.clone(), value });
        }
    }
}

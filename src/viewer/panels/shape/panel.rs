//! What an object type shows under Shape.

use super::access::ShapeEditor;
use crate::viewer::panels::widgets::{number, row};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

/// An entry of the Add menu, and the built-in scene that its object is taken from.
pub struct Template {
    pub name: &'static str,
    pub scene: &'static str,
}

/// The controls of an object type. Parameters get sliders anyway, so a type with no other settings needs no method.
pub trait Panel: Clone {
    const TEMPLATES: &[Template] = &[];

    /// Shows the settings of the object at rest. Writing to `rest` makes a copy, which is sent as an edit.
    /// A setting that changes which maps there are also calls `forget_maps`.
    fn show(_rest: &mut Cow<Self>, _ui: &mut Ui, _editor: &mut ShapeEditor) {}
}

/// Shows the number that the entries of a mask or a matrix are divided by.
pub fn divisor(ui: &mut Ui, divisor: Option<f64>) -> Option<f64> {
    row(ui, "Divided by", |ui| number(ui, divisor.unwrap_or(1.0), 1.0..=1e9, 0.05, "Every entry is divided by this"))
}

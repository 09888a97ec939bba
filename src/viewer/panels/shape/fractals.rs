//! The panels of affine systems and their relatives.

use super::access::ShapeEditor;
use super::panel::{Panel, Template, divisor};
use crate::attractor::schemes::affine::{AffineMap, axis_count};
use crate::base::{Bounds, Choice, Point, choice};
use crate::model::io::read::fractint;
use crate::scene::document::ObjectEdit;
use crate::scene::objects::types::affine::Affine;
use crate::scene::objects::types::aggregate::Aggregate;
use crate::scene::objects::types::controlled::Controlled;
use crate::scene::objects::types::interpolation::Interpolation;
use crate::scene::objects::types::matrices::Matrices;
use crate::viewer::Reframe;
use crate::viewer::panels::widgets::{button, button_if, choose, fold, number, number_table};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

/// Only this many of a system's maps can be typed.
const MOST_TYPED: usize = 64;
/// A new map is a copy of the last one, scaled by this factor.
const NEW_MAP_SIZE: f64 = 0.6;
/// The points of a new curve of an aggregate, as shares of the bounding box of the others.
const NEW_CURVE: [[f64; 2]; 3] = [[0.0, 0.4], [0.5, 0.8], [1.0, 0.4]];

impl Panel for Affine {
    const TEMPLATES: &[Template] = &[Template { name: "Affine system", scene: "fern" }];

    fn show(system: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        if let Some(entry) = choose_entry(ui, system) {
            *system = Cow::Owned(Self { entry: Some(entry), frame: Vec::new(), ..Self::clone(system) });
            editor.forget_maps();
            // The new entry may be plane where the old one was solid, or the reverse.
            editor.send(Reframe::Afresh);
        }
        let Ok(before) = system.maps() else { return };
        let mut maps = Cow::Borrowed(before);
        ui.horizontal(|ui| {
            if button(ui, "Add a map", "Add a smaller copy of the last map") {
                maps.to_mut().extend(before.last().map(|map| AffineMap { linear: map.linear * NEW_MAP_SIZE, ..*map }));
            }
            if button_if(ui, before.len() > 1, "Remove the last", "Remove the last map") {
                maps.to_mut().pop();
            }
        });
        if maps.len() != before.len() {
            editor.forget_maps();
        }
        let help = "Type the maps' numbers. With the cage on, their frames can be dragged instead";
        fold(ui, "Coefficients", help, |ui| {
            let axes = axis_count(before);
            for index in 0..maps.len().min(MOST_TYPED) {
                if let Some(map) = coefficients(ui, index + 1, maps[index], axes) {
                    maps.to_mut()[index] = map;
                }
            }
        });
        if let Cow::Owned(maps) = maps {
            *system = Cow::Owned(Self { maps, frame: system.frame.clone(), ..Self::default() });
        }
    }
}

fn choose_entry(ui: &mut Ui, system: &Affine) -> Option<String> {
    let entries = system.loaded.as_ref().filter(|entries| entries.len() > 1)?;
    let helps: Vec<String> = entries
        .iter()
        .map(|entry| entry.maps.as_ref().map_or_else(ToString::to_string, |maps| format!("{} maps", maps.len())))
        .collect();
    let choices: Vec<Choice<&str>> =
        entries.iter().zip(&helps).map(|(entry, help)| choice(entry.name.as_str(), &entry.name, help)).collect();
    let present = fractint::choose(entries, system.entry.as_deref()).map_or("", |entry| &entry.name);
    choose(ui, "Entry", present, &choices, "The entries of the file").map(String::from)
}

fn coefficients(ui: &mut Ui, map_number: usize, before: AffineMap, axes: usize) -> Option<AffineMap> {
    let mut map = before;
    ui.horizontal(|ui| {
        ui.weak(format!("Map {map_number}, probability"));
        map.probability =
            number(ui, map.probability.unwrap_or(0.0), 0.0..=1.0, 0.002, "How often the chaos game takes this map")
                .or(map.probability);
    });
    for i in 0..axes {
        ui.horizontal(|ui| {
            for j in 0..axes {
                let entry = &mut map.linear[(i, j)];
                *entry = number(ui, *entry, -10.0..=10.0, 0.002, "An entry of the matrix").unwrap_or(*entry);
            }
            ui.label("+");
            map.shift[i] = number(ui, map.shift[i], -1e9..=1e9, 0.01, "The shift").unwrap_or(map.shift[i]);
        });
    }
    (map != before).then_some(map)
}

impl Panel for Controlled {
    const TEMPLATES: &[Template] = &[Template { name: "Koch curve", scene: "koch" }];

    fn show(system: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        if button(ui, "Back to rest", "Put every control point back where it reproduces the affine system") {
            editor.edit_selected(ObjectEdit::Points(system.rest.clone()));
        }
    }
}

impl Panel for Matrices {
    fn show(system: &mut Cow<Self>, ui: &mut Ui, _: &mut ShapeEditor) {
        fold(ui, "Matrices", "Type the subdivision matrices", |ui| {
            if let Some(divisor) = divisor(ui, system.divisor) {
                system.to_mut().divisor = Some(divisor);
            }
            for index in 0..system.maps.len().min(MOST_TYPED) {
                ui.weak(format!("Map {}", index + 1));
                let help = "A row per line, each summing to the divisor; click outside to use it";
                if let Some(rows) = number_table(ui, &system.maps[index], help) {
                    system.to_mut().maps[index] = rows;
                }
            }
        });
    }
}

impl Panel for Interpolation {
    const TEMPLATES: &[Template] = &[Template { name: "Fractal interpolation", scene: "interpolation" }];
}

impl Panel for Aggregate {
    const TEMPLATES: &[Template] = &[Template { name: "Aggregate of curves", scene: "john-aggregate" }];

    fn show(curves: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        ui.horizontal(|ui| {
            if button(ui, "Add a curve", "Mix in the maps of one more quadratic curve") {
                let (bounds, curves) = (Bounds::of(&curves.points), curves.to_mut());
                curves
                    .points
                    .extend(NEW_CURVE.map(|[x, y]| bounds.min + bounds.size().component_mul(&Point::new(x, y, 0.0))));
                curves.u.push(0.5);
                editor.forget_maps();
            }
            if button_if(ui, curves.u.len() > 1, "Remove the last", "Remove the last curve") {
                let curves = curves.to_mut();
                curves.u.pop();
                curves.points.truncate(NEW_CURVE.len() * curves.u.len());
                editor.forget_maps();
            }
        });
    }
}

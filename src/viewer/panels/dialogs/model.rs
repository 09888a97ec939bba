//! What the Export dialog asks about the geometry, and what it says of a solid.

use super::access::DialogEditor;
use crate::base::{Choice, choice};
use crate::output::export::{Form, Options, Print};
use crate::viewer::panels::widgets::{number, row, tabs};
use crate::viewer::work::SolidRequest;
use crate::viewer::{ShownSolid, SolidPreview};
use bevy_egui::egui::{ProgressBar, Ui};

#[derive(Clone, Copy, PartialEq, Default)]
enum Wanted {
    #[default]
    Tiles,
    Other(Form),
    Print,
}

const WANTED: [Choice<Wanted>; 4] = [
    choice(Wanted::Tiles, "Tiles", "Welded tiles whose vertices are exact limit points"),
    choice(Wanted::Other(Form::Points), "Points", "One point per tile"),
    choice(Wanted::Other(Form::Copies), "Copies", "The copies of the start set, as they are drawn"),
    choice(Wanted::Print, "For a printer", "A solid that holds together, and stands on the bed"),
];

/// The Export dialog's choices about the geometry. A size that is not given is 0.
#[derive(Clone, Copy, Default)]
pub struct ModelChoices {
    wanted: Wanted,
    millimetres: f64,
    thickness: f64,
    neck: f64,
}

impl ModelChoices {
    pub fn is_for_printer(&self) -> bool {
        self.wanted == Wanted::Print
    }

    pub fn options(&self) -> Options {
        let [thickness, neck, millimetres] =
            [self.thickness, self.neck, self.millimetres].map(|length| (length > 0.0).then_some(length));
        let form = if let Wanted::Other(form) = self.wanted { Some(form) } else { None };
        Options { form, thickness, neck, millimetres, print: self.is_for_printer(), keeps_depth: false }
    }

    /// Returns whether the form was changed.
    pub fn choose_form(&mut self, ui: &mut Ui) -> bool {
        ui.weak(match self.wanted {
            Wanted::Print => "This takes the deepest pattern whose holes can be printed.",
            _ => "This writes the depth set in the panel, or a moderate one on Auto.",
        });
        let Some(wanted) = tabs(ui, "Write", self.wanted, &WANTED) else { return false };
        *self = match (self.wanted, wanted) {
            (_, Wanted::Print) => {
                Self { wanted, millimetres: Print::SIZE, thickness: Print::THICKNESS, neck: Print::NECK }
            }
            (Wanted::Print, _) => Self { wanted, ..Self::default() },
            _ => Self { wanted, ..*self },
        };
        true
    }

    pub fn sizes_and_solid(&mut self, ui: &mut Ui, editor: &mut DialogEditor) {
        let least = if self.is_for_printer() { 0.1 } else { 0.0 };
        let length = |ui: &mut Ui, label: &str, value: &mut f64, speed: f64, note: &str, help: &str| {
            row(ui, label, |ui| {
                *value = number(ui, *value, least..=1e9, speed, help).unwrap_or(*value);
                ui.weak(note);
            });
        };
        let note = if self.millimetres > 0.0 { "mm along the longest side" } else { "0 keeps the model's units" };
        length(ui, "Size", &mut self.millimetres, 0.5, note, "Scales the model to millimetres");
        let (unit, speed) = if self.millimetres > 0.0 { ("mm", 0.02) } else { ("in the model's units", 0.001) };
        let note = if self.thickness > 0.0 { unit } else { "0 leaves it a surface" };
        length(ui, "Thickness", &mut self.thickness, speed, note, "Makes a closed solid for printing");
        if self.thickness > 0.0 {
            let note = if self.neck > 0.0 { unit } else { "0 follows the tiles" };
            length(ui, "Necks", &mut self.neck, speed, note, "The least width of whatever holds it together");
        }
        // A number that is being dragged would start one solid after another.
        if !ui.input(|input| input.pointer.any_down()) {
            let request = SolidRequest { options: self.options(), time: editor.playhead.time };
            editor.preview.wanted = Some(request).filter(|request| request.options.solid_sizes().is_some());
        }
        if editor.preview.wanted.is_some() {
            describe(ui, &editor.preview);
        }
    }
}

/// Reports on the solid, in a minimum height so that the buttons below do not jump.
fn describe(ui: &mut Ui, preview: &SolidPreview) {
    const LEAST_HEIGHT: f32 = 54.0;
    ui.vertical(|ui| {
        ui.set_min_height(LEAST_HEIGHT);
        if let Some(share) = preview.progress() {
            ui.add(ProgressBar::new(share as f32).text("Making the solid"));
            return;
        }
        match &preview.made {
            Some(Ok(ShownSolid { summary, warnings, .. })) => {
                ui.label(format!("The view shows {summary}. Drag it to turn it."));
                for warning in warnings {
                    ui.colored_label(ui.visuals().warn_fg_color, format!("But {warning}."));
                }
            }
            Some(Err(error)) => {
                drop(ui.colored_label(ui.visuals().error_fg_color, format!("There is no solid: {error}.")))
            }
            None => {}
        }
    });
}

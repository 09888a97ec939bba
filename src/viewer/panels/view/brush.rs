//! Brushes faces into the selected region, or out of it.

use super::access::ViewEditor;
use crate::output::inspect::faces::FacesInView;
use crate::scene::document::MapEdit;
use crate::scene::objects::Scope;
use crate::viewer::panels::style::PICKED;
use bevy_egui::egui::{Color32, Painter, Pos2, Stroke};

/// A drag of the brush.
pub struct BrushStroke {
    faces: FacesInView,
    last: Pos2,
    /// The brush's radius in pixels.
    radius: f64,
    erases: bool,
}

impl BrushStroke {
    /// Begins a stroke, if a region is selected and the surface is under the pointer. `radius` is in points.
    pub fn begin(editor: &mut ViewEditor, at: Pos2, radius: f32, erases: bool) -> Option<Self> {
        if editor.selection.scope == Scope::Rest {
            return None;
        }
        let figure = editor.figure()?;
        let (faces, pixel) =
            (FacesInView::new(figure.attractor()?, &editor.viewport.view()), editor.viewport.pixel(at));
        if faces.along(pixel, pixel, 0.0).is_empty() {
            return None;
        }
        editor.playhead.set_playing(false);
        Some(Self { faces, last: at, radius: f64::from(radius * editor.viewport.scale), erases })
    }

    pub fn go_to(&mut self, editor: &mut ViewEditor, pointer: Pos2) {
        let [from, to] = [std::mem::replace(&mut self.last, pointer), pointer].map(|at| editor.viewport.pixel(at));
        let faces = self.faces.along(from, to, self.radius);
        editor.edit_maps(if self.erases { MapEdit::Erase(faces) } else { MapEdit::Paint(faces) });
    }
}

pub fn paint_cursor(painter: &Painter, editor: &ViewEditor, pointer: Option<Pos2>, radius: f32) {
    if editor.selection.scope != Scope::Rest
        && let Some(pointer) = pointer
    {
        painter.circle_stroke(pointer, radius + 1.5, Stroke::new(1.5, Color32::WHITE));
        painter.circle_stroke(pointer, radius, Stroke::new(1.5, PICKED));
    }
}

//! The tour's card, beside the control that its step is about.

use super::editor::Editor;
use super::style::{ACCENT, PICKED};
use super::widgets::{button, card, toggle};
use crate::viewer::Viewport;
use crate::viewer::tour::{Control, CurrentStep, STEPS, Tour, TourRequest};
use bevy::prelude::{InMut, Res};
use bevy_egui::egui::{self, Align2, Color32, Rect, Ui, pos2, vec2};

/// The card's width in points.
const WIDTH: f32 = 240.0;
const GAP: f32 = 10.0;
const FILL: Color32 = Color32::from_rgb(0xea, 0xf4, 0xfb);

/// Records the visible part of a control's rectangle in this frame, so that the tour can outline it.
pub fn mark(ui: &Ui, control: Control, rect: Rect) {
    ui.data_mut(|data| data.insert_temp(egui::Id::new(control), Some(rect.intersect(ui.clip_rect()))));
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: Editor, tour: Res<Tour>, viewport: Res<Viewport>) {
    let Tour::Running(current) = &*tour else { return };
    if ui.ctx().memory(|memory| memory.top_modal_layer().is_some()) {
        return;
    }
    let (control, view) = (STEPS[current.index].control, viewport.rect.shrink(GAP));
    let marked = match control {
        Control::Handle(_) if !editor.look().cage => None,
        Control::Handle(point) => editor.mesh().and_then(|mesh| {
            let at = viewport.position(&viewport.view(), mesh.points.get(point)?)?;
            view.contains(at).then(|| Rect::from_center_size(at, egui::Vec2::splat(14.0)))
        }),
        _ => ui
            .data_mut(|data| data.remove_temp::<Option<Rect>>(egui::Id::new(control)))
            .flatten()
            .filter(Rect::is_positive),
    };
    if let Some(rect) = marked {
        ui.painter().rect_stroke(rect.expand(2.0), 8, egui::Stroke::new(2.0, PICKED), egui::StrokeKind::Outside);
    }
    let (corner, at) = match (control, marked) {
        (Control::Record, _) => (Align2::RIGHT_TOP, view.right_top()),
        (Control::Diagram | Control::Depth, Some(rect)) => (Align2::LEFT_TOP, pos2(view.left(), rect.top())),
        _ => (Align2::LEFT_TOP, view.left_top()),
    };
    card(ui.ctx(), "tour", corner, at, Some(FILL), |ui| contents(ui, &mut editor, current));
}

fn contents(ui: &mut Ui, editor: &mut Editor, &CurrentStep { index, is_done, .. }: &CurrentStep) {
    ui.set_width(WIDTH);
    ui.spacing_mut().item_spacing = vec2(6.0, 6.0);
    ui.horizontal(|ui| {
        ui.label(egui::RichText::new(STEPS[index].title).strong().size(14.0));
        ui.weak(format!("{} of {}", index + 1, STEPS.len()));
    });
    ui.label(STEPS[index].text);
    ui.horizontal(|ui| {
        let is_last = index + 1 == STEPS.len();
        let (onward, help) = match (is_last, is_done) {
            (true, _) => ("Finish", "End the tour; Help has it again"),
            (false, true) => ("Next", "Go to the next step"),
            (false, false) => ("Skip", "Go to the next step"),
        };
        if toggle(ui, is_done, onward, help) {
            editor.send(TourRequest::GoTo(index + 1));
        }
        if index > 0 && button(ui, "Back", "Go to the step before") {
            editor.send(TourRequest::GoTo(index - 1));
        }
        if !is_last && button(ui, "End tour", "Stay with this scene; Help has the tour again") {
            editor.send(TourRequest::End);
        }
        if is_done {
            ui.colored_label(ACCENT, "✔ Done");
        }
    });
}

//! On a narrow screen the side panel is a sheet below the view, which can be folded away.

use super::widgets::named;
use bevy_egui::egui::{self, Panel, Rect, Ui, vec2};

/// The open sheet takes this share of the window's height. The rest keeps the shape in view.
const SHARE: f32 = 0.42;
/// The handle's height in points, which is large enough for a finger.
const HANDLE_HEIGHT: f32 = 30.0;

pub fn show(root: &mut Ui, frame: egui::Frame, body: impl FnOnce(&mut Ui)) {
    let id = egui::Id::new("sheet is folded");
    let is_folded = root.data(|data| data.get_temp(id)).unwrap_or(false);
    let height = if is_folded { HANDLE_HEIGHT + 4.0 } else { SHARE * root.ctx().viewport_rect().height() };
    Panel::bottom("sheet").frame(frame).resizable(false).exact_size(height).show_inside(root, |ui| {
        if handle(ui, is_folded) {
            ui.data_mut(|data| data.insert_temp(id, !is_folded));
            ui.ctx().request_repaint();
        }
        if !is_folded {
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, body);
        }
    });
}

/// Returns whether the handle was tapped, or dragged in the direction that the sheet can go.
fn handle(ui: &mut Ui, is_folded: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), HANDLE_HEIGHT), egui::Sense::click_and_drag());
    let (name, ink) =
        (if is_folded { "Show the controls" } else { "Hide the controls" }, ui.visuals().weak_text_color());
    ui.painter().rect_filled(Rect::from_center_size(rect.center_top() + vec2(0.0, 6.0), vec2(40.0, 4.0)), 2, ink);
    let at = rect.center_bottom() - vec2(0.0, 3.0);
    ui.painter().text(at, egui::Align2::CENTER_BOTTOM, name, egui::FontId::proportional(12.0), ink);
    let pull = if response.drag_started() { response.total_drag_delta() } else { None };
    named(response, name).clicked() || pull.is_some_and(|pull| (pull.y < 0.0) == is_folded)
}

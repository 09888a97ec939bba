//! While the dialog of a still or a video is open, the view takes that aspect ratio, and so previews the output.

use crate::viewer::panels::dialogs::OUTPUT_WIDTH;
use crate::viewer::panels::style::ACCENT;
use crate::viewer::panels::widgets::is_narrow;
use bevy_egui::egui::{self, Align2, Color32, Rect, Ui, vec2};

/// The room in points that is left around the picture, for the dialog's frame, and for a dialog below the view.
const MARGIN: f32 = 24.0;
const DIALOG_FRAME: f32 = 36.0;
const DIALOG_HEIGHT: f32 = 300.0;
const SURROUND: Color32 = Color32::from_gray(205);

/// Paints the letterbox in `room`, and returns the rectangle that the picture takes.
pub fn show(ui: &Ui, room: Rect, [width, height]: [u32; 2]) -> Rect {
    let free = if is_narrow(ui.ctx()) {
        room.with_max_y(room.bottom().min(ui.ctx().viewport_rect().bottom() - DIALOG_HEIGHT))
    } else {
        room.with_min_x(room.left().max(OUTPUT_WIDTH + DIALOG_FRAME))
    };
    let (free, size) = (free.shrink(MARGIN), vec2(width as f32, height as f32));
    let picture =
        Rect::from_center_size(free.center(), (size * (free.size() / size).min_elem()).max(egui::Vec2::splat(1.0)));
    let painter = ui.painter_at(room);
    painter.rect_filled(room, 0, SURROUND);
    painter.rect_stroke(picture, 0, egui::Stroke::new(2.0, ACCENT), egui::StrokeKind::Outside);
    let (at, font) = (picture.left_top() - vec2(0.0, 5.0), egui::FontId::proportional(12.0));
    painter.text(at, Align2::LEFT_BOTTOM, format!("{width} × {height}"), font, ui.visuals().text_color());
    picture
}

//! The 3D view: what the pointer does there, and what floats over it.

use super::brush::{self, BrushStroke};
use super::handles::{Grab, Handles};
use super::studio::Studio;
use super::style::{ACCENT, colour};
use super::widgets::{card, named};
use super::{inspector, outline};
use crate::document::Colouring;
use crate::document::edit::Edit;
use crate::draw::palette;
use crate::numbers::brief;
use crate::viewer::picking::Pointing;
use crate::viewer::streaming::ViewImage;
use bevy_egui::egui::{self, Align2, Color32, ColorImage, Painter, PointerButton, Pos2, Rect, Ui, pos2, vec2};
use std::sync::Arc;

/// A notch of the wheel zooms by about a quarter.
const ZOOM_PER_POINT: f64 = 0.006;
/// The light moves this far for each point that it is dragged.
const DEGREES_PER_POINT: f64 = 0.25;

/// What the present drag does.
#[derive(Default)]
enum Gesture {
    #[default]
    None,
    /// These three hold where the pointer last was.
    Orbit(Pos2),
    Pan(Pos2),
    Light(Pos2),
    Box(Pos2),
    Points(Grab),
    Brush(BrushStroke),
}

#[derive(Default)]
pub struct ViewPanel {
    gesture: Gesture,
    /// The processor's picture, and its copy on the adapter.
    uploaded: Option<(Arc<ColorImage>, egui::TextureHandle)>,
}

impl ViewPanel {
    pub fn show(&mut self, root: &mut Ui, studio: &mut Studio, brush_radius: f32, picture_size: Option<[u32; 2]>) {
        let (scale, room) = (root.pixels_per_point(), root.available_rect_before_wrap());
        let rect = picture_size.map_or(room, |size| outline::show(root, room, size));
        let rect = egui::emath::GuiRounding::round_to_pixels(rect, scale);
        studio.viewport.rect = rect;
        studio.viewport.window = root.ctx().viewport_rect().size();
        studio.viewport.scale = scale;
        let response = named(root.interact(rect, root.id().with("view"), egui::Sense::click_and_drag()), "The scene");
        let painter = root.painter_at(rect);
        self.paint_picture(&painter, studio);

        let factor = root.input(|input| {
            (f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_POINT).exp() * f64::from(input.zoom_delta())
        });
        if let Some(at) = response.hover_pos().filter(|_| factor != 1.0) {
            studio.send(Pointing::Wheel { at, factor });
        }
        let handles = Handles::of(studio);
        self.follow_pointer(&response, &painter, &handles, brush_radius, studio);
        brush::paint_cursor(&painter, studio, response.hover_pos(), brush_radius);
        handles.paint(&painter, studio, response.hover_pos().filter(|_| factor == 1.0 && !response.dragged()));
        inspector::show(&painter, studio);
        let snapshot = &studio.shown.snapshot;
        if snapshot.look.colouring.is_curvature() {
            legend(root.ctx(), rect, snapshot.look.colouring, snapshot.known_curvature_range());
        }
    }

    fn paint_picture(&mut self, painter: &Painter, studio: &Studio) {
        let texture = match &studio.screen.image {
            ViewImage::Nothing => return,
            ViewImage::Pixels(image) => self.upload(painter.ctx(), image, studio),
            ViewImage::Texture(texture) => {
                self.uploaded = None;
                *texture
            }
        };
        painter.image(texture, studio.viewport.rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    }

    fn upload(&mut self, context: &egui::Context, image: &Arc<ColorImage>, studio: &Studio) -> egui::TextureId {
        let is_whole_size = image.size[1] as f64 == studio.viewport.view().size.y;
        let options = if is_whole_size { egui::TextureOptions::NEAREST } else { egui::TextureOptions::LINEAR };
        let upload = || (image.clone(), context.load_texture("picture", image.clone(), options));
        let (known, texture) = self.uploaded.get_or_insert_with(upload);
        if !Arc::ptr_eq(known, image) {
            *known = image.clone();
            texture.set(image.clone(), options);
        }
        texture.id()
    }

    fn follow_pointer(
        &mut self,
        response: &egui::Response,
        painter: &Painter,
        handles: &Handles,
        brush_radius: f32,
        studio: &mut Studio,
    ) {
        let (egui::Modifiers { shift, command, alt, .. }, origin) =
            response.ctx.input(|input| (input.modifiers, input.pointer.press_origin()));
        if let Some(origin) = origin.filter(|_| response.drag_started()) {
            let is_primary = response.dragged_by(PointerButton::Primary);
            self.gesture = match (is_primary, shift) {
                (true, _) if alt => Gesture::Pan(origin),
                (true, false) if command => Gesture::Light(origin),
                (true, _) if let Some(stroke) = BrushStroke::begin(studio, origin, brush_radius, shift) => {
                    Gesture::Brush(stroke)
                }
                (true, false) => handles.grab(studio, origin).map_or(Gesture::Orbit(origin), Gesture::Points),
                (true, true) if studio.look().cage => Gesture::Box(origin),
                _ => Gesture::Pan(origin),
            };
            if matches!(self.gesture, Gesture::Orbit(_)) {
                studio.send(Pointing::Orbit);
            }
        }
        match (&mut self.gesture, response.interact_pointer_pos()) {
            (Gesture::Orbit(last), Some(pointer)) => studio.viewport.drag = pointer - std::mem::replace(last, pointer),
            (Gesture::Pan(last), Some(pointer)) => studio.viewport.pan(pointer - std::mem::replace(last, pointer)),
            (Gesture::Light(last), Some(pointer)) => move_light(studio, pointer - std::mem::replace(last, pointer)),
            (Gesture::Points(grab), Some(pointer)) => grab.drag(studio, pointer),
            (Gesture::Brush(stroke), Some(pointer)) => stroke.go_to(studio, pointer),
            (Gesture::Box(start), Some(pointer)) => {
                let area = Rect::from_two_pos(*start, pointer);
                painter.rect(
                    area,
                    0,
                    ACCENT.gamma_multiply(0.1),
                    egui::Stroke::new(1.0, ACCENT),
                    egui::StrokeKind::Inside,
                );
                if response.drag_stopped() {
                    Handles::pick_within(studio, area);
                }
            }
            (Gesture::None, Some(pointer)) if response.clicked() && command => studio.send(Pointing::Toggle(pointer)),
            (Gesture::None, Some(pointer))
                if response.clicked()
                    && let Some(mut stroke) = BrushStroke::begin(studio, pointer, brush_radius, shift) =>
            {
                stroke.go_to(studio, pointer)
            }
            (Gesture::None, Some(pointer)) if response.clicked() => {
                let has_picked = Handles::pick_at(studio, pointer, shift);
                if !has_picked && !shift {
                    studio.send(Pointing::Click(pointer));
                }
            }
            _ => {}
        }
        if !response.dragged() {
            self.gesture = Gesture::None;
        }
    }
}

fn move_light(studio: &mut Studio, by: egui::Vec2) {
    if by != egui::Vec2::ZERO {
        let mut look = studio.look().clone();
        look.light_yaw = (look.light_yaw + f64::from(by.x) * DEGREES_PER_POINT + 180.0).rem_euclid(360.0) - 180.0;
        look.light_pitch = (look.light_pitch - f64::from(by.y) * DEGREES_PER_POINT).clamp(-90.0, 90.0);
        studio.edit(Edit::Look(look));
    }
}

/// The range is known once the surface has been drawn.
fn legend(context: &egui::Context, view: Rect, colouring: Colouring, range: Option<f64>) {
    const STEPS: u8 = 40;
    card(context, "legend", Align2::RIGHT_BOTTOM, view.right_bottom() - vec2(10.0, 10.0), None, |ui| {
        ui.label(if colouring == Colouring::MeanCurvature { "Mean curvature" } else { "Gaussian curvature" });
        let bar = ui.allocate_space(vec2(5.0 * f32::from(STEPS), 28.0)).1;
        for step in (0..STEPS).map(f32::from) {
            let cell = Rect::from_min_size(bar.min + vec2(5.0 * step, 0.0), vec2(5.5, 12.0));
            ui.painter().rect_filled(cell, 0, colour(palette::of_curvature(2.0 * step / f32::from(STEPS - 1) - 1.0)));
        }
        for (anchor, sign) in [(Align2::LEFT_BOTTOM, -1.0), (Align2::CENTER_BOTTOM, 0.0), (Align2::RIGHT_BOTTOM, 1.0)] {
            let text = range.map(|range| brief(sign * range, 2)).unwrap_or_default();
            ui.painter().text(
                anchor.pos_in_rect(&bar),
                anchor,
                text,
                egui::FontId::proportional(11.0),
                ui.visuals().text_color(),
            );
        }
    });
}

//! The 3D view: what the pointer does there, and what floats over it.

mod access;
mod brush;
mod handles;
mod inspector;
mod outline;

use super::dialogs::Dialogs;
use super::maps::MapsPanel;
use super::style::{ACCENT, colour};
use super::widgets::{card, named};
use crate::base::brief;
use crate::picture::draw::palette;
use crate::scene::document::{Colouring, Edit};
use crate::viewer::{PointerAction, ViewImage};
use access::ViewEditor;
use bevy::prelude::{InMut, Local, Res};
use bevy_egui::egui::{self, Align2, Color32, ColorImage, Painter, PointerButton, Pos2, Rect, Ui, pos2, vec2};
use brush::BrushStroke;
use handles::{Arrow, Grab};
use std::sync::Arc;

/// A notch of the wheel zooms by about a quarter.
const ZOOM_PER_POINT: f64 = 0.006;
/// The light moves this far for each point that it is dragged.
const DEGREES_PER_POINT: f64 = 0.25;

/// What the present drag does.
#[derive(Default)]
pub enum Gesture {
    #[default]
    None,
    /// `Orbit`, `Pan` and `Light` each hold the pointer's last position.
    Orbit(Pos2),
    Pan(Pos2),
    Light(Pos2),
    /// Two fingers are down, or one of them still is.
    Pinch,
    Box(Pos2),
    Points(Grab),
    Brush(BrushStroke),
}

/// The processor's picture, and its copy on the adapter.
type Uploaded = Option<(Arc<ColorImage>, egui::TextureHandle)>;

pub fn show(
    InMut(root): InMut<Ui>,
    (mut gesture, mut uploaded): (Local<Gesture>, Local<Uploaded>),
    mut editor: ViewEditor,
    (maps, dialogs): (Res<MapsPanel>, Res<Dialogs>),
) {
    let (editor, brush_radius) = (&mut editor, maps.brush_radius);
    let (scale, room) = (root.pixels_per_point(), root.available_rect_before_wrap());
    let rect = dialogs.picture_size().map_or(room, |size| outline::show(root, room, size));
    let rect = egui::emath::GuiRounding::round_to_pixels(rect, scale);
    editor.viewport.rect = rect;
    editor.viewport.window = root.ctx().viewport_rect().size();
    editor.viewport.scale = scale;
    let response = named(root.interact(rect, root.id().with("view"), egui::Sense::click_and_drag()), "The scene");
    let painter = root.painter_at(rect);
    paint_picture(&painter, editor, &mut uploaded);

    let factor = root
        .input(|input| (f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_POINT).exp() * f64::from(input.zoom_delta()));
    let is_in_view =
        |at: Pos2| rect.contains(at) && root.ctx().layer_id_at(at).is_none_or(|layer| layer == root.layer_id());
    let pinch = root.multi_touch().filter(|touch| is_in_view(touch.start_pos));
    if let Some(pinch) = pinch {
        *gesture = Gesture::Pinch;
        editor.viewport.pan(pinch.translation_delta);
    }
    if factor != 1.0
        && let Some(at) = pinch.map(|pinch| pinch.center_pos).or(response.hover_pos())
    {
        editor.send(PointerAction::Wheel { at, factor });
    }
    let arrows = handles::arrows(editor);
    follow_pointer(&mut gesture, &response, &painter, &arrows, brush_radius, editor);
    brush::paint_cursor(&painter, editor, response.hover_pos(), brush_radius);
    let hover = if factor == 1.0 && !response.dragged() { response.hover_pos() } else { None };
    handles::paint(&painter, editor, &arrows, hover);
    inspector::show(&painter, editor);
    let snapshot = &editor.shown.snapshot;
    if snapshot.look.colouring.is_curvature() {
        legend(root.ctx(), rect, snapshot.look.colouring, snapshot.known_curvature_range());
    }
}

fn paint_picture(painter: &Painter, editor: &ViewEditor, uploaded: &mut Uploaded) {
    let texture = match &editor.screen.image {
        ViewImage::Nothing => return,
        ViewImage::Pixels(image) => upload(painter.ctx(), image, editor, uploaded),
        ViewImage::Texture(texture) => {
            *uploaded = None;
            *texture
        }
    };
    painter.image(texture, editor.viewport.rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
}

fn upload(
    context: &egui::Context,
    image: &Arc<ColorImage>,
    editor: &ViewEditor,
    uploaded: &mut Uploaded,
) -> egui::TextureId {
    let is_whole_size = image.size[1] as f64 == editor.viewport.view().size.y;
    let options = if is_whole_size { egui::TextureOptions::NEAREST } else { egui::TextureOptions::LINEAR };
    let upload = || (image.clone(), context.load_texture("picture", image.clone(), options));
    let (known, texture) = uploaded.get_or_insert_with(upload);
    if !Arc::ptr_eq(known, image) {
        *known = image.clone();
        texture.set(image.clone(), options);
    }
    texture.id()
}

fn follow_pointer(
    gesture: &mut Gesture,
    response: &egui::Response,
    painter: &Painter,
    arrows: &[Arrow],
    brush_radius: f32,
    editor: &mut ViewEditor,
) {
    let (egui::Modifiers { shift, command, alt, .. }, origin) =
        response.ctx.input(|input| (input.modifiers, input.pointer.press_origin()));
    let is_touch = |event: &egui::Event| matches!(event, egui::Event::Touch { .. });
    let (is_by_finger, is_touched) =
        response.ctx.input(|input| (input.events.iter().any(is_touch), input.any_touches()));
    if response.drag_started()
        && !matches!(gesture, Gesture::Pinch)
        && let Some(origin) = origin
    {
        let is_primary = response.dragged_by(PointerButton::Primary);
        *gesture = match (is_primary, shift) {
            (true, _) if alt => Gesture::Pan(origin),
            (true, false) if command => Gesture::Light(origin),
            (true, _) if let Some(stroke) = BrushStroke::begin(editor, origin, brush_radius, shift) => {
                Gesture::Brush(stroke)
            }
            (true, false) => handles::grab(editor, arrows, origin).map_or(Gesture::Orbit(origin), Gesture::Points),
            (true, true) if editor.look().cage => Gesture::Box(origin),
            _ => Gesture::Pan(origin),
        };
        if matches!(gesture, Gesture::Orbit(_)) {
            editor.send(PointerAction::Orbit);
        }
    }
    match (&mut *gesture, response.interact_pointer_pos()) {
        (Gesture::Orbit(last), Some(pointer)) => editor.viewport.drag = pointer - std::mem::replace(last, pointer),
        (Gesture::Pan(last), Some(pointer)) => editor.viewport.pan(pointer - std::mem::replace(last, pointer)),
        (Gesture::Light(last), Some(pointer)) => move_light(editor, pointer - std::mem::replace(last, pointer)),
        (Gesture::Points(grab), Some(pointer)) => grab.drag(editor, pointer),
        (Gesture::Brush(stroke), Some(pointer)) => stroke.go_to(editor, pointer),
        (Gesture::Box(start), Some(pointer)) => {
            let (area, outline) = (Rect::from_two_pos(*start, pointer), egui::Stroke::new(1.0, ACCENT));
            painter.rect(area, 0, ACCENT.gamma_multiply(0.1), outline, egui::StrokeKind::Inside);
            if response.drag_stopped() {
                handles::pick_within(editor, area);
            }
        }
        (Gesture::None, Some(pointer)) if response.long_touched() => editor.send(PointerAction::Click(pointer)),
        (Gesture::None, Some(pointer)) if response.clicked() && command => editor.send(PointerAction::Toggle(pointer)),
        (Gesture::None, Some(pointer))
            if response.clicked()
                && let Some(mut stroke) = BrushStroke::begin(editor, pointer, brush_radius, shift) =>
        {
            stroke.go_to(editor, pointer)
        }
        (Gesture::None, Some(pointer)) if response.clicked() => {
            let has_picked = handles::pick_at(editor, pointer, shift);
            if !has_picked && !shift {
                editor.send(if is_by_finger { PointerAction::Toggle(pointer) } else { PointerAction::Click(pointer) });
            }
        }
        _ => {}
    }
    if is_touched {
        // A finger that is held still sends no events.
        editor.waker.wake();
    } else if !response.dragged() {
        *gesture = Gesture::None;
    }
}

fn move_light(editor: &mut ViewEditor, by: egui::Vec2) {
    if by != egui::Vec2::ZERO {
        let mut look = editor.look().clone();
        look.light_yaw = (look.light_yaw + f64::from(by.x) * DEGREES_PER_POINT + 180.0).rem_euclid(360.0) - 180.0;
        look.light_pitch = (look.light_pitch - f64::from(by.y) * DEGREES_PER_POINT).clamp(-90.0, 90.0);
        editor.edit(Edit::Look(look));
    }
}

/// Shows the colour scale of curvature. Its `range` is known only once the surface has been drawn.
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
            let font = egui::FontId::proportional(11.0);
            ui.painter().text(anchor.pos_in_rect(&bar), anchor, text, font, ui.visuals().text_color());
        }
    });
}

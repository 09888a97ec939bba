//! The 3D view: what the pointer does there, and what floats over it.

use super::handles::{Grab, Handles};
use super::widgets::{ACCENT, card, colour};
use super::{Selection, Studio, inspector};
use crate::scene::pick::{Target, pick};
use crate::scene::report::brief;
use crate::scene::{Colouring, Frame, palette};
use crate::viewer::notices::{Notice, Tone};
use bevy_egui::egui::{self, Align2, Color32, PointerButton, Pos2, Rect, Ui, pos2, vec2};

/// A notch of the wheel zooms by about a quarter.
const ZOOM_PER_POINT: f64 = 0.006;

/// What the present drag does.
#[derive(Default)]
pub enum Gesture {
    #[default]
    None,
    /// The camera orbits or pans. This is where the pointer last was.
    Camera(Pos2),
    Box(Pos2),
    Points(Grab),
}

pub fn show(root: &mut Ui, studio: &mut Studio, gesture: &mut Gesture) {
    let scale = root.pixels_per_point();
    let rect = egui::emath::GuiRounding::round_to_pixels(root.available_rect_before_wrap(), scale);
    let lookout = &mut studio.app.session.lookout;
    (lookout.rect, lookout.scale) = (rect, scale);
    let response = root.interact(rect, root.id().with("view"), egui::Sense::click_and_drag());
    let (scroll, pinch, shift, origin) =
        root.input(|i| (i.smooth_scroll_delta.y, i.zoom_delta(), i.modifiers.shift, i.pointer.press_origin()));
    let factor = (f64::from(scroll) * ZOOM_PER_POINT).exp() * f64::from(pinch);
    if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
        lookout.zoom(factor, pointer, studio.frame.as_deref());
    }

    let handles = Handles::of(studio);
    if let Some(origin) = origin.filter(|_| response.drag_started()) {
        let primary = response.dragged_by(PointerButton::Primary);
        *gesture = match handles.grab(origin).filter(|_| primary && !shift) {
            Some(grab) => Gesture::Points(grab.begin(studio)),
            None if primary && shift && studio.draft.look.cage => Gesture::Box(origin),
            None => Gesture::Camera(origin),
        };
    }
    let painter = root.painter_at(rect);
    let moving = matches!(gesture, Gesture::Camera(_)) || factor != 1.0;
    if let Some(picture) = studio.app.still.picture() {
        painter.image(picture.id(), rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    }
    match (&mut *gesture, response.interact_pointer_pos()) {
        (Gesture::Camera(last), Some(pointer)) => {
            studio.app.session.lookout.drag = pointer - std::mem::replace(last, pointer)
        }
        (Gesture::Points(grab), Some(pointer)) => grab.drag(studio, pointer),
        (Gesture::Box(start), Some(pointer)) => {
            let area = Rect::from_two_pos(*start, pointer);
            painter.rect(area, 0, ACCENT.gamma_multiply(0.1), egui::Stroke::new(1.0, ACCENT), egui::StrokeKind::Inside);
            response.drag_stopped().then(|| handles.pick_within(studio, area));
        }
        (Gesture::None, Some(pointer)) if response.clicked() => click(studio, &handles, pointer, shift),
        _ => {}
    }
    if !response.dragged() {
        *gesture = Gesture::None;
    }
    handles.paint(&painter, studio, response.hover_pos().filter(|_| !moving && !response.dragged()));
    inspector::show(&painter, studio, &handles);
    studio
        .frame
        .iter()
        .filter(|frame| frame.look.colouring.is_curvature())
        .for_each(|frame| legend(root.ctx(), rect, frame));
    messages(root.ctx(), rect, studio);
}

fn click(studio: &mut Studio, handles: &Handles, pointer: Pos2, adding: bool) {
    if handles.pick_at(studio, pointer, adding) || adding {
        return;
    }
    let lookout = &studio.app.session.lookout;
    let inspected =
        studio.frame.as_ref().and_then(|frame| pick(frame, &lookout.view(), lookout.pixel(pointer), Target::Subset));
    let object = inspected.as_ref().map_or(studio.index(), |hit| hit.object);
    *studio.app.session.selection = Selection { inspected, ..Selection::of(object) };
}

fn legend(context: &egui::Context, view: Rect, frame: &Frame) {
    const STEPS: u8 = 40;
    card(context, "legend", Align2::RIGHT_BOTTOM, view.right_bottom() - vec2(10.0, 10.0), None, |ui| {
        ui.label(if frame.look.colouring == Colouring::MeanCurvature {
            "Mean curvature"
        } else {
            "Gaussian curvature"
        });
        let bar = ui.allocate_space(vec2(5.0 * f32::from(STEPS), 28.0)).1;
        for step in (0..STEPS).map(f32::from) {
            let cell = Rect::from_min_size(bar.min + vec2(5.0 * step, 0.0), vec2(5.5, 12.0));
            ui.painter().rect_filled(cell, 0, colour(palette::of_curvature(2.0 * step / f32::from(STEPS - 1) - 1.0)));
        }
        for (anchor, sign) in [(Align2::LEFT_BOTTOM, -1.0), (Align2::CENTER_BOTTOM, 0.0), (Align2::RIGHT_BOTTOM, 1.0)] {
            let text = brief(sign * frame.curvature_range, 2);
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

/// One message at a time: why the scene cannot be built, then the latest notice, then a hint.
fn messages(context: &egui::Context, view: Rect, studio: &mut Studio) {
    let all_off = studio.attractor().is_some_and(|attractor| attractor.subset.maps.is_empty());
    studio.app.panels.hint &= studio.app.session.document.revision() <= 1;
    let session = &mut studio.app.session;
    let lasting = |tone, text: &str| Some((Notice { tone, text: text.into() }, false));
    let message = match (&session.evaluated.error, session.notices.shown.clone()) {
        (_, Some(notice @ Notice { tone: Tone::Error, .. })) => Some((notice, true)),
        (Some(error), _) => lasting(Tone::Error, &format!("{error}. The last good picture stays")),
        (_, Some(notice)) => Some((notice, true)),
        _ if all_off => {
            lasting(Tone::Warning, "All maps are off. Click the diagram, or press a number, to switch one on.")
        }
        _ if studio.draft.objects.is_empty() => {
            lasting(Tone::Plain, "The scene is empty. Add something under Objects, or drop a file here.")
        }
        _ if studio.app.panels.hint => {
            lasting(Tone::Plain, "Drag to orbit. Click a piece of the diagram, or press 1 to 6, to switch its map off.")
        }
        _ => None,
    };
    let Some((Notice { tone, text }, closable)) = message else { return };
    let fill = match tone {
        Tone::Plain => None,
        Tone::Warning => Some(Color32::from_rgb(0xfd, 0xf0, 0xcf)),
        Tone::Error => Some(Color32::from_rgb(0xfb, 0xdd, 0xd5)),
    };
    card(context, "message", Align2::LEFT_BOTTOM, view.left_bottom() + vec2(10.0, -10.0), fill, |ui| {
        ui.set_max_width((view.width() - 280.0).max(240.0));
        ui.horizontal(|ui| {
            if closable && ui.small_button("×").on_hover_text("Dismiss (Esc)").clicked() {
                session.notices.shown = None;
            }
            let mut letters = text.chars();
            let sentence = if tone == Tone::Error && closable {
                text.clone()
            } else {
                letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
            };
            ui.add(egui::Label::new(sentence).wrap());
        });
    });
}

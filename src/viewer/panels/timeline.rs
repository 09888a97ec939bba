//! The timeline: the playhead, a row of keys per track, and the presets.

use super::editor::Editor;
use super::style::{ACCENT, INK, PICKED};
use super::widgets::{button, button_if, menu, named, number};
use crate::base::{Choice, Choices, choice};
use crate::scene::document::{Ease, Edit, Key, KeyIndex, Property, SAME_TIME, TimelineEdit, Track};
use crate::scene::evaluate::Animation;
use crate::viewer::{Animate, Command, Playhead, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, InMut, Res, ResMut};
use bevy_egui::egui::{self, Align2, FontId, Rangef, Rect, Ui, pos2, vec2};
use std::ops::RangeInclusive;

/// The range of a timeline's length, in seconds.
pub const LENGTHS: RangeInclusive<f64> = 0.1..=400.0;
const EASES: [Choice<Ease>; 5] = [
    choice(Ease::Smooth, "Smooth", "Start and stop gently"),
    choice(Ease::Linear, "Linear", "Move at a steady rate"),
    choice(Ease::In, "Ease in", "Start gently"),
    choice(Ease::Out, "Ease out", "Stop gently"),
    choice(Ease::Hold, "Hold", "Keep the value until the next key"),
];
const NAME_WIDTH: f32 = 118.0;
const ROW_HEIGHT: f32 = 18.0;
const MOST_ROWS: f32 = 4.0;

/// Converts between times and horizontal positions in the window.
struct Ruler {
    span: Rangef,
    seconds: f64,
    fps: f64,
}

impl Ruler {
    fn x(&self, time: f64) -> f32 {
        egui::lerp(self.span, (time / self.seconds).clamp(0.0, 1.0) as f32)
    }

    /// Returns the time of the frame that is nearest to a position.
    fn time(&self, x: f32) -> f64 {
        let time = f64::from((x - self.span.min) / self.span.span()) * self.seconds;
        ((time * self.fps).round() / self.fps).clamp(0.0, self.seconds)
    }
}

#[derive(SystemParam, Deref, DerefMut)]
pub struct TimelineEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    viewport: Res<'w, Viewport>,
    playhead: ResMut<'w, Playhead>,
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: TimelineEditor) {
    let editor = &mut editor;
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| controls(ui, editor));

    let scene = editor.document.scene();
    let timeline = &scene.timeline;
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::click_and_drag());
    let left = rect.left() + if timeline.tracks.is_empty() { 8.0 } else { NAME_WIDTH };
    let ruler = Ruler { span: Rangef::new(left, rect.right() - 22.0), seconds: timeline.seconds, fps: timeline.fps };
    let mut rows =
        Rows { ruler, names_objects: scene.objects.len() > 1, time: editor.playhead.time, edits: Vec::new() };
    let pointer = named(response, "Time").on_hover_text("Drag to move through time").interact_pointer_pos();
    if let Some(pointer) = pointer {
        rows.time = rows.ruler.time(pointer.x);
    }
    ticks(ui, &rows.ruler, rect);
    if !timeline.tracks.is_empty() {
        let height = (timeline.tracks.len() as f32).min(MOST_ROWS) * (ROW_HEIGHT + 1.0);
        egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, track) in timeline.tracks.iter().enumerate() {
                rows.track(ui, index, track);
            }
        });
    }
    let x = rows.ruler.x(rows.time);
    ui.painter().vline(x, Rangef::new(rect.top(), ui.min_rect().bottom()), egui::Stroke::new(1.5, PICKED));
    ui.painter().circle_filled(pos2(x, rect.top() + 4.0), 4.5, PICKED);
    ui.add_space(2.0);
    if rows.time != editor.playhead.time {
        if pointer.is_some() {
            editor.playhead.set_playing(false);
        }
        editor.playhead.time = rows.time;
    }
    for edit in rows.edits {
        editor.edit(Edit::Timeline(edit));
    }
}

fn controls(ui: &mut Ui, editor: &mut TimelineEditor) {
    let timeline = &editor.document.scene().timeline;
    let (seconds, has_tracks) = (timeline.seconds, !timeline.tracks.is_empty());
    let play = egui::Button::new(if editor.playhead.is_playing() { "Pause" } else { "Play" }).min_size(vec2(52.0, 0.0));
    if ui.add(play).on_hover_text("Play or pause (Space). An empty timeline gets a turntable").clicked() {
        editor.send(Command::Play);
    }
    ui.monospace(format!("{:5.2} s of", editor.playhead.time));
    if let Some(seconds) = number(ui, seconds, LENGTHS, 0.05, "The length in seconds; the keys stretch with it") {
        editor.edit(Edit::Timeline(TimelineEdit::Stretch(seconds)));
    }
    ui.separator();
    menu(ui, "Animate", "Add a ready-made animation", |ui| {
        for animation in Animation::CHOICES {
            if button(ui, animation.name, animation.help) {
                editor.send(Animate(animation.value));
            }
        }
    });
    menu(ui, "Add key", "Hold a property at the playhead. Once it has a track, changing it adds a key", |ui| {
        egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| keyable(ui, editor));
    });
    if button_if(ui, has_tracks, "Close loop", "End every track as it begins, so that the video loops") {
        editor.edit(Edit::Timeline(TimelineEdit::CloseLoop));
    }
    if button_if(ui, has_tracks, "Clear", "Remove every track") {
        editor.edit(Edit::Timeline(TimelineEdit::Clear));
        *editor.playhead = Playhead::default();
    }
}

fn keyable(ui: &mut Ui, editor: &mut TimelineEditor) {
    let mut offer = |property: &Property| {
        button(ui, &property.to_string(), &format!("Key the present value of \"{property}\" at the playhead"))
    };
    if offer(&Property::Camera) {
        let camera = editor.viewport.camera;
        editor.edit(Edit::Timeline(TimelineEdit::KeyCamera(camera)));
    }
    let Some((object, mesh)) = editor.selection.object.zip(editor.mesh()) else { return };
    let maps = editor.figure().and_then(|figure| Some(figure.with_own_maps()?.subset.maps().count())).unwrap_or(0);
    let parameters = mesh.readings.into_iter().map(|parameter| Property::Parameter(parameter.name));
    let of_maps = (maps > 0).then_some(Property::Sweep).into_iter().chain((1..=maps).map(Property::Map));
    for property in [Property::Points, Property::Depth].into_iter().chain(parameters).chain(of_maps) {
        if offer(&property) {
            editor.edit(Edit::AddKey(object, property));
        }
    }
}

fn ticks(ui: &Ui, ruler: &Ruler, rect: Rect) {
    let faint = egui::Stroke::new(1.0, ui.visuals().weak_text_color());
    let step = [0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0]
        .into_iter()
        .find(|step| ruler.seconds / step <= 14.0)
        .unwrap_or((ruler.seconds / 10.0).ceil());
    ui.painter().hline(ruler.span, rect.bottom() - 2.0, faint);
    for time in (0..=(ruler.seconds / step + 1e-9) as u32).map(|i| (f64::from(i) * step * 100.0).round() / 100.0) {
        ui.painter().vline(ruler.x(time), Rangef::new(rect.bottom() - 7.0, rect.bottom() - 2.0), faint);
        let at = pos2(ruler.x(time) + 6.0, rect.top() + 1.0);
        ui.painter().text(at, Align2::LEFT_TOP, time, FontId::proportional(10.0), faint.color);
    }
}

/// The rows of keys, and what the user does to them in this frame.
struct Rows {
    ruler: Ruler,
    names_objects: bool,
    /// The time of the playhead.
    time: f64,
    edits: Vec<TimelineEdit>,
}

impl Rows {
    fn track(&mut self, ui: &mut Ui, index: usize, track: &Track) {
        let (rect, line) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
        let has_owner = self.names_objects && track.animate != Property::Camera;
        let name = if has_owner { format!("{}: {}", track.object, track.animate) } else { track.animate.to_string() };
        let painter = ui.painter();
        painter.text(rect.left_center() + vec2(20.0, 0.0), Align2::LEFT_CENTER, &name, FontId::proportional(12.0), INK);
        let lane = Rect::from_x_y_ranges(self.ruler.span, rect.y_range().shrink(2.0));
        painter.rect_filled(lane, 2, ui.visuals().widgets.inactive.weak_bg_fill);
        let cross_area = Rect::from_min_size(rect.min, vec2(16.0, ROW_HEIGHT));
        let cross = ui.interact(cross_area, line.id.with("remove"), egui::Sense::click());
        let ink = if cross.hovered() { PICKED } else { INK };
        painter.text(cross.rect.center(), Align2::CENTER_CENTER, "×", FontId::proportional(15.0), ink);
        if named(cross, &format!("Remove {name}")).on_hover_text("Remove this track").clicked() {
            self.edits.push(TimelineEdit::RemoveTrack(index));
        }
        for (number, key) in track.keys.iter().enumerate() {
            let area = Rect::from_center_size(pos2(self.ruler.x(key.time), rect.center().y), vec2(13.0, ROW_HEIGHT));
            let response = ui.interact(area, line.id.with(number), egui::Sense::click_and_drag());
            let response = named(response, &format!("Key {} of {name}", number + 1));
            self.key(ui, response, KeyIndex { track: index, key: number }, key);
        }
    }

    fn key(&mut self, ui: &Ui, response: egui::Response, index: KeyIndex, key: &Key) {
        if response.dragged_by(egui::PointerButton::Primary)
            && let Some(pointer) = response.interact_pointer_pos()
        {
            self.edits.push(TimelineEdit::MoveKey(index, self.ruler.time(pointer.x)));
        }
        if response.clicked() || response.dragged() || response.drag_stopped() {
            self.time = key.time;
        }
        let corners = [vec2(0.0, -6.0), vec2(5.5, 0.0), vec2(0.0, 6.0), vec2(-5.5, 0.0)]
            .map(|offset| response.rect.center() + offset);
        let fill = if response.hovered() || (key.time - self.time).abs() < SAME_TIME { PICKED } else { ACCENT };
        ui.painter().add(egui::Shape::convex_polygon(corners.to_vec(), fill, egui::Stroke::NONE));
        response
            .on_hover_text(format!("A key at {:.2} s. Drag to move it; right-click for easing", key.time))
            .context_menu(|ui| {
                for ease in EASES {
                    if ui.radio(key.ease == ease.value, ease.name).on_hover_text(ease.help).clicked() {
                        self.edits.push(TimelineEdit::EaseKey(index, ease.value));
                    }
                }
                if button(ui, "Delete key", "Remove this key") {
                    self.edits.push(TimelineEdit::RemoveKey(index));
                }
            });
    }
}

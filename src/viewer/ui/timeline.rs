//! The timeline: the playhead, a row of keys per track, and the presets.

use super::Studio;
use super::widgets::{ACCENT, INK, PICKED, button, button_if, number};
use crate::scene::animations::Animation;
use crate::scene::timeline::{Ease, Property, Timeline, Track, Value};
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::{self, Rangef, Rect, Ui, pos2, vec2};
use clap::ValueEnum;

const NAME_WIDTH: f32 = 118.0;
const ROW_HEIGHT: f32 = 18.0;
const MOST_ROWS: f32 = 4.0;

/// Between times and positions along the window.
struct Ruler {
    span: Rangef,
    seconds: f64,
    fps: f64,
}

impl Ruler {
    fn x(&self, time: f64) -> f32 {
        egui::lerp(self.span, (time / self.seconds).clamp(0.0, 1.0) as f32)
    }

    /// The nearest frame's time.
    fn time(&self, x: f32) -> f64 {
        let time = f64::from((x - self.span.min) / self.span.span()) * self.seconds;
        ((time * self.fps).round() / self.fps).clamp(0.0, self.seconds)
    }
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let mut timeline = studio.app.session.document.scene().timeline.clone();
    ui.add_space(4.0);
    ui.horizontal(|ui| controls(ui, studio, &mut timeline));

    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::click_and_drag());
    let left = rect.left() + if timeline.tracks.is_empty() { 8.0 } else { NAME_WIDTH };
    let ruler = Ruler { span: Rangef::new(left, rect.right() - 22.0), seconds: timeline.seconds, fps: timeline.fps };
    let playhead = &mut studio.app.session.playhead;
    if let Some(pointer) = response.on_hover_text("Drag to move through time").interact_pointer_pos() {
        playhead.time = ruler.time(pointer.x);
        playhead.set_playing(false);
    }
    ticks(ui, &ruler, rect);
    if !timeline.tracks.is_empty() {
        let height = (timeline.tracks.len() as f32).min(MOST_ROWS) * (ROW_HEIGHT + 1.0);
        egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let several = studio.draft.objects.len() > 1;
            timeline.tracks.iter_mut().for_each(|track| row(ui, track, several, &ruler, &mut playhead.time));
        });
        timeline.tracks.retain(|track| !track.keys.is_empty());
    }
    let x = ruler.x(playhead.time);
    ui.painter().vline(x, Rangef::new(rect.top(), ui.min_rect().bottom()), egui::Stroke::new(1.5, PICKED));
    ui.painter().circle_filled(pos2(x, rect.top() + 4.0), 4.5, PICKED);
    ui.add_space(2.0);
    if timeline != studio.app.session.document.scene().timeline {
        studio.app.session.document.change(|scene| scene.timeline = timeline);
    }
}

fn controls(ui: &mut Ui, studio: &mut Studio, timeline: &mut Timeline) {
    let playhead = &studio.app.session.playhead;
    let (label, time) = (if playhead.is_playing() { "Pause" } else { "Play" }, playhead.time);
    let play = ui
        .add(egui::Button::new(label).min_size(vec2(52.0, 0.0)))
        .on_hover_text("Play or pause (Space). An empty timeline gets a turntable");
    play.clicked().then(|| studio.send(Command::Play));
    ui.monospace(format!("{time:5.2} s of"));
    let mut seconds = timeline.seconds;
    number(ui, &mut seconds, 0.1..=400.0, 0.05, "The length in seconds; the keys stretch with it")
        .changed()
        .then(|| timeline.stretch(seconds));
    ui.separator();
    let presets = |ui: &mut Ui| {
        for (animation, value) in Animation::value_variants()
            .iter()
            .filter_map(|animation| Some((*animation, animation.to_possible_value()?)))
        {
            let help = value.get_help().map(ToString::to_string).unwrap_or_default();
            button(ui, value.get_name(), &help).then(|| studio.app.session.animate(animation));
        }
    };
    ui.menu_button("Animate", presets).response.on_hover_text("Add a ready-made animation");
    let response = ui
        .menu_button("Add key", |ui| {
            egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| keyable(ui, studio, timeline, time))
        })
        .response;
    response.on_hover_text("Hold a property at the playhead. Once it has a track, changing it adds a key");
    let any = !timeline.tracks.is_empty();
    button_if(ui, any, "Close loop", "End every track as it begins, so that the film loops")
        .then(|| timeline.close_loop());
    if button_if(ui, any, "Clear", "Remove every track") {
        timeline.tracks.clear();
        *studio.app.session.playhead = Default::default();
    }
}

fn keyable(ui: &mut Ui, studio: &mut Studio, timeline: &mut Timeline, time: f64) {
    let (index, maps) = (studio.index(), studio.attractor().map_or(0, |attractor| attractor.subset.maps.count()));
    let mut properties = vec![Property::Camera];
    if let Some(object) = studio.object() {
        properties.extend([Property::Points, Property::Depth]);
        properties
            .extend(object.geometry.parameters().into_iter().map(|parameter| Property::Parameter(parameter.name)));
        properties.extend((1..=maps).map(Property::Map));
    }
    for property in properties {
        if button(ui, &property.to_string(), &format!("Key the present value of \"{property}\" at the playhead")) {
            let mut now = studio.draft.clone();
            now.camera = studio.app.session.lookout.camera;
            // Automatic depth has no number, so its first key is where single tiles can be seen.
            timeline
                .track(index, property.clone())
                .set_key(time, now.value(index, &property).unwrap_or(Value::Number(4.0)));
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
        ui.painter().text(
            pos2(ruler.x(time) + 6.0, rect.top() + 1.0),
            egui::Align2::LEFT_TOP,
            time,
            egui::FontId::proportional(10.0),
            faint.color,
        );
    }
}

/// A track whose last key is removed is left empty, for the caller to drop.
fn row(ui: &mut Ui, track: &mut Track, several: bool, ruler: &Ruler, playhead: &mut f64) {
    let (rect, line) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
    let owner =
        if several && track.animate != Property::Camera { format!("{}: ", track.object) } else { String::new() };
    let name = format!("{owner}{}", track.animate);
    ui.painter().text(
        rect.left_center() + vec2(20.0, 0.0),
        egui::Align2::LEFT_CENTER,
        name,
        egui::FontId::proportional(12.0),
        INK,
    );
    ui.painter().rect_filled(
        Rect::from_x_y_ranges(ruler.span, rect.y_range().shrink(2.0)),
        2,
        ui.visuals().widgets.inactive.weak_bg_fill,
    );
    let cross = ui.interact(
        Rect::from_min_size(rect.min, vec2(16.0, ROW_HEIGHT)),
        line.id.with("remove"),
        egui::Sense::click(),
    );
    ui.painter().text(
        cross.rect.center(),
        egui::Align2::CENTER_CENTER,
        "×",
        egui::FontId::proportional(15.0),
        if cross.hovered() { PICKED } else { INK },
    );
    cross.on_hover_text("Remove this track").clicked().then(|| track.keys.clear());

    let mut doomed = None;
    for index in 0..track.keys.len() {
        // A key stays between its neighbours.
        let gap = 2.0 * Track::SAME_TIME;
        let earliest = index.checked_sub(1).map_or(0.0, |before| track.keys[before].time + gap);
        let latest = track.keys.get(index + 1).map_or(ruler.seconds, |after| after.time - gap);
        let key = &mut track.keys[index];
        let middle = pos2(ruler.x(key.time), rect.center().y);
        let response = ui.interact(
            Rect::from_center_size(middle, vec2(13.0, ROW_HEIGHT)),
            line.id.with(index),
            egui::Sense::click_and_drag(),
        );
        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.dragged_by(egui::PointerButton::Primary))
        {
            key.time = ruler.time(pointer.x).min(latest).max(earliest);
        }
        (response.clicked() || response.dragged()).then(|| *playhead = key.time);
        let corners = [vec2(0.0, -6.0), vec2(5.5, 0.0), vec2(0.0, 6.0), vec2(-5.5, 0.0)].map(|offset| middle + offset);
        let fill = if response.hovered() || (key.time - *playhead).abs() < Track::SAME_TIME { PICKED } else { ACCENT };
        ui.painter().add(egui::Shape::convex_polygon(corners.to_vec(), fill, egui::Stroke::NONE));
        response
            .on_hover_text(format!("A key at {:.2} s. Drag to move it; right-click for easing", key.time))
            .context_menu(|ui| {
                let eases = [
                    (Ease::Smooth, "Smooth", "Start and stop gently"),
                    (Ease::Linear, "Linear", "Move at a steady rate"),
                    (Ease::In, "Ease in", "Start gently"),
                    (Ease::Out, "Ease out", "Stop gently"),
                    (Ease::Hold, "Hold", "Keep the value until the next key"),
                ];
                eases
                    .into_iter()
                    .for_each(|(ease, name, help)| _ = ui.radio_value(&mut key.ease, ease, name).on_hover_text(help));
                button(ui, "Delete key", "Remove this key").then(|| doomed = Some(index));
            });
    }
    doomed.map(|index| track.keys.remove(index));
}

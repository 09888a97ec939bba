//! The style, and controls that cannot be made without a tooltip.

use crate::colour::{Colour, Linear};
use crate::scene::Look;
use bevy_egui::EguiContexts;
use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{self, Color32, Response, Ui};
use std::ops::RangeInclusive;

pub const ACCENT: Color32 = Color32::from_rgb(0x00, 0x72, 0xb2);
pub const PICKED: Color32 = Color32::from_rgb(0xd5, 0x5e, 0x00);
pub const INK: Color32 = Color32::from_gray(40);
const LABEL_WIDTH: f32 = 78.0;

pub fn set_style(mut contexts: EguiContexts) -> bevy::prelude::Result {
    let context = contexts.ctx_mut()?;
    context.set_theme(egui::Theme::Light);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = egui::vec2(6.0, 4.0);
        style.spacing.button_padding = egui::vec2(6.0, 2.0);
        style.spacing.slider_width = 130.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        // Blinking and fading would keep the window awake, and crawl on a software adapter.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.visuals.panel_fill = colour(Look::default().background.linear());
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(55);
        style.visuals.widgets.inactive.fg_stroke.color = INK;
        style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0xe8, 0xe7, 0xe2);
        style.visuals.widgets.inactive.bg_fill = Color32::from_rgb(0xde, 0xdd, 0xd8);
        style.visuals.selection.bg_fill = Color32::from_rgb(0xb4, 0xd8, 0xf0);
        style.visuals.slider_trailing_fill = true;
        // Bevy blends in linear light, which would make dark text on a light panel look thin.
        style.visuals.text_options.alpha_from_coverage = egui::epaint::AlphaFromCoverage::Gamma(0.45);
        style.visuals.weak_text_color = Some(Color32::from_gray(105));
    });
    Ok(())
}

pub fn colour(linear: Linear) -> Color32 {
    let [r, g, b] = Colour::from_linear(linear).0;
    Color32::from_rgb(r, g, b)
}

pub fn section(ui: &mut Ui, title: &str, open: bool, help: &str, body: impl FnOnce(&mut Ui)) {
    let header = egui::CollapsingHeader::new(egui::RichText::new(title).strong().size(14.0)).default_open(open);
    header.show_unindented(ui, body).header_response.on_hover_text(help);
    ui.separator();
}

/// A labelled line of controls.
pub fn row<R>(ui: &mut Ui, label: &str, body: impl FnOnce(&mut Ui) -> R) -> R {
    let line = |ui: &mut Ui| {
        let start = ui.cursor().left();
        ui.label(label);
        ui.add_space((start + LABEL_WIDTH - ui.cursor().left()).max(0.0));
        body(ui)
    };
    ui.horizontal(line).inner
}

pub fn button(ui: &mut Ui, text: &str, help: &str) -> bool {
    button_if(ui, true, text, help)
}

pub fn button_if(ui: &mut Ui, enabled: bool, text: &str, help: &str) -> bool {
    ui.add_enabled(enabled, egui::Button::new(text)).on_hover_text(help).on_disabled_hover_text(help).clicked()
}

pub fn check(ui: &mut Ui, value: &mut bool, text: &str, help: &str) -> bool {
    ui.checkbox(value, text).on_hover_text(help).changed()
}

/// A value outside the range is shown as it is, and changes only when the user moves it.
pub fn slider(ui: &mut Ui, label: &str, value: &mut f64, range: RangeInclusive<f64>, help: &str) -> bool {
    let digits = |value: f64, _| crate::scene::report::brief(value, 3);
    row(ui, label, |ui| {
        ui.add(egui::Slider::new(value, range).clamping(egui::SliderClamping::Edits).custom_formatter(digits))
            .on_hover_text(help)
            .changed()
    })
}

pub fn number<N: Numeric>(ui: &mut Ui, value: &mut N, range: RangeInclusive<N>, speed: f64, help: &str) -> Response {
    let field = egui::DragValue::new(value)
        .range(range)
        .speed(speed)
        .clamp_existing_to_range(false)
        .update_while_editing(false);
    ui.add(field.custom_formatter(|value, _| crate::scene::report::brief(value, 6))).on_hover_text(help)
}

/// A number that the scene may leave out, in which case it is `usual`.
pub fn optional<N: Numeric>(
    ui: &mut Ui,
    value: &mut Option<N>,
    usual: N,
    range: RangeInclusive<N>,
    help: &str,
) -> bool {
    let mut shown = value.unwrap_or(usual);
    let changed = number(ui, &mut shown, range, 0.05, help).changed() && shown != value.unwrap_or(usual);
    *value = changed.then_some(shown).or(*value);
    changed
}

/// One of several values, each with its name and what it does.
pub type Choice<'a, T> = (T, &'a str, &'a str);

pub fn combo<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[Choice<T>], width: f32, help: &str) -> bool {
    let (before, shown) = (*value, choices.iter().find(|choice| choice.0 == *value).map_or("", |choice| choice.1));
    let list = |ui: &mut Ui| {
        choices
            .iter()
            .for_each(|&(choice, name, help)| _ = ui.selectable_value(value, choice, name).on_hover_text(help))
    };
    egui::ComboBox::new(ui.next_auto_id(), "")
        .width(width)
        .height(400.0)
        .selected_text(shown)
        .show_ui(ui, list)
        .response
        .on_hover_text(help);
    *value != before
}

pub fn choose<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: &mut T, choices: &[Choice<T>], help: &str) -> bool {
    row(ui, label, |ui| combo(ui, value, choices, 170.0, help))
}

/// A few choices side by side.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: &mut T, choices: &[Choice<T>]) -> bool {
    let before = *value;
    row(ui, label, |ui| {
        choices.iter().for_each(|&(choice, name, help)| {
            _ = ui
                .add(egui::Button::new(name).selected(*value == choice))
                .on_hover_text(help)
                .clicked()
                .then(|| *value = choice)
        })
    });
    *value != before
}

/// A table of numbers, typed as text. It is taken over when the field is left, if it reads.
pub fn number_table(ui: &mut Ui, rows: &mut Vec<Vec<f64>>, help: &str) -> bool {
    let id = ui.next_auto_id().with("typed");
    let written = || {
        rows.iter()
            .map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(written);
    let field = if rows.len() > 1 {
        egui::TextEdit::multiline(&mut text).desired_rows(2)
    } else {
        egui::TextEdit::singleline(&mut text)
    };
    let response = ui.add(field.font(egui::TextStyle::Monospace).desired_width(f32::INFINITY)).on_hover_text(help);
    let line = |line: &str| {
        line.split_whitespace().map(|word| crate::io::read::text::number(word.trim_end_matches(','))).collect()
    };
    let read: crate::error::Result<Vec<Vec<f64>>> =
        text.lines().filter(|line| !line.trim().is_empty()).map(line).collect();
    ui.data_mut(|data| {
        if response.has_focus() {
            data.insert_temp(id, text);
        } else {
            data.remove::<String>(id)
        }
    });
    match read {
        Ok(read) if response.lost_focus() && read != *rows && !read.is_empty() => *rows = read,
        Ok(_) => return false,
        Err(error) => {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
            return false;
        }
    }
    true
}

/// A small panel that floats over the view.
pub fn card(
    context: &egui::Context,
    id: &str,
    corner: egui::Align2,
    at: egui::Pos2,
    fill: Option<Color32>,
    body: impl FnOnce(&mut Ui),
) {
    egui::Area::new(egui::Id::new(id)).pivot(corner).fixed_pos(at).order(egui::Order::Middle).show(context, |ui| {
        let frame = egui::Frame::popup(ui.style()).shadow(egui::Shadow::NONE);
        frame.fill(fill.unwrap_or(frame.fill)).show(ui, body);
    });
}

//! The colours and spacing of the panels.

use crate::base::{Colour, Linear};
use crate::scene::document::Look;
use bevy_egui::egui::{self, Color32};

pub const ACCENT: Color32 = Color32::from_rgb(0x00, 0x72, 0xb2);
pub const PICKED: Color32 = Color32::from_rgb(0xd5, 0x5e, 0x00);
pub const INK: Color32 = Color32::from_gray(40);
pub const WARNING_FILL: Color32 = Color32::from_rgb(0xfd, 0xf0, 0xcf);
pub const ERROR_FILL: Color32 = Color32::from_rgb(0xfb, 0xdd, 0xd5);

pub fn apply(context: &egui::Context) {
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
}

pub fn colour(linear: Linear) -> Color32 {
    let [r, g, b] = Colour::from_linear(linear).0;
    Color32::from_rgb(r, g, b)
}

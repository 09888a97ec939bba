//! Controls that cannot be made without a tooltip. Each is given a value, and returns the new one if the
//! user has changed it.

use super::style::ACCENT;
use crate::base::{Choice, Colour, Result, brief};
use crate::model::io::read::text;
use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{self, Color32, Response, Ui};
use std::ops::RangeInclusive;

const LABEL_WIDTH: f32 = 78.0;
const COMBO_WIDTH: f32 = 170.0;
/// A whole number changes by one for each thirty points that it is dragged.
const COUNT_SPEED: f64 = 0.03;

/// A window that is narrower than this, in points, has no room for anything beside the view.
const NARROW: f32 = 720.0;
/// The margin around the content of a dialog.
const MODAL_MARGIN: i8 = 14;

pub fn is_narrow(context: &egui::Context) -> bool {
    context.viewport_rect().width() < NARROW
}

/// Gives a control without a text of its own the name that screen readers and tests find it by.
pub fn named(response: Response, name: &str) -> Response {
    let [x0, y0, x1, y1] =
        [response.rect.left(), response.rect.top(), response.rect.right(), response.rect.bottom()].map(f64::from);
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_label(name);
        node.set_bounds(egui::accesskit::Rect { x0, y0, x1, y1 });
    });
    response
}

pub fn section(ui: &mut Ui, title: &str, open: bool, help: &str, body: impl FnOnce(&mut Ui)) {
    let is_revealed = ui.data_mut(|data| data.remove_temp::<bool>(reveal_id(title)));
    let header = egui::CollapsingHeader::new(egui::RichText::new(title).strong().size(14.0)).default_open(open);
    let response = header.open(is_revealed).show_unindented(ui, body).header_response.on_hover_text(help);
    // The panel can scroll that far only once it has been laid out with the section open.
    if ui.data_mut(|data| data.remove_temp::<bool>(response.id)).is_some() {
        response.scroll_to_me_animation(Some(egui::Align::TOP), egui::style::ScrollAnimation::none());
        ui.ctx().request_repaint();
    }
    if is_revealed.is_some() {
        ui.data_mut(|data| data.insert_temp(response.id, true));
        ui.ctx().request_repaint();
    }
    ui.separator();
}

fn reveal_id(section: &str) -> egui::Id {
    egui::Id::new(("call for", section))
}

/// Opens a section and scrolls to it.
pub fn reveal_section(context: &egui::Context, section: &str) {
    context.data_mut(|data| data.insert_temp(reveal_id(section), true));
    context.request_repaint();
}

/// Details that start folded away.
pub fn fold(ui: &mut Ui, title: &str, help: &str, body: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(title).show_unindented(ui, body).header_response.on_hover_text(help);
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

pub fn menu(ui: &mut Ui, title: &str, help: &str, body: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, body).response.on_hover_text(help);
}

/// A button that shows whether it is selected.
pub fn toggle(ui: &mut Ui, is_selected: bool, text: &str, help: &str) -> bool {
    ui.add(egui::Button::new(text).selected(is_selected)).on_hover_text(help).clicked()
}

/// A small cross that removes something.
pub fn cross(ui: &mut Ui, name: &str, help: &str) -> bool {
    named(ui.small_button("×"), name).on_hover_text(help).clicked()
}

pub fn outline_thumbnail(ui: &Ui, rect: egui::Rect, is_marked: bool) {
    let stroke = if is_marked { egui::Stroke::new(2.0, ACCENT) } else { ui.visuals().window_stroke };
    ui.painter().rect_stroke(rect, 3, stroke, egui::StrokeKind::Inside);
}

/// A labelled line of text.
pub fn fact(ui: &mut Ui, label: &str, text: impl Into<egui::WidgetText>, help: &str) {
    row(ui, label, |ui| ui.add(egui::Label::new(text).wrap()).on_hover_text(help));
}

pub fn check(ui: &mut Ui, mut value: bool, text: &str, help: &str) -> Option<bool> {
    ui.checkbox(&mut value, text).on_hover_text(help).changed().then_some(value)
}

/// A labelled slider. A value outside the range is shown as it is, and changes only when the user moves it.
pub fn slider(ui: &mut Ui, label: &str, mut value: f64, range: RangeInclusive<f64>, help: &str) -> Option<f64> {
    let slider = egui::Slider::new(&mut value, range)
        .clamping(egui::SliderClamping::Edits)
        .custom_formatter(|value, _| brief(value, 3));
    row(ui, label, |ui| named(ui.add(slider), label).on_hover_text(help).changed()).then_some(value)
}

/// A number that can be dragged or typed. `help` is also its accessible name.
pub fn number<N: Numeric>(ui: &mut Ui, value: N, range: RangeInclusive<N>, speed: f64, help: &str) -> Option<N> {
    let mut new = value;
    let field = egui::DragValue::new(&mut new)
        .range(range)
        .speed(speed)
        .clamp_existing_to_range(false)
        .update_while_editing(false);
    let has_changed =
        named(ui.add(field.custom_formatter(|value, _| brief(value, 6))), help).on_hover_text(help).changed();
    (has_changed && new != value).then_some(new)
}

/// A field for a small whole number.
pub fn count<N: Numeric>(ui: &mut Ui, value: N, range: RangeInclusive<N>, help: &str) -> Option<N> {
    number(ui, value, range, COUNT_SPEED, help)
}

pub fn colour_button(ui: &mut Ui, Colour(mut picked): Colour, help: &str) -> Option<Colour> {
    // The picker goes through floats, and would change an untouched colour by rounding.
    named(ui.color_edit_button_srgb(&mut picked), help).on_hover_text(help).changed().then_some(Colour(picked))
}

/// A drop-down list. `help` is also its accessible name.
pub fn combo<T: Copy + PartialEq>(ui: &mut Ui, value: T, choices: &[Choice<T>], width: f32, help: &str) -> Option<T> {
    let mut new = value;
    let shown = choices.iter().find(|choice| choice.value == value).map_or("", |choice| choice.name);
    let list = |ui: &mut Ui| {
        for choice in choices {
            ui.selectable_value(&mut new, choice.value, choice.name).on_hover_text(choice.help);
        }
    };
    let combo = egui::ComboBox::new(ui.next_auto_id(), "").width(width).height(400.0).selected_text(shown);
    named(combo.show_ui(ui, list).response, help).on_hover_text(help);
    (new != value).then_some(new)
}

pub fn choose<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: T, choices: &[Choice<T>], help: &str) -> Option<T> {
    row(ui, label, |ui| combo(ui, value, choices, COMBO_WIDTH, help))
}

/// A few choices side by side.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: T, choices: &[Choice<T>]) -> Option<T> {
    let mut new = value;
    row(ui, label, |ui| {
        for choice in choices {
            if toggle(ui, value == choice.value, choice.name, choice.help) {
                new = choice.value;
            }
        }
    });
    (new != value).then_some(new)
}

/// A text field whose value is returned when the field loses focus, if `read` can parse it.
pub fn typed<T>(ui: &mut Ui, text: String, help: &str, read: impl Fn(&str) -> Result<T>) -> Option<T> {
    let (id, is_long) = (ui.next_auto_id().with("typed"), text.contains('\n'));
    let mut typed = ui.data(|data| data.get_temp(id)).unwrap_or(text);
    let field = if is_long {
        egui::TextEdit::multiline(&mut typed).desired_rows(2)
    } else {
        egui::TextEdit::singleline(&mut typed)
    };
    let response =
        named(ui.add(field.font(egui::TextStyle::Monospace).desired_width(f32::INFINITY)), help).on_hover_text(help);
    let read = read(&typed);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    if let Err(error) = &read {
        ui.colored_label(ui.visuals().error_fg_color, error.to_string());
    }
    if response.lost_focus() { read.ok() } else { None }
}

/// A table of numbers, typed as text.
pub fn number_table(ui: &mut Ui, rows: &[Vec<f64>], help: &str) -> Option<Vec<Vec<f64>>> {
    let write_row = |row: &Vec<f64>| row.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    let read_row = |line: &str| line.split_whitespace().map(|word| text::number(word.trim_end_matches(','))).collect();
    let read = |typed: &str| typed.lines().filter(|line| !line.trim().is_empty()).map(read_row).collect();
    typed(ui, rows.iter().map(write_row).collect::<Vec<_>>().join("\n"), help, read)
        .filter(|read: &Vec<Vec<f64>>| read != rows && !read.is_empty())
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

/// Shows a modal dialog, and returns whether the user asked to leave it, with Esc or a click outside.
pub fn modal(context: &egui::Context, title: &str, width: f32, body: impl FnOnce(&mut Ui)) -> bool {
    let modal = egui::Modal::new(egui::Id::new(title)).backdrop_color(Color32::from_black_alpha(60));
    show_modal(context, modal, title, width, body).should_close()
}

/// Shows a modal dialog at the left of the window, or at the bottom of a narrow one, so that the view stays visible.
pub fn modal_beside_view(
    context: &egui::Context,
    title: &str,
    width: f32,
    body: impl FnOnce(&mut Ui),
) -> egui::ModalResponse<()> {
    let (side, offset) = if is_narrow(context) {
        (egui::Align2::CENTER_BOTTOM, [0.0, -4.0])
    } else {
        (egui::Align2::LEFT_CENTER, [8.0, 0.0])
    };
    let area = egui::Modal::default_area(egui::Id::new(title)).anchor(side, offset);
    let modal = egui::Modal::new(egui::Id::new(title)).area(area).backdrop_color(Color32::TRANSPARENT);
    show_modal(context, modal, title, width, body)
}

fn show_modal(
    context: &egui::Context,
    modal: egui::Modal,
    title: &str,
    width: f32,
    body: impl FnOnce(&mut Ui),
) -> egui::ModalResponse<()> {
    let content = |ui: &mut Ui| {
        ui.set_width(width.min(context.viewport_rect().width() - 2.0 * f32::from(MODAL_MARGIN) - 10.0));
        ui.spacing_mut().item_spacing.y = 7.0;
        ui.heading(title);
        body(ui);
    };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(MODAL_MARGIN);
    modal.frame(frame).show(context, content)
}

pub fn is_entered(ui: &Ui) -> bool {
    ui.input(|input| input.key_pressed(egui::Key::Enter))
}

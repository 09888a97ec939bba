//! The generations of a hoisted curve as small plots, and what they suggest of its limit.

use crate::attractor::hoist::generations::Generation;
use crate::base::brief;
use crate::scene::document::ObjectEdit;
use crate::scene::objects::types::hoist::Hoist;
use crate::scene::objects::{Geometry, TypeFacts};
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::style::ACCENT;
use crate::viewer::panels::widgets::{check, fact, named, row};
use bevy_egui::egui::{self, Stroke, Ui, vec2};

const PLOT_SIZE: egui::Vec2 = vec2(146.0, 38.0);
const DOT_RADIUS: f32 = 2.5;

struct Series {
    label: &'static str,
    help: &'static str,
    value: fn(&Generation) -> Option<f64>,
}

const SERIES: [Series; 3] = [
    Series { label: "Length", help: "The length of each generation", value: |own| Some(own.length) },
    Series {
        label: "Change",
        help: "The greatest distance between each generation and the one before",
        value: |own| own.change,
    },
    Series {
        label: "Crossings",
        help: "How often each generation crosses itself",
        value: |own| own.crossings.map(|count| count as f64),
    },
];

pub fn show(ui: &mut Ui, editor: &mut Editor, facts: &TypeFacts) {
    ui.weak(format!("Generations 0 to {}, on logarithmic scales", facts.generations.len().saturating_sub(1)));
    for series in &SERIES {
        row(ui, series.label, |ui| plot(ui, series, &facts.generations));
    }
    mark_crossings(ui, editor);
    let Some(limit) = facts.limit_estimate else {
        return fact(ui, "Limit", "takes 2 generations or more", "The estimate compares the changes");
    };
    let help = format!("Each change is about {} times the last. Below 1 they add up", brief(limit.change_ratio, 2));
    fact(ui, "Limit", format!("{} (an estimate)", limit.verdict()), &help);
    if let Some(dimension) = limit.dimension {
        fact(ui, "Dimension", format!("{dimension:.2} (an estimate)"), "From how fast the length grows");
    }
}

fn mark_crossings(ui: &mut Ui, editor: &mut Editor) {
    let Some(Geometry::Hoist(curve)) = editor.geometry_at_rest().map(|rest| &**rest) else { return };
    let help = "Put a dot wherever the curve crosses itself";
    if let Some(mark_crossings) = row(ui, "", |ui| check(ui, curve.mark_crossings, "Mark them on the curve", help)) {
        let marked = Geometry::Hoist(Hoist { mark_crossings, ..curve.clone() });
        editor.edit_selected(ObjectEdit::Rule(Box::new(marked)));
    }
}

/// Plots a series on a logarithmic scale. A zero lies on the floor, a step below the least of the other values.
fn plot(ui: &mut Ui, series: &Series, generations: &[Generation]) {
    let values = || generations.iter().enumerate().filter_map(|(number, own)| Some((number, (series.value)(own)?)));
    let logarithms = || values().filter(|(_, value)| *value > 0.0).map(|(_, value)| value.ln());
    let has_zero = values().any(|(_, value)| value == 0.0);
    let floor = logarithms().reduce(f64::min).unwrap_or(0.0) - f64::from(has_zero);
    let height = logarithms().fold(0.1, |most: f64, own| most.max(own - floor));

    let (response, painter) = ui.allocate_painter(PLOT_SIZE, egui::Sense::hover());
    let area = response.rect.shrink(2.0 * DOT_RADIUS);
    let position = |(number, value): (usize, f64)| {
        let share = ((value.ln() - floor) / height).max(0.0) as f32;
        area.lerp_inside(vec2(number as f32 / (generations.len() - 1).max(1) as f32, 1.0 - share))
    };
    painter.rect_filled(response.rect, 3.0, ui.visuals().extreme_bg_color);
    painter.line(values().map(position).collect(), Stroke::new(1.2, ACCENT));
    for at in values().map(position) {
        painter.circle_filled(at, DOT_RADIUS, ACCENT);
    }
    let text = |value: f64| if value.fract() == 0.0 { value.to_string() } else { brief(value, 3) };
    let table: String = values().map(|(number, value)| format!("\n{number}:  {}", text(value))).collect();
    named(response, series.help).on_hover_text(format!("{}{table}", series.help));
    ui.label(generations.last().and_then(series.value).map_or("–".into(), text));
}

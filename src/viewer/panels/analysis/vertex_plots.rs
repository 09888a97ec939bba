//! The pictures of a vertex's analysis: its spectrum, its characteristic map, and the weights that are smooth.

use crate::attractor::ifs::Uv;
use crate::attractor::schemes::extraordinary::{CharacteristicMap, Spectrum, VertexAnalysis};
use crate::base::{brief, interval};
use crate::viewer::panels::style::{ACCENT, INK, PICKED};
use crate::viewer::panels::widgets::named;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};
use nalgebra::{Complex, ComplexField, Rotation2};
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

const SIDE: f32 = 138.0;
const FONT: FontId = FontId::proportional(10.5);
/// Only this many Fourier indices are plotted, since higher ones add nothing that the first do not show.
const MOST_INDICES: usize = 7;
/// Rings are drawn down to this radius, in points, and up to this number.
const SMALLEST_RING: f64 = 1.5;
const MOST_RINGS: usize = 12;
/// Above this valence, the characteristic map is drawn without the lines between its patches.
const MOST_OUTLINED: usize = 24;
const RING_FILLS: [Color32; 2] = [Color32::from_rgb(0xb4, 0xd8, 0xf0), Color32::from_rgb(0xf6, 0xdc, 0xa0)];

/// Paints a square with a caption below it, and returns the square to draw in.
fn frame(ui: &mut Ui, caption: &str, help: &str) -> (Painter, Rect) {
    let (response, painter) = ui.allocate_painter(vec2(SIDE, SIDE + 14.0), Sense::hover());
    let square = Rect::from_min_size(response.rect.min, vec2(SIDE, SIDE));
    painter.rect_filled(square, 3.0, ui.visuals().extreme_bg_color);
    painter.text(response.rect.center_bottom(), Align2::CENTER_BOTTOM, caption, FONT, ui.visuals().weak_text_color());
    named(response, caption).on_hover_text(help);
    (painter, square)
}

fn in_words(value: &Complex<f64>) -> String {
    let real = brief(value.re, 4);
    if value.im == 0.0 { real } else { format!("{real}{:+.4}i", value.im) }
}

/// Plots a column of dots for each Fourier index. A dot is hollow unless its eigenvalue is positive.
pub fn spectrum(ui: &mut Ui, spectrum: &Spectrum) {
    let columns = &spectrum.by_index[..spectrum.by_index.len().min(MOST_INDICES)];
    let line = |(index, values): (usize, &Vec<Complex<f64>>)| {
        format!("\n{index}:  {}", Vec::from_iter(values.iter().map(in_words)).join(", "))
    };
    let table: String = columns.iter().enumerate().map(line).collect();
    let help = format!("The eigenvalues of one step, by how many waves their nets have around the vertex:{table}");
    let (painter, square) = frame(ui, "Eigenvalues by index", &help);
    let (area, weak) = (
        Rect::from_min_max(square.min + vec2(17.0, 9.0), square.max - vec2(5.0, 15.0)),
        ui.visuals().weak_text_color(),
    );
    let height = |modulus: f64| egui::lerp(area.bottom()..=area.top(), modulus.min(1.0) as f32);
    let column = |index: usize| egui::lerp(area.x_range(), (index as f32 + 0.5) / columns.len() as f32);

    let (lambda, mu) = (spectrum.subdominant, spectrum.subsubdominant);
    let levels =
        [("0", 0.0, weak), ("1", 1.0, weak), ("λ²", lambda.modulus().powi(2), weak), ("λ", lambda.modulus(), ACCENT)];
    for (name, level, colour) in levels {
        let ends = [area.left(), area.right()].map(|x| pos2(x, height(level)));
        painter.extend(Shape::dashed_line(&ends, Stroke::new(0.8, colour), 3.0, 3.0));
        // A label that would overlap the zero's is left out.
        if level == 0.0 || area.bottom() - height(level) > 8.0 {
            painter.text(ends[0] - vec2(3.0, 0.0), Align2::RIGHT_CENTER, name, FONT, colour);
        }
    }
    let dot = |index: usize, value: Complex<f64>, radius: f32, colour: Color32| {
        let fill = if value.re > 0.0 && value.im == 0.0 { colour } else { Color32::WHITE };
        painter.circle(pos2(column(index), height(value.modulus())), radius, fill, Stroke::new(1.2, colour));
    };
    for (index, values) in columns.iter().enumerate() {
        painter.text(pos2(column(index), square.bottom() - 1.0), Align2::CENTER_BOTTOM, index.to_string(), FONT, weak);
        values.iter().for_each(|&value| dot(index, value, 1.8, weak));
    }
    dot(lambda.index, lambda.value, 3.2, ACCENT);
    dot(mu.index, mu.value, 3.2, PICKED);
    painter.text(pos2(column(mu.index) + 6.0, height(mu.modulus()) - 6.0), Align2::LEFT_CENTER, "μ", FONT, PICKED);
}

pub fn characteristic_map(ui: &mut Ui, map: &CharacteristicMap, analysis: &VertexAnalysis) {
    let help = "What the surface around the vertex looks like from ever closer. Each ring is λ times the one around it";
    let (painter, square) = frame(ui, "Characteristic map", help);
    let reach = map.outlines.iter().flatten().map(Uv::norm).fold(f64::MIN_POSITIVE, f64::max);
    let radii = std::iter::successors(Some(f64::from(SIDE / 2.0 - 5.0)), |radius| Some(radius * analysis.subdominant));
    let (mut fills, mut lines) = (egui::Mesh::default(), Vec::new());
    for (ring, radius) in radii.take_while(|&radius| radius > SMALLEST_RING).take(MOST_RINGS).enumerate() {
        for sector in 0..analysis.valence {
            let rotation = Rotation2::new(TAU * (0.25 + sector as f64 / analysis.valence as f64));
            let position = |uv: &Uv| {
                let at = (rotation * uv * radius / reach).cast::<f32>();
                square.center() + vec2(at.x, -at.y)
            };
            for outline in &map.outlines {
                // A patch is nearly convex, so a triangle fan from its centroid fills it.
                let (middle, first) = (outline.iter().sum::<Uv>() / outline.len() as f64, fills.vertices.len() as u32);
                outline.iter().chain([&middle]).for_each(|uv| fills.colored_vertex(position(uv), RING_FILLS[ring % 2]));
                let last = first + outline.len() as u32;
                (first + 1..last).for_each(|vertex| fills.add_triangle(vertex - 1, vertex, last));
                if analysis.valence <= MOST_OUTLINED {
                    let width = (radius as f32 / 60.0).clamp(0.3, 0.8);
                    lines.push(Shape::line(outline.iter().map(position).collect(), Stroke::new(width, INK)));
                }
            }
        }
    }
    painter.add(fills);
    painter.extend(lines);
}

/// Draws a bar under the slider that marks the weights which pass Reif's test, with a tick at the rule's own weight.
pub fn smooth_weights(ui: &mut Ui, offered: &RangeInclusive<f64>, smooth: Option<[f64; 2]>, own: f64) {
    let (response, painter) = ui.allocate_painter(vec2(ui.spacing().slider_width, 20.0), Sense::hover());
    // The slider's handle stops short of its ends.
    let rail = response.rect.x_range().shrink(ui.spacing().interact_size.y / 2.5);
    let at = |weight: f64| egui::remap_clamp(weight as f32, *offered.start() as f32..=*offered.end() as f32, rail);
    let (top, weak) = (response.rect.top(), ui.visuals().weak_text_color());
    let bar = |ends: [f32; 2]| Rect::from_x_y_ranges(ends[0]..=ends[1], top + 1.0..=top + 6.0);
    painter.rect_filled(bar([rail.min, rail.max]), 2.0, PICKED.gamma_multiply(0.35));
    if let Some(ends) = smooth {
        painter.rect_filled(bar(ends.map(at)), 2.0, ACCENT);
        let (middle, text) = ((at(ends[0]) + at(ends[1])) / 2.0, ends.map(|end| brief(end, 3)).join(" to "));
        painter.text(pos2(middle, top + 7.0), Align2::CENTER_TOP, text, FONT, weak);
    }
    painter.vline(at(own), top..=top + 7.0, Stroke::new(1.5, INK));
    let words = smooth.map_or("with no weight near the rule's own".into(), interval);
    let help = format!("Reif's test passes {words}");
    named(response, &help).on_hover_text(format!("{help}. The tick is the rule's own weight"));
}

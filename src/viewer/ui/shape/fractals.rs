//! Editors for affine systems, aggregates, complex curves and hoisting.

use crate::hoist::{Extension, Flip, Spline};
use crate::ifs::{Bounds, Point};
use crate::io::read::fractint;
use crate::scene::geometry::{Affine, Aggregate, Complex, Hoist, Matrices, Symmetry};
use crate::schemes::affine::AffineMap;
use crate::schemes::complex::converges;
use crate::viewer::ui::widgets::{
    ACCENT, Choice, INK, PICKED, button, button_if, check, choose, combo, number, number_table, row, tabs,
};
use bevy_egui::egui::{self, Ui, vec2};

fn fold(ui: &mut Ui, title: &str, help: &str, body: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(title).show_unindented(ui, body).header_response.on_hover_text(help);
}

pub fn affine(ui: &mut Ui, system: &mut Affine) -> bool {
    if let Some(entries) = system.loaded.clone().filter(|entries| entries.len() > 1) {
        let helps: Vec<String> = entries
            .iter()
            .map(|entry| entry.maps.as_ref().map_or_else(ToString::to_string, |maps| format!("{} maps", maps.len())))
            .collect();
        let choices: Vec<Choice<&str>> = entries
            .iter()
            .zip(&helps)
            .map(|(entry, help)| (entry.name.as_str(), entry.name.as_str(), help.as_str()))
            .collect();
        let mut name = fractint::choose(&entries, system.entry.as_deref()).map_or("", |entry| &entry.name);
        if choose(ui, "Entry", &mut name, &choices, "The entries of the file") {
            (system.entry, system.frame) = (Some(name.into()), Vec::new());
            return true;
        }
    }
    let Ok(before) = system.maps().map(<[AffineMap]>::to_vec) else { return false };
    let (mut maps, axes) = (before.clone(), if before.iter().all(AffineMap::is_plane) { 2 } else { 3 });
    ui.horizontal(|ui| {
        button(ui, "Add a map", "Add a smaller copy of the last map")
            .then(|| maps.extend(before.last().map(|map| AffineMap { linear: map.linear * 0.6, ..*map })));
        button_if(ui, maps.len() > 1, "Remove the last", "Remove the last map").then(|| maps.pop());
    });
    fold(ui, "Coefficients", "Type the maps' numbers. With the cage on, their frames can be dragged instead", |ui| {
        for (index, map) in maps.iter_mut().enumerate().take(64) {
            ui.horizontal(|ui| {
                ui.weak(format!("Map {}, probability", index + 1));
                let mut odds = map.probability.unwrap_or(0.0);
                number(ui, &mut odds, 0.0..=1.0, 0.002, "How often the chaos game takes this map")
                    .changed()
                    .then(|| map.probability = Some(odds));
            });
            for i in 0..axes {
                ui.horizontal(|ui| {
                    (0..axes).for_each(|j| {
                        _ = number(ui, &mut map.linear[(i, j)], -10.0..=10.0, 0.002, "An entry of the matrix")
                    });
                    ui.label("+");
                    number(ui, &mut map.shift[i], -1e9..=1e9, 0.01, "The shift");
                });
            }
        }
    });
    let renumbered = maps.len() != before.len();
    if maps != before {
        *system = Affine { maps, frame: std::mem::take(&mut system.frame), ..Affine::default() };
    }
    renumbered
}

pub fn matrices(ui: &mut Ui, system: &mut Matrices) -> bool {
    fold(ui, "Matrices", "Type the subdivision matrices", |ui| {
        super::splines::divisor(ui, &mut system.divisor);
        for (index, rows) in system.maps.iter_mut().enumerate().take(64) {
            ui.weak(format!("Map {}", index + 1));
            number_table(ui, rows, "A row per line, each summing to the divisor; click outside to use it");
        }
    });
    false
}

pub fn aggregate(ui: &mut Ui, curves: &mut Aggregate) -> bool {
    let (count, bounds) = (curves.u.len(), Bounds::of(&curves.points));
    ui.horizontal(|ui| {
        if button(ui, "Add a curve", "Mix in the maps of one more quadratic curve") {
            curves.points.extend(
                [[0.0, 0.4], [0.5, 0.8], [1.0, 0.4]]
                    .map(|[x, y]| bounds.min + bounds.size().component_mul(&Point::new(x, y, 0.0))),
            );
            curves.u.push(0.5);
        }
        if button_if(ui, count > 1, "Remove the last", "Remove the last curve") {
            curves.u.pop();
            curves.points.truncate(3 * (count - 1));
        }
    });
    curves.u.len() != count
}

/// The plane of t. The lens in it, where |t| and |1 − t| are below 1, is where the system converges.
fn plane_of_t(ui: &mut Ui, t: &mut [f64; 2]) {
    const UNIT: f32 = 72.0;
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 6.0, 1.9 * UNIT), egui::Sense::click_and_drag());
    let position = |[re, im]: [f64; 2]| rect.center() + vec2(re as f32 - 0.5, -im as f32) * UNIT;
    let arc = |side: f64| {
        (-12..12)
            .map(move |i| (f64::from(i) * 5.0).to_radians())
            .map(move |angle| [0.5 + side * (angle.cos() - 0.5), -side * angle.sin()])
    };
    let (painter, faint) = (ui.painter_at(rect), ui.visuals().window_stroke);
    painter.rect(rect, 3, ui.visuals().extreme_bg_color, faint, egui::StrokeKind::Inside);
    painter.add(egui::Shape::convex_polygon(
        arc(1.0).chain(arc(-1.0)).map(position).collect(),
        ui.visuals().selection.bg_fill,
        egui::Stroke::new(1.0, ACCENT),
    ));
    painter.hline(rect.x_range(), rect.center().y, faint);
    for (at, anchor, text) in [
        ([-0.05, 0.0], egui::Align2::RIGHT_TOP, "0"),
        ([1.05, 0.0], egui::Align2::LEFT_TOP, "1"),
        ([0.5, -0.25], egui::Align2::CENTER_CENTER, "converges"),
    ] {
        painter.text(position(at), anchor, text, egui::FontId::proportional(11.0), INK);
    }
    if let Some(offset) = response.interact_pointer_pos().map(|pointer| (pointer - rect.center()) / UNIT) {
        let wanted = [f64::from(offset.x) + 0.5, f64::from(-offset.y)].map(|part| (part * 200.0).round() / 200.0);
        converges(nalgebra::Complex::new(wanted[0], wanted[1])).then(|| *t = wanted);
    }
    painter.circle(position(*t), 5.0, PICKED, egui::Stroke::new(1.5, egui::Color32::WHITE));
    response.on_hover_text("Drag t. The system converges inside the lens");
}

pub fn complex(ui: &mut Ui, curve: &mut Complex) -> bool {
    plane_of_t(ui, &mut curve.t);
    ui.horizontal(|ui| {
        check(ui, &mut curve.takagi, "Takagi", "Scale heights by 1/(2·Im t), and draw Takagi's curve for comparison");
        if check(ui, &mut curve.spline_degree.is_some(), "B-spline", "A uniform B-spline in place of one Bézier curve")
        {
            curve.spline_degree = curve.spline_degree.xor(Some(2.min(curve.points.len() - 1)));
        }
        if let Some(degree) = &mut curve.spline_degree {
            number(ui, degree, 1..=curve.points.len().saturating_sub(1).max(1), 0.03, "The degree of the spline");
        }
    });
    false
}

const FLIPS: [Choice<Flip>; 4] = [
    (Flip::Repeat, "repeat", "Unchanged"),
    (Flip::ReflectY, "reflect y", "Mirrored left to right"),
    (Flip::ReflectX, "reflect x", "Mirrored top to bottom"),
    (Flip::Rotate, "rotate", "Turned by half a turn"),
];

/// A depth, where the object has one, stands for the generations.
pub fn hoist(ui: &mut Ui, curve: &mut Hoist, depth: &mut Option<f64>) -> bool {
    tabs(
        ui,
        "Base",
        &mut curve.spline,
        &[
            (Spline::BSpline, "B-spline", "Smoother, and only near its control points"),
            (Spline::CatmullRom, "Catmull-Rom", "Passes through its control points"),
        ],
    );
    row(ui, "Generations", |ui| {
        let mut generations = depth.map_or(curve.generations, |depth| depth.round() as u32);
        if number(ui, &mut generations, 0..=12, 0.03, "How often copies are hoisted").changed() {
            (curve.generations, *depth) = (generations, depth.map(|_| generations.into()));
        }
        check(ui, &mut curve.fill, "Fill", "Fill the curve by the even-odd rule");
    });
    let extensions = [
        (Extension::Clamp, "clamp", "Straight on along the x axis"),
        (Extension::Repeat, "repeat", "The base again"),
        (Extension::ReflectY, "reflect y", "Its mirror image, left to right"),
        (Extension::ReflectX, "reflect x", "Its mirror image, top to bottom"),
        (Extension::Rotate, "rotate", "The base turned by half a turn, which is always smooth"),
    ];
    choose(ui, "Boundary", &mut curve.boundary, &extensions, "How the base goes on beyond its ends");

    let copies = (curve.multiplicity.ceil() as usize).clamp(1, 64);
    let flip = |segments: &[Flip], copy: usize| segments.iter().cycle().nth(copy).copied().unwrap_or_default();
    let mut pattern = match curve.segments[..] {
        [] => Some(Flip::Repeat),
        [Flip::Repeat, second @ (Flip::ReflectY | Flip::Rotate)] => Some(second),
        _ => None,
    };
    let patterns = [
        (Some(Flip::Repeat), "repeat", "All copies alike"),
        (Some(Flip::ReflectY), "reflect y", "Every second copy mirrored left to right"),
        (Some(Flip::Rotate), "rotate", "Every second copy turned by half a turn"),
        (None, "each its own", "Choose for each copy"),
    ];
    if choose(ui, "Segments", &mut pattern, &patterns, "What is done to the copies") {
        curve.segments = match pattern {
            Some(Flip::Repeat) => Vec::new(),
            Some(second) => vec![Flip::Repeat, second],
            None => (0..copies.max(3)).map(|copy| flip(&curve.segments, copy)).collect(),
        };
    }
    if pattern.is_none() {
        let mut each: Vec<Flip> = (0..copies.max(3)).map(|copy| flip(&curve.segments, copy)).collect();
        let mut changed = false;
        for (line, flips) in each[..copies].chunks_mut(3).enumerate() {
            ui.horizontal(|ui| {
                flips.iter_mut().enumerate().for_each(|(i, flip)| {
                    changed |= combo(ui, flip, &FLIPS, 80.0, &format!("Copy {}", 3 * line + i + 1))
                })
            });
        }
        changed.then(|| curve.segments = each);
    }
    tabs(
        ui,
        "Editing",
        &mut curve.symmetry,
        &[
            (Symmetry::Free, "Free", "Each control point moves alone"),
            (Symmetry::Mirror, "Mirror", "A point's partner follows as its mirror image"),
            (Symmetry::Rotate, "Rotate", "A point's partner follows, turned by half a turn"),
        ],
    );
    row(ui, "Simplify", |ui| {
        let mut tolerance = curve.tolerance.unwrap_or(0.0);
        let changed = number(
            ui,
            &mut tolerance,
            0.0..=0.1,
            1e-5,
            "How far an export may stray from the curve, to have fewer points",
        )
        .changed();
        changed.then(|| curve.tolerance = Some(tolerance));
    });
    false
}

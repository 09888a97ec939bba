//! The panel of a complex curve.

use super::access::ShapeEditor;
use super::panel::{Panel, Template};
use crate::attractor::schemes::complex::converges;
use crate::base::brief;
use crate::scene::document::ObjectEdit;
use crate::scene::objects::Geometry;
use crate::scene::objects::types::complex::{Complex, T_PARTS};
use crate::viewer::panels::style::{ACCENT, INK, PICKED};
use crate::viewer::panels::widgets::{check, count};
use bevy_egui::egui::{self, Ui, vec2};
use std::borrow::Cow;

impl Panel for Complex {
    const TEMPLATES: &[Template] = &[Template { name: "Complex curve", scene: "levy" }];

    fn show(curve: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        // t may be animated, so it is shown as it is at the playhead and set as a parameter.
        if let Some(mesh) = editor.mesh()
            && let Geometry::Complex(posed) = &*mesh.object.geometry
            && let Some(t) = plane_of_t(ui, posed.t)
        {
            for (name, value) in T_PARTS.into_iter().zip(t) {
                editor.edit_selected(ObjectEdit::Parameter { name: name.into(), value });
            }
        }
        let highest = curve.points.len().saturating_sub(1).max(1);
        ui.horizontal(|ui| {
            let help = "Scale the offsets from the real curve by 1/(2·Im t), and draw Takagi's curve along it";
            if let Some(takagi) = check(ui, curve.takagi, "Takagi", help) {
                curve.to_mut().takagi = takagi;
            }
            if let Some(is_spline) =
                check(ui, curve.spline_degree.is_some(), "B-spline", "A uniform B-spline in place of one Bézier curve")
            {
                curve.to_mut().spline_degree = is_spline.then_some(highest.min(2));
            }
            if let Some(degree) =
                curve.spline_degree.and_then(|degree| count(ui, degree, 1..=highest, "The degree of the spline"))
            {
                curve.to_mut().spline_degree = Some(degree);
            }
        });
        if let Some(distance) = editor.figure().and_then(|figure| Some(figure.overlay()?.distance)) {
            ui.label(format!("At most {} from Takagi's curve", brief(distance, 2)));
        }
    }
}

/// Lets t be dragged in the complex plane. The system converges in the lens where |t| and |1 − t| are below 1.
fn plane_of_t(ui: &mut Ui, t: [f64; 2]) -> Option<[f64; 2]> {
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
    painter.circle(position(t), 5.0, PICKED, egui::Stroke::new(1.5, egui::Color32::WHITE));
    let offset = (response.on_hover_text("Drag t. The system converges inside the lens").interact_pointer_pos()?
        - rect.center())
        / UNIT;
    let wanted = [f64::from(offset.x) + 0.5, f64::from(-offset.y)].map(|part| (part * 200.0).round() / 200.0);
    converges(nalgebra::Complex::new(wanted[0], wanted[1])).then_some(wanted)
}

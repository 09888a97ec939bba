//! The card in the view's corner: the picked control points, or the point that was clicked.

use super::Studio;
use super::handles::{Handles, control_points, picked_centre, shift_picked};
use super::widgets::{INK, PICKED, button, card, colour, number, row, slider};
use crate::error::counted;
use crate::ifs::{Bounds, Point};
use crate::limits;
use crate::mesh::INFINITELY_SHARP;
use crate::scene::pick::inspect;
use crate::scene::report::{brief, brief_point};
use crate::scene::{Geometry, palette};
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, vec2};

const WIDTH: f32 = 272.0;

fn corner_card(painter: &Painter, title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    let mut closed = false;
    card(
        painter.ctx(),
        "inspector",
        Align2::RIGHT_TOP,
        painter.clip_rect().right_top() + vec2(-10.0, 10.0),
        None,
        |ui| {
            ui.set_width(WIDTH);
            ui.horizontal(|ui| {
                ui.strong(title);
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    closed = ui.small_button("×").on_hover_text("Close (Esc)").clicked()
                });
            });
            body(ui);
        },
    );
    closed
}

pub fn show(painter: &Painter, studio: &mut Studio, handles: &Handles) {
    let closed = match picked_centre(studio).filter(|_| studio.draft.look.cage) {
        Some(centre) => {
            let picked = &studio.app.session.selection.points;
            let title = if picked.len() == 1 {
                format!("Control point {}", picked.iter().sum::<usize>())
            } else {
                format!("{} control points", picked.len())
            };
            corner_card(painter, &title, |ui| points(ui, studio, handles, centre))
        }
        None => clicked_point(painter, studio).unwrap_or(false),
    };
    closed.then(|| studio.send(Command::Deselect));
}

fn points(ui: &mut Ui, studio: &mut Studio, handles: &Handles, centre: Point) {
    let (all, picked) = (control_points(studio).to_vec(), studio.app.session.selection.points.clone());
    let edges: Vec<[u32; 2]> = handles.picked_edges(&studio.app.session.selection).map(|(edge, _)| edge).collect();
    let Some(geometry) = studio.object().map(|object| &mut object.geometry) else { return };
    let (mut typed, speed, far) = (centre, Bounds::of(&all).diagonal() / 500.0, limits::COORDINATE / 10.0);
    ui.horizontal(|ui| {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate().take(if geometry.is_plane() { 2 } else { 3 }) {
            ui.label(name);
            number(
                ui,
                &mut typed[axis],
                -far..=far,
                speed,
                "Type or drag this coordinate; several points move by their middle",
            );
        }
    });
    let first = picked.first().copied().unwrap_or(0);
    if let Some(weights) = geometry.weights_mut() {
        let mut weight = weights.get(first).copied().unwrap_or(1.0);
        if slider(
            ui,
            "Weight",
            &mut weight,
            0.05..=10.0,
            "How strongly the point pulls; unequal weights make the shape rational",
        ) {
            weights.resize(all.len(), 1.0);
            picked.iter().for_each(|&point| weights.get_mut(point).into_iter().for_each(|own| *own = weight));
        }
    }
    if let Geometry::Mesh(mesh) = geometry {
        let mut sharpness = edges.first().map_or(0.0, |&edge| mesh.sharpness(edge));
        let help = format!(
            "The crease sharpness of {}; 10 never wears off",
            counted(edges.len(), "picked edge", "picked edges")
        );
        if edges.is_empty() {
            ui.weak("Click an edge to set its sharpness.");
        } else if slider(ui, "Sharpness", &mut sharpness, 0.0..=INFINITELY_SHARP.into(), &help) {
            edges.iter().for_each(|&edge| mesh.set_sharpness(edge, sharpness));
        }
    }
    let (mut added, mut removed) = (false, false);
    if geometry.can_change_point_count() {
        ui.horizontal(|ui| {
            added = button(ui, "Add a point after", "Add a control point after this one");
            removed = button(ui, "Remove", "Remove the picked points (Delete)");
        });
    }
    if added {
        geometry.insert_point(first);
        studio.app.session.selection.points = [first + 1].into();
    } else if removed {
        studio.send(Command::DeletePoints);
    } else if typed != centre && picked.len() == 1 {
        // Set, not shifted, so that a typed number is kept to its last digit.
        shift_picked(
            studio,
            all.iter().enumerate().map(|(i, point)| if i == first { typed } else { *point }).collect(),
            Point::zeros(),
        );
    } else if typed != centre {
        shift_picked(studio, all, typed - centre);
    }
}

/// Draws the nested tiles and nets that lead to the point. Returns whether its card was closed.
fn clicked_point(painter: &Painter, studio: &Studio) -> Option<bool> {
    let (hit, lookout) = (studio.app.session.selection.inspected.as_ref()?, &studio.app.session.lookout);
    let attractor = studio.frame.as_ref()?.figure(hit.object)?.attractor()?;
    let (found, view, maps) = (inspect(attractor, hit.root, &hit.address)?, lookout.view(), &attractor.subset.maps);
    let position = |world: &Point| lookout.position(&view, world);
    let ink = if studio.draft.look.is_dark() { Color32::WHITE } else { INK };
    for nest in &found.nests {
        let net: Vec<Option<Pos2>> = nest.net.iter().map(position).collect();
        let size = Rect::from_points(&net.iter().flatten().copied().collect::<Vec<_>>()).size().max_elem();
        if !(14.0..8.0 * lookout.rect.width()).contains(&size) {
            continue;
        }
        let faint = colour(palette::cage(&studio.draft.look)).gamma_multiply((size / 400.0).clamp(0.15, 0.45));
        for ends in
            nest.wires.iter().filter_map(|&[a, b]| Some([net[a as usize]?, net[b as usize]?])).filter(|_| size > 60.0)
        {
            painter.line_segment(ends, Stroke::new(0.8, faint));
        }
        net.iter().flatten().filter(|_| size > 60.0).for_each(|&point| _ = painter.circle_filled(point, 1.8, faint));
        painter.add(egui::Shape::line(nest.outline.iter().filter_map(position).collect(), Stroke::new(1.4, ink)));
    }
    if let Some(at) = position(&found.point.position) {
        let tip = position(&(found.point.position + found.point.normal * 0.09 / view.placement.scale));
        tip.into_iter().for_each(|tip| _ = painter.line_segment([at, tip], Stroke::new(2.0, PICKED)));
        painter.circle(at, 3.5, PICKED, Stroke::new(1.0, Color32::WHITE));
    }

    Some(corner_card(painter, "Point of the attractor", |ui| {
        let fact = |ui: &mut Ui, label: &str, text: String, help: &str| {
            _ = row(ui, label, |ui| ui.add(egui::Label::new(text).wrap()).on_hover_text(help))
        };
        let words = hit.address.chunks_exact(maps.power() as usize).map(|word| (maps.index(word) + 1).to_string());
        if attractor.shape.roots.list.len() > 1 {
            fact(
                ui,
                "Face",
                attractor.shape.roots.list[hit.root].face.to_string(),
                "The face or piece of the input, counted from 0",
            );
        }
        fact(
            ui,
            "Address",
            words.chain(["…".into()]).collect::<Vec<_>>().join(" "),
            "The maps that lead to it, coarsest first",
        );
        let digits = 5 + lookout.camera.zoom().log10().max(0.0) as usize;
        fact(
            ui,
            "Position",
            brief_point(found.point.position.into(), digits.min(16)),
            "Its exact place on the attractor",
        );
        if let Some(curvature) = found.curvature {
            fact(ui, "Normal", brief_point(found.point.normal.into(), 4), "The unit normal");
            fact(
                ui,
                "Mean",
                brief(curvature.mean, 3),
                "Mean curvature, positive where the surface bends away from its normal",
            );
            fact(ui, "Gaussian", brief(curvature.gaussian, 3), "Gaussian curvature, negative on a saddle");
            fact(
                ui,
                "Principal",
                curvature.principal().map(|k| brief(k, 3)).join(" and "),
                "The greatest and least curvature",
            );
        }
    }))
}

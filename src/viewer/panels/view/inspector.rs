//! The card in the view's corner: the picked control points, or the point that was clicked.

use super::access::ViewEditor;
use super::handles::{AXIS_NAMES, axis_count, move_picked, picked_centre};
use crate::attractor::mesh::INFINITELY_SHARP;
use crate::base::{Point, brief, brief_point, counted, limits};
use crate::output::inspect::nested_tiles::{Inspection, inspect};
use crate::output::inspect::pick::Hit;
use crate::picture::draw::palette;
use crate::scene::document::{MapEdit, ObjectEdit};
use crate::scene::evaluate::{Animation, Attractor};
use crate::scene::objects::{Geometry, Object, Start, WEIGHT, insert_after};
use crate::viewer::panels::analysis;
use crate::viewer::panels::style::{INK, PICKED, colour};
use crate::viewer::panels::widgets::{button, button_if, card, fact, number, reveal_section, row, slider};
use crate::viewer::{Animate, Command, ControlMesh};
use bevy_egui::egui::{self, Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, vec2};

const WIDTH: f32 = 272.0;
/// Dragging a coordinate by this many points moves it by the cage's diagonal.
const DRAG_PER_DIAGONAL: f64 = 500.0;
/// A nested tile is outlined from the first of these sizes in points, and shows its net from the second.
const LEAST_OUTLINED: f32 = 14.0;
const LEAST_WITH_NET: f32 = 60.0;
/// The normal's length, as a share of the view's height.
const NORMAL_LENGTH: f64 = 0.09;

/// Shows a card in the view's corner, and returns whether it was closed.
fn corner_card(painter: &Painter, title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    let mut is_closed = false;
    let corner = painter.clip_rect().right_top() + vec2(-10.0, 10.0);
    card(painter.ctx(), "inspector", Align2::RIGHT_TOP, corner, None, |ui| {
        ui.set_width(WIDTH);
        ui.horizontal(|ui| {
            ui.strong(title);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                is_closed = ui.small_button("×").on_hover_text("Close (Esc)").clicked();
            });
        });
        body(ui);
    });
    is_closed
}

pub fn show(painter: &Painter, editor: &mut ViewEditor) {
    let is_closed = match picked_centre(editor).zip(editor.mesh()) {
        Some((centre, mesh)) => {
            let picked = &editor.selection.points;
            let title = match picked.first() {
                Some(only) if picked.len() == 1 && *only >= mesh.points.len() => {
                    format!("Start vertex {}", only - mesh.points.len())
                }
                Some(only) if picked.len() == 1 => format!("Control point {only}"),
                _ => format!("{} control points", picked.len()),
            };
            corner_card(painter, &title, |ui| picked_points(ui, editor, &mesh, centre))
        }
        None => clicked_point(painter, editor).unwrap_or(false),
    };
    if is_closed {
        editor.send(Command::Deselect);
    }
}

fn picked_points(ui: &mut Ui, editor: &mut ViewEditor, mesh: &ControlMesh, centre: Point) {
    ui.horizontal(|ui| coordinates(ui, editor, mesh, centre));
    let (geometry, first) = (&mesh.object.geometry, editor.selection.points.first().copied().unwrap_or(0));
    if let Some(vertex) = first.checked_sub(mesh.points.len()) {
        return start_vertex(ui, editor, &mesh.object, vertex);
    }
    if let Some(weights) = geometry.point_weights()
        && let Some(weight) =
            slider(ui, "Weight", weights.get(first).copied().unwrap_or(1.0), WEIGHT.range, WEIGHT.help)
    {
        let points = editor.selection.points.clone();
        editor.edit_selected(ObjectEdit::Weight { points, weight });
    }
    extraordinary_vertex(ui, editor);
    if editor.figure().is_some_and(|figure| figure.structure.mesh.iter().any(|mesh| mesh.rules.scheme.has_creases())) {
        sharpness(ui, editor, geometry);
    }
    if geometry.can_change_point_count() {
        ui.horizontal(|ui| {
            if button(ui, "Add a point after", "Add a control point after this one") {
                editor.edit_selected(ObjectEdit::InsertPoint(first));
                editor.selection.points = [first + 1].into();
            }
            if button(ui, "Remove", "Remove the picked points (Delete)") {
                editor.send(Command::DeletePoints);
            }
        });
    }
}

fn extraordinary_vertex(ui: &mut Ui, editor: &ViewEditor) {
    let Some(valence) = editor.clicked_valence() else { return };
    let help = "This is an extraordinary vertex. Show its eigenvalues and its characteristic map under Analysis";
    if row(ui, &format!("Valence {valence}"), |ui| button(ui, "Is it smooth?", help)) {
        reveal_section(ui.ctx(), analysis::TITLE);
    }
}

fn start_vertex(ui: &mut Ui, editor: &mut ViewEditor, object: &Object, vertex: usize) {
    let mut points = object.start.points.clone();
    if object.start.shape != Start::Polygon || vertex >= points.len() {
        return;
    }
    ui.horizontal(|ui| {
        if button(ui, "Add a vertex after", "Add a vertex of the polygon after this one") {
            let is_end = vertex + 1 == points.len();
            insert_after(&mut points, vertex, is_end);
        }
        if button_if(ui, points.len() > 2, "Remove", "Remove this vertex") {
            points.remove(vertex);
            editor.selection.points.clear();
        }
    });
    if points != object.start.points {
        editor.edit_selected(ObjectEdit::StartPoints(points));
    }
}

fn coordinates(ui: &mut Ui, editor: &mut ViewEditor, mesh: &ControlMesh, centre: Point) {
    let (speed, far) = (mesh.bounds.diagonal() / DRAG_PER_DIAGONAL, limits::COORDINATE / 10.0);
    let is_alone = editor.selection.points.len() == 1;
    for (axis, name) in AXIS_NAMES.into_iter().enumerate().take(axis_count(editor)) {
        ui.label(name);
        let help = format!("Type or drag {name}; several points move by their middle");
        let Some(typed) = number(ui, centre[axis], -far..=far, speed, &help) else { continue };
        move_picked(editor, &mesh.handles, |mut point| {
            // One point is set, not shifted, so that a typed number is kept to its last digit.
            point[axis] = if is_alone { typed } else { point[axis] + typed - centre[axis] };
            point
        });
    }
}

fn sharpness(ui: &mut Ui, editor: &mut ViewEditor, geometry: &Geometry) {
    let edges = &editor.cage.picked_edges;
    let Some(present) = edges.first().and_then(|&edge| geometry.sharpness(edge)) else {
        ui.weak("Click an edge to set its sharpness.");
        return;
    };
    let help =
        format!("The crease sharpness of {}; 10 never wears off", counted(edges.len(), "picked edge", "picked edges"));
    if let Some(sharpness) = slider(ui, "Sharpness", present, 0.0..=INFINITELY_SHARP.into(), &help) {
        let edges = edges.clone();
        editor.edit_selected(ObjectEdit::Sharpness { edges, sharpness });
    }
}

/// Describes the clicked point, if there is one, and returns whether its card was closed.
fn clicked_point(painter: &Painter, editor: &mut ViewEditor) -> Option<bool> {
    let (hit, figure) = (editor.selection.inspected.clone()?, editor.figure()?);
    let attractor = figure.attractor()?;
    let found = inspect(attractor, hit.root, &hit.address)?;
    paint_nested_tiles(painter, editor, &found);
    let digits = (5 + editor.viewport.camera.zoom().log10().max(0.0) as usize).min(16);
    Some(corner_card(painter, "Point of the attractor", |ui| {
        facts(ui, attractor, &hit, &found, digits);
        extraordinary_vertex(ui, editor);
        let has_faces = figure.object.geometry.face_count().is_some();
        if has_faces && button(ui, "Sweep from here", "Let the pattern spread across the shape from this face") {
            editor.edit_maps(MapEdit::SweepFrom(Some(attractor.shape.roots.input_face(hit.root))));
            editor.send(Animate(Animation::Sweep));
            editor.send(Command::Deselect);
        }
    }))
}

/// Paints the nested tiles and nets that lead to the point.
fn paint_nested_tiles(painter: &Painter, editor: &ViewEditor, found: &Inspection) {
    let view = editor.viewport.view();
    let position = |world: &Point| editor.viewport.position(&view, world);
    let ink = if editor.look().is_dark() { Color32::WHITE } else { INK };
    for nested_tile in &found.nested_tiles {
        let net: Vec<Option<Pos2>> = nested_tile.net.iter().map(position).collect();
        let size = Rect::from_points(&net.iter().flatten().copied().collect::<Vec<_>>()).size().max_elem();
        if !(LEAST_OUTLINED..8.0 * editor.viewport.rect.width()).contains(&size) {
            continue;
        }
        if size > LEAST_WITH_NET {
            let faint = colour(palette::cage(editor.look())).gamma_multiply((size / 400.0).clamp(0.15, 0.45));
            for ends in nested_tile.wires.iter().filter_map(|&[a, b]| Some([net[a as usize]?, net[b as usize]?])) {
                painter.line_segment(ends, Stroke::new(0.8, faint));
            }
            for &point in net.iter().flatten() {
                painter.circle_filled(point, 1.8, faint);
            }
        }
        painter
            .add(egui::Shape::line(nested_tile.outline.iter().filter_map(position).collect(), Stroke::new(1.4, ink)));
    }
    let Some(at) = position(&found.point.position) else { return };
    if let Some(tip) = position(&(found.point.position + found.point.normal * NORMAL_LENGTH / view.frame.scale)) {
        painter.line_segment([at, tip], Stroke::new(2.0, PICKED));
    }
    painter.circle(at, 3.5, PICKED, Stroke::new(1.0, Color32::WHITE));
}

fn facts(ui: &mut Ui, attractor: &Attractor, hit: &Hit, found: &Inspection, digits: usize) {
    let (maps, roots) = (attractor.subset.maps(), &attractor.shape.roots);
    if roots.list.len() > 1 {
        fact(ui, "Face", roots.input_face(hit.root).to_string(), "The face or piece of the input, counted from 0");
    }
    let words = hit.address.chunks_exact(maps.power() as usize).map(|word| (maps.index(word) + 1).to_string());
    let address = words.chain(["…".into()]).collect::<Vec<_>>().join(" ");
    fact(ui, "Address", address, "The maps that lead to it, coarsest first");
    fact(ui, "Position", brief_point(found.point.position.into(), digits), "Its exact place on the attractor");
    let Some(curvature) = found.curvature else { return };
    fact(ui, "Normal", brief_point(found.point.normal.into(), 4), "The unit normal");
    fact(ui, "Mean", brief(curvature.mean, 3), "Mean curvature, positive where the surface bends away from its normal");
    fact(ui, "Gaussian", brief(curvature.gaussian, 3), "Gaussian curvature, negative on a saddle");
    fact(ui, "Principal", curvature.principal().map(|k| brief(k, 3)).join(" and "), "The greatest and least curvature");
}

//! The set that the maps are first applied to, and whether its copies of every level are kept.

use super::editor::Editor;
use super::widgets::{button, check, combo, fold, number_table, row};
use crate::attractor::ifs::Row;
use crate::base::{Choice, choice};
use crate::scene::document::ObjectEdit;
use crate::scene::evaluate::Attractor;
use crate::scene::evaluate::start::{StartSet, default_points};
use crate::scene::objects::{Object, Position, Start};
use crate::viewer::{Command, Dialog, Reframe};
use bevy_egui::egui::Ui;

const STARTS: [Choice<Start>; 9] = [
    choice(Start::Tile, "tile", "The patch's own corners, which keeps every vertex on the attractor"),
    choice(Start::Point, "point", "A single point"),
    choice(Start::Segment, "segment", "A line segment"),
    choice(Start::Triangle, "triangle", "A triangle"),
    choice(Start::Polygon, "polygon", "A line through any number of points"),
    choice(Start::Tetrahedron, "tetrahedron", "A tetrahedron"),
    choice(Start::Box, "box", "The box around the attractor"),
    choice(Start::Net, "control net", "The control net itself, which is plain subdivision"),
    choice(Start::Mesh, "mesh file…", "A mesh from a file"),
];

pub fn show(ui: &mut Ui, editor: &mut Editor, object: &Object, attractor: &Attractor) {
    row(ui, "Start from", |ui| {
        match combo(ui, object.start.shape, &STARTS, 96.0, "Any start set converges to the same attractor") {
            Some(Start::Mesh) => editor.send(Dialog::StartMesh),
            Some(start) => editor.edit_selected(ObjectEdit::Start(start)),
            None => {}
        }
        if let Some(compare) = check(ui, object.compare, "Compare", "Show plain subdivision beside the attractor") {
            editor.edit_selected(ObjectEdit::Compare(compare));
            editor.send(Reframe::Now);
        }
    });
    if object.start.shape == Start::Mesh && button(ui, "Choose another mesh…", "Start from a different mesh file") {
        editor.send(Dialog::StartMesh);
    }
    if object.start.condense || attractor.can_condense() {
        let (text, help) = match object.start.shape {
            Start::Tile => ("Condense: keep the holes", "Show the tiles of the maps that are off, at every level"),
            _ => ("Condense: keep all levels", "Keep the start set's copies of every level up to the depth"),
        };
        if let Some(condense) = row(ui, "", |ui| check(ui, object.start.condense, text, help)) {
            editor.edit_selected(ObjectEdit::Condense(condense));
        }
    }
    if let Some(start) =
        attractor.start.as_ref().filter(|start| start.is_in_space() && object.start.shape != Start::Mesh)
    {
        fold(ui, "Its vertices", "Drag or type the start set's vertices", |ui| {
            vertices(ui, editor, object, attractor, start);
        });
    }
}

fn vertices(ui: &mut Ui, editor: &mut Editor, object: &Object, attractor: &Attractor, start: &StartSet) {
    let is_lifted = !object.start.lifted.is_empty();
    let points = match &object.start.points[..] {
        [] => default_points(object, attractor.bounds()).unwrap_or_default(),
        given => given.to_vec(),
    };
    ui.horizontal(|ui| {
        if button(ui, "Drag them", "Give each vertex a handle, and show the cage") {
            editor.edit_selected(ObjectEdit::StartPoints(points.clone()));
            if !editor.look().cage {
                editor.send(Command::Cage);
            }
        }
        match check(ui, is_lifted, "In the lifted space", "Give them in the space where the maps are affine") {
            Some(true) if let Some(vertices) = start.in_lifted_space(&attractor.shape) => {
                editor.edit_selected(ObjectEdit::StartLifted(vertices))
            }
            Some(false) => editor.edit_selected(ObjectEdit::StartPoints(start.on_first_root(&attractor.walk()))),
            _ => {}
        }
    });
    let help = "A vertex per line; click outside to use them";
    if is_lifted {
        if let Some(vertices) = number_table(ui, &object.start.lifted, help) {
            editor.edit_selected(ObjectEdit::StartLifted(vertices));
        }
        return;
    }
    let rows: Vec<Row> = points.iter().map(|point| point.iter().copied().collect()).collect();
    let read = |rows: Vec<Row>| rows.into_iter().map(|row| Some(Position::try_from(row).ok()?.0)).collect();
    if let Some(points) = number_table(ui, &rows, help).and_then(read) {
        editor.edit_selected(ObjectEdit::StartPoints(points));
    }
}

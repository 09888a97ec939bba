//! Picking and dragging control points, while the cage shows.

use super::access::ViewEditor;
use crate::attractor::mesh::Polygons;
use crate::base::Point;
use crate::scene::document::ObjectEdit;
use crate::viewer::Selection;
use crate::viewer::cage::{Handle, PICK_RADIUS, pointer_distance};
use crate::viewer::panels::style::{ACCENT, PICKED};
use bevy_egui::egui::{self, Color32, Painter, Pos2, Rect, Stroke, Vec2};
use nalgebra::Vector2;
use std::sync::Arc;

pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
const AXIS_COLOURS: [Color32; 3] =
    [Color32::from_rgb(0xc0, 0x30, 0x30), Color32::from_rgb(0x20, 0x80, 0x40), Color32::from_rgb(0x30, 0x50, 0xc0)];
const ARROW_LENGTH: f32 = 54.0;
/// An axis that is foreshortened to less than this points at the eye, and cannot be dragged along.
const LEAST_SLANT: f64 = 0.15;
/// If more points or edges than this are picked, only an even sample of them is marked.
const MOST_MARKED: usize = 4_000;

/// An arrow that drags the picked points along an axis.
#[derive(Clone, Copy)]
pub struct Arrow {
    axis: usize,
    from: Pos2,
    /// The displacement in the window that one unit along the axis makes.
    per_unit: Vector2<f64>,
}

impl Arrow {
    fn reach(&self) -> Vec2 {
        let direction = self.per_unit.normalize().cast::<f32>();
        Vec2::new(direction.x, direction.y) * ARROW_LENGTH
    }

    /// Whether the pointer is on the arrow. Its foot does not count, so that the point there can still be grabbed.
    fn is_under(&self, pointer: Pos2) -> bool {
        pointer_distance(pointer, self.from + self.reach() * 0.3, self.from + self.reach()) <= 0.8 * PICK_RADIUS
    }

    fn paint(&self, painter: &Painter, is_pointed_at: bool) {
        let (colour, tip, head) = (AXIS_COLOURS[self.axis], self.from + self.reach(), self.reach() / 6.0);
        painter.line_segment([self.from, tip - head], Stroke::new(if is_pointed_at { 3.5 } else { 2.0 }, colour));
        let barbs = vec![tip, tip - head - head.rot90() / 2.0, tip - head + head.rot90() / 2.0];
        painter.add(egui::Shape::convex_polygon(barbs, colour, Stroke::NONE));
        let font = egui::FontId::proportional(12.0);
        painter.text(tip + head, egui::Align2::CENTER_CENTER, AXIS_NAMES[self.axis], font, colour);
    }
}

enum Constraint {
    /// Points move parallel to the screen at the depth of this point, or parallel to z = 0 for a plane shape.
    Plane(Point),
    Axis(Arrow),
}

/// A drag of the picked points.
pub struct Grab {
    origin: Pos2,
    constraint: Constraint,
    before: Arc<[Point]>,
}

/// Returns the centroid of the picked points, while the cage shows.
pub fn picked_centre(editor: &ViewEditor) -> Option<Point> {
    let selected = editor.selected()?;
    if selected.cage_figure.is_none() || !editor.look().cage {
        return None;
    }
    let points = &selected.mesh.handles;
    let picked = || editor.selection.points.iter().filter_map(|&point| points.get(point));
    let count = picked().count();
    (count > 0).then(|| picked().sum::<Point>() / count as f64)
}

/// Moves the picked points from where they were in `before`.
pub fn move_picked(editor: &mut ViewEditor, before: &[Point], to: impl Fn(Point) -> Point) {
    let mut points = before.to_vec();
    for &point in editor.selection.points.range(..before.len()) {
        points[point] = to(before[point]);
    }
    let Some(count) = editor.selected().map(|state| state.mesh.points.len().min(points.len())) else { return };
    let of_start = points.split_off(count);
    if editor.selection.points.first().is_some_and(|&first| first < count) {
        editor.edit_selected(ObjectEdit::Points(points));
    }
    if editor.selection.points.range(count..before.len()).next().is_some() {
        editor.edit_selected(ObjectEdit::StartPoints(of_start));
    }
}

/// How many axes the selected object's points can move along.
pub fn axis_count(editor: &ViewEditor) -> usize {
    if editor.selected().is_some_and(|state| state.mesh.object.geometry.is_planar()) { 2 } else { 3 }
}

fn edge_at(editor: &ViewEditor, pointer: Pos2) -> Option<[Handle; 2]> {
    editor.cage.projection.edge_at(pointer, editor.selection.object?)
}

/// Returns the arrows of the picked points in this frame.
pub fn arrows(editor: &ViewEditor) -> Vec<Arrow> {
    const STEP: f64 = 1e-3;
    let view = editor.viewport.view();
    let Some(centre) = picked_centre(editor) else { return Vec::new() };
    let Some(from) = editor.viewport.position(&view, &centre) else { return Vec::new() };
    let local = view.frame.to_local(&centre);
    let arrow = |axis: usize| {
        let pixels = (view.project(&(local + Point::ith(axis, STEP))) - view.project(&local)).xy() / STEP;
        let per_unit = pixels * view.frame.scale / f64::from(editor.viewport.scale);
        (pixels.norm() > LEAST_SLANT * view.size.y).then_some(Arrow { axis, from, per_unit })
    };
    (0..axis_count(editor)).filter_map(arrow).collect()
}

fn arrow_at(arrows: &[Arrow], pointer: Pos2) -> Option<Arrow> {
    arrows.iter().find(|arrow| arrow.is_under(pointer)).copied()
}

/// Begins a drag, if there is something under the pointer. A point that is not picked is picked alone.
pub fn grab(editor: &mut ViewEditor, arrows: &[Arrow], origin: Pos2) -> Option<Grab> {
    let constraint = match arrow_at(arrows, origin) {
        Some(arrow) => Constraint::Axis(arrow),
        None => {
            let Handle { object, point, world, .. } = editor.cage.projection.handle_at(origin)?;
            if editor.selection.object != Some(object) || !editor.selection.points.contains(&point) {
                *editor.selection = Selection { points: [point].into(), ..Selection::of(object) };
            }
            Constraint::Plane(world)
        }
    };
    editor.playhead.set_playing(false);
    Some(Grab { origin, constraint, before: editor.selected()?.mesh.handles.clone() })
}

/// Picks the point or edge under the pointer, and returns whether there was one.
pub fn pick_at(editor: &mut ViewEditor, pointer: Pos2, is_adding: bool) -> bool {
    let point = editor.cage.projection.handle_at(pointer).map(|handle| vec![handle]);
    let Some(found) = point.or_else(|| edge_at(editor, pointer).map(Vec::from)) else { return false };
    let selection = &mut *editor.selection;
    if !is_adding || selection.object != Some(found[0].object) {
        *selection = Selection::of(found[0].object);
    }
    if found.iter().all(|handle| selection.points.contains(&handle.point)) {
        selection.points.retain(|&point| found.iter().all(|handle| handle.point != point));
    } else {
        selection.points.extend(found.iter().map(|handle| handle.point));
    }
    true
}

pub fn pick_within(editor: &mut ViewEditor, area: Rect) {
    let Some(object) = editor.selection.object else { return };
    let within: Vec<usize> = editor.cage.projection.points_within(area, object).collect();
    editor.selection.points.extend(within);
    editor.selection.inspected = None;
}

pub fn paint(painter: &Painter, editor: &ViewEditor, arrows: &[Arrow], pointer: Option<Pos2>) {
    if !editor.look().cage {
        return;
    }
    let Some(selected) = editor.selected() else { return };
    let view = editor.viewport.view();
    let position = |point: usize| editor.viewport.position(&view, selected.mesh.handles.get(point)?);
    let stride = |count: usize| count.div_ceil(MOST_MARKED).max(1);
    let (edges, points) = (&editor.cage.picked_edges, &editor.selection.points);
    for ends in edges
        .iter()
        .step_by(stride(edges.len()))
        .filter_map(|&[a, b]| Some([position(a as usize)?, position(b as usize)?]))
    {
        painter.line_segment(ends, Stroke::new(2.0, PICKED));
    }
    if let Some(start) = selected.figure.and_then(|figure| figure.start_in_space()) {
        let vertex = |index: u32| position(selected.mesh.points.len() + index as usize);
        let sides = start.elements.iter().flat_map(Polygons::sides).take(MOST_MARKED);
        for ends in sides.filter_map(|[from, to]| Some([vertex(from)?, vertex(to)?])) {
            painter.line_segment(ends, Stroke::new(0.8, ACCENT.gamma_multiply(0.5)));
        }
        for at in (0..selected.mesh.object.start.points.len().min(MOST_MARKED) as u32).filter_map(vertex) {
            painter.circle(at, 3.5, Color32::WHITE, Stroke::new(1.5, ACCENT));
        }
    }
    let pointed_axis = pointer.and_then(|pointer| arrow_at(arrows, pointer)).map(|arrow| arrow.axis);
    for arrow in arrows {
        arrow.paint(painter, pointed_axis == Some(arrow.axis));
    }
    for at in points.iter().step_by(stride(points.len())).filter_map(|&point| position(point)) {
        painter.circle(at, 4.5, PICKED, Stroke::new(1.0, Color32::WHITE));
    }
    let (Some(pointer), None) = (pointer, pointed_axis) else { return };
    if let Some(handle) = editor.cage.projection.handle_at(pointer) {
        painter.circle_stroke(handle.position, 7.0, Stroke::new(2.0, PICKED));
    } else if let Some(ends) = edge_at(editor, pointer) {
        painter.line_segment(ends.map(|end| end.position), Stroke::new(2.0, PICKED.gamma_multiply(0.6)));
    }
}

impl Grab {
    pub fn drag(&self, editor: &mut ViewEditor, pointer: Pos2) {
        /// A plane that is seen more edge-on than this cannot be dragged in.
        const LEAST_FACING: f64 = 0.05;
        let view = editor.viewport.view();
        let offset = match self.constraint {
            Constraint::Axis(Arrow { axis, per_unit, .. }) => {
                let moved = Vector2::new(pointer.x - self.origin.x, pointer.y - self.origin.y).cast::<f64>();
                Point::ith(axis, moved.dot(&per_unit) / per_unit.norm_squared())
            }
            Constraint::Plane(anchor) => {
                let anchor = view.frame.to_local(&anchor);
                let depth = view.project(&anchor).z;
                let under = |position: Pos2| {
                    let [here, behind] =
                        [depth, depth - 1.0].map(|z| view.unproject(&editor.viewport.pixel(position).push(z)));
                    let ray = behind - here;
                    if axis_count(editor) == 2 && ray.z.abs() > LEAST_FACING {
                        here + ray * (anchor.z - here.z) / ray.z
                    } else {
                        here
                    }
                };
                (under(pointer) - under(self.origin)) / view.frame.scale
            }
        };
        // A hundredth of a pixel is finer than anyone drags, and keeps the saved numbers short.
        let digits = 10f64.powf((view.frame.scale * view.size.y * 100.0).log10().floor());
        let offset = offset.map(|x| (x * digits).round() / digits);
        move_picked(editor, &self.before, |point| point + offset);
    }
}

//! Picking and dragging control points, while the cage shows.

use super::widgets::PICKED;
use super::{Selection, Studio};
use crate::hoist::polyline::distance_to_segment;
use crate::ifs::Point;
use crate::scene::Geometry;
use bevy_egui::egui::{self, Color32, Painter, Pos2, Rect, Stroke, Vec2};
use nalgebra::Vector2;

/// How near the pointer must come, in points.
const NEAR: f32 = 8.0;
const ARROW_LENGTH: f32 = 54.0;
const AXIS_COLOURS: [Color32; 3] =
    [Color32::from_rgb(0xc0, 0x30, 0x30), Color32::from_rgb(0x20, 0x80, 0x40), Color32::from_rgb(0x30, 0x50, 0xc0)];

struct Handle {
    object: usize,
    point: usize,
    world: Point,
    position: Pos2,
    /// Greater is nearer to the eye.
    depth: f64,
}

/// An arrow that drags the picked points along an axis.
struct Arrow {
    axis: usize,
    from: Pos2,
    /// Where one unit along the axis goes in the window.
    per_unit: Vector2<f64>,
}

impl Arrow {
    fn reach(&self) -> Vec2 {
        let direction = self.per_unit.normalize().cast::<f32>();
        Vec2::new(direction.x, direction.y) * ARROW_LENGTH
    }
}

/// The control points as they appear in this frame.
#[derive(Default)]
pub struct Handles {
    list: Vec<Handle>,
    arrows: Vec<Arrow>,
    /// The edges of the selected mesh, by their ends' places in the list.
    edges: Vec<[usize; 2]>,
}

enum Constraint {
    /// In the plane of the view through this point, or in z = 0 for a plane shape.
    Plane(Point),
    Axis {
        axis: usize,
        per_unit: Vector2<f64>,
    },
}

/// A drag of the picked points.
pub struct Grab {
    origin: Pos2,
    constraint: Constraint,
    /// The object and point that were grabbed, if it was not an arrow.
    handle: Option<(usize, usize)>,
    before: Vec<Point>,
}

fn gap(pointer: Pos2, from: Pos2, to: Pos2) -> f32 {
    let [p, a, b] = [pointer, from, to].map(|at| Vector2::new(at.x, at.y).cast::<f64>());
    distance_to_segment(&p, &a, &b) as f32
}

/// The present control points of the selected object.
pub fn control_points<'a>(studio: &'a Studio) -> &'a [Point] {
    studio.app.meshes.iter().find(|mesh| mesh.object == studio.index()).map_or(&[], |mesh| &mesh.points)
}

pub fn picked_centre(studio: &Studio) -> Option<Point> {
    let picked: Vec<&Point> =
        studio.app.session.selection.points.iter().filter_map(|&point| control_points(studio).get(point)).collect();
    (!picked.is_empty()).then(|| picked.iter().copied().sum::<Point>() / picked.len() as f64)
}

/// Moves the picked points by an offset from where they were in `before`.
pub fn shift_picked(studio: &mut Studio, mut before: Vec<Point>, offset: Point) {
    studio
        .app
        .session
        .selection
        .points
        .iter()
        .for_each(|&point| before.get_mut(point).into_iter().for_each(|point| *point += offset));
    let moved = studio.object().map_or(Ok(()), |object| object.geometry.set_control_points(before));
    studio.app.session.notices.report(moved);
}

impl Handles {
    pub fn of(studio: &Studio) -> Self {
        let (lookout, mut handles) = (&studio.app.session.lookout, Self::default());
        let (Some(frame), view, true) = (&studio.frame, lookout.view(), studio.draft.look.cage) else { return handles };
        for mesh in &studio.app.meshes {
            let Some(cage) = frame.figure(mesh.object).map(|figure| &figure.cage) else { continue };
            let mut places = vec![None; mesh.points.len()];
            let lags = cage.points.len() != mesh.points.len();
            let used: Vec<usize> =
                if lags { (0..mesh.points.len()).collect() } else { cage.in_use().map(|(point, _)| point).collect() };
            for point in used {
                let world = mesh.points[point];
                if let Some((pixel, position)) = view.pixel_of(&world).zip(lookout.position(&view, &world)) {
                    places[point] = Some(handles.list.len());
                    handles.list.push(Handle { object: mesh.object, point, world, position, depth: pixel.z });
                }
            }
            if mesh.object == studio.index()
                && !lags
                && matches!(studio.draft.objects.get(mesh.object).map(|o| &o.geometry), Some(Geometry::Mesh(_)))
            {
                handles.edges =
                    cage.wires.iter().filter_map(|&[a, b]| Some([places[a as usize]?, places[b as usize]?])).collect();
            }
        }
        if let Some((centre, from)) =
            picked_centre(studio).and_then(|centre| Some((centre, lookout.position(&view, &centre)?)))
        {
            let (placed, step) = (view.placement.place(&centre), 1e-3);
            for axis in 0..if studio.draft.objects.get(studio.index()).is_some_and(|object| object.geometry.is_plane())
            {
                2
            } else {
                3
            } {
                let pixels = (view.project(&(placed + Point::ith(axis, step))) - view.project(&placed)).xy() / step;
                // An axis that points at the eye cannot be dragged along.
                if pixels.norm() > 0.15 * view.size.y {
                    handles.arrows.push(Arrow {
                        axis,
                        from,
                        per_unit: pixels * view.placement.scale / f64::from(lookout.scale),
                    });
                }
            }
        }
        handles
    }

    /// Of the handles under the pointer, the one nearest to it and to the eye.
    fn at(&self, pointer: Pos2) -> Option<&Handle> {
        let score = |handle: &&Handle| f64::from(handle.position.distance(pointer) / NEAR) - 4.0 * handle.depth;
        self.list
            .iter()
            .filter(|handle| handle.position.distance(pointer) <= NEAR)
            .min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    fn arrow_at(&self, pointer: Pos2) -> Option<&Arrow> {
        self.arrows
            .iter()
            .find(|arrow| gap(pointer, arrow.from + arrow.reach() * 0.3, arrow.from + arrow.reach()) <= 0.8 * NEAR)
    }

    fn edge_at(&self, pointer: Pos2) -> Option<[&Handle; 2]> {
        let edges = self.edges.iter().map(|ends| ends.map(|end| &self.list[end]));
        edges
            .filter(|[a, b]| gap(pointer, a.position, b.position) <= NEAR / 2.0)
            .max_by(|a, b| (a[0].depth + a[1].depth).total_cmp(&(b[0].depth + b[1].depth)))
    }

    /// The edges whose ends are both picked.
    pub fn picked_edges<'a>(&'a self, selection: &'a Selection) -> impl Iterator<Item = ([u32; 2], [Pos2; 2])> + 'a {
        let edges = self.edges.iter().map(|ends| ends.map(|end| &self.list[end]));
        edges
            .filter(|ends| ends.iter().all(|end| selection.points.contains(&end.point)))
            .map(|ends| (ends.map(|end| end.point as u32), ends.map(|end| end.position)))
    }

    pub fn grab(&self, origin: Pos2) -> Option<Grab> {
        let (constraint, handle) = match (self.arrow_at(origin), self.at(origin)) {
            (Some(&Arrow { axis, per_unit, .. }), _) => (Constraint::Axis { axis, per_unit }, None),
            (None, handle) => (Constraint::Plane(handle?.world), handle.map(|handle| (handle.object, handle.point))),
        };
        Some(Grab { origin, constraint, handle, before: Vec::new() })
    }

    /// Picks the point or edge under the pointer, and says whether there was one.
    pub fn pick_at(&self, studio: &mut Studio, pointer: Pos2, adding: bool) -> bool {
        let Some(found) = self.at(pointer).map(|handle| vec![handle]).or_else(|| self.edge_at(pointer).map(Vec::from))
        else {
            return false;
        };
        let selection = &mut *studio.app.session.selection;
        if !adding || selection.object != found[0].object {
            *selection = Selection::of(found[0].object);
        }
        if found.iter().all(|handle| selection.points.contains(&handle.point)) {
            found.iter().for_each(|handle| _ = selection.points.remove(&handle.point));
        } else {
            selection.points.extend(found.iter().map(|handle| handle.point));
        }
        true
    }

    pub fn pick_within(&self, studio: &mut Studio, area: Rect) {
        let selection = &mut *studio.app.session.selection;
        let inside =
            self.list.iter().filter(|handle| handle.object == selection.object && area.contains(handle.position));
        selection.points.extend(inside.map(|handle| handle.point));
        selection.inspected = None;
    }

    pub fn paint(&self, painter: &Painter, studio: &Studio, pointer: Option<Pos2>) {
        let selection = &*studio.app.session.selection;
        self.picked_edges(selection).for_each(|(_, ends)| _ = painter.line_segment(ends, Stroke::new(2.0, PICKED)));
        let pointed_arrow = pointer.and_then(|pointer| self.arrow_at(pointer));
        for arrow in &self.arrows {
            let (colour, tip) = (AXIS_COLOURS[arrow.axis], arrow.from + arrow.reach());
            let (head, width) = (
                arrow.reach() / 6.0,
                if pointed_arrow.is_some_and(|pointed| pointed.axis == arrow.axis) { 3.5 } else { 2.0 },
            );
            painter.line_segment([arrow.from, tip - head], Stroke::new(width, colour));
            painter.add(egui::Shape::convex_polygon(
                vec![tip, tip - head - head.rot90() / 2.0, tip - head + head.rot90() / 2.0],
                colour,
                Stroke::NONE,
            ));
            painter.text(
                tip + head,
                egui::Align2::CENTER_CENTER,
                ["x", "y", "z"][arrow.axis],
                egui::FontId::proportional(12.0),
                colour,
            );
        }
        for handle in self
            .list
            .iter()
            .filter(|handle| handle.object == selection.object && selection.points.contains(&handle.point))
        {
            painter.circle(handle.position, 4.5, PICKED, Stroke::new(1.0, Color32::WHITE));
        }
        let Some(pointer) = pointer.filter(|_| pointed_arrow.is_none()) else { return };
        match (self.at(pointer), self.edge_at(pointer)) {
            (Some(handle), _) => _ = painter.circle_stroke(handle.position, 7.0, Stroke::new(2.0, PICKED)),
            (None, Some(ends)) => {
                _ = painter.line_segment(ends.map(|end| end.position), Stroke::new(2.0, PICKED.gamma_multiply(0.6)))
            }
            (None, None) => {}
        }
    }
}

impl Grab {
    /// Grabbing a point that is not picked picks it alone.
    pub fn begin(self, studio: &mut Studio) -> Self {
        let selection = &mut *studio.app.session.selection;
        if let Some((object, point)) =
            self.handle.filter(|(object, point)| *object != selection.object || !selection.points.contains(point))
        {
            *selection = Selection { points: [point].into(), ..Selection::of(object) };
        }
        studio.app.session.playhead.set_playing(false);
        Self { before: control_points(studio).to_vec(), ..self }
    }

    pub fn drag(&self, studio: &mut Studio, pointer: Pos2) {
        let lookout = &studio.app.session.lookout;
        let view = lookout.view();
        let offset = match self.constraint {
            Constraint::Axis { axis, per_unit } => {
                let moved = Vector2::new(pointer.x - self.origin.x, pointer.y - self.origin.y).cast::<f64>();
                Point::ith(axis, moved.dot(&per_unit) / per_unit.norm_squared())
            }
            Constraint::Plane(anchor) => {
                let depth = view.project(&view.placement.place(&anchor)).z;
                let is_plane =
                    studio.draft.objects.get(studio.index()).is_some_and(|object| object.geometry.is_plane());
                let under = |position: Pos2| {
                    let [here, behind] = [depth, depth - 1.0].map(|z| view.unproject(&lookout.pixel(position).push(z)));
                    let ray = behind - here;
                    if is_plane && ray.z.abs() > 0.05 {
                        here + ray * (view.placement.place(&anchor).z - here.z) / ray.z
                    } else {
                        here
                    }
                };
                (under(pointer) - under(self.origin)) / view.placement.scale
            }
        };
        // A hundredth of a pixel is finer than anyone drags, and keeps the saved numbers short.
        let digits = 10f64.powf((view.placement.scale * view.size.y * 100.0).log10().floor());
        shift_picked(studio, self.before.clone(), offset.map(|x| (x * digits).round() / digits));
    }
}

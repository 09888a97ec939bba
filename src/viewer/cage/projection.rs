//! Control points and edges in screen space, with a BVH over each for picking.

use crate::attractor::hoist::polyline::distance_to_segment;
use crate::attractor::mesh::Bvh;
use crate::base::{Bounds, Point};
use crate::scene::document::ObjectId;
use crate::scene::evaluate::Figure;
use crate::viewer::{ObjectState, Viewport};
use bevy_egui::egui::{Pos2, Rect};
use nalgebra::Vector2;
use std::sync::Arc;

/// How near the pointer must come to a handle to pick it, in points.
pub const PICK_RADIUS: f32 = 8.0;
/// In picking, being this share of the view's height nearer to the eye makes up for one pick radius of distance.
const DEPTH_PER_PICK_RADIUS: f64 = 0.25;

/// An object's present handles, with the wires of its last figure.
pub struct Wireframe {
    object: ObjectId,
    pub points: Arc<[Point]>,
    /// This is `None` while the last figure has a different number of control points from the object.
    figure: Option<Arc<Figure>>,
}

impl Wireframe {
    pub fn of(state: ObjectState) -> Option<Self> {
        let points = state.mesh.handles.clone();
        let figure =
            Some(state.cage_figure?).filter(|figure| figure.control_points.len() == state.mesh.points.len()).cloned();
        Some(Self { object: state.id, points, figure })
    }

    /// Returns the wires that can be picked. Only a mesh has any.
    pub fn edges(&self) -> &[[u32; 2]] {
        self.figure.as_ref().filter(|figure| figure.structure.mesh.is_some()).map_or(&[], |figure| figure.wires())
    }

    fn points_in_use(&self) -> Vec<usize> {
        match &self.figure {
            Some(figure) => {
                let end = if figure.start_in_space().is_some() { self.points.len() } else { 0 };
                let of_start = figure.control_points.len()..end;
                figure.points_in_use().map(|(point, _)| point).chain(of_start).collect()
            }
            None => (0..self.points.len()).collect(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Handle {
    pub object: ObjectId,
    pub point: usize,
    pub world: Point,
    pub position: Pos2,
    /// The depth, which grows towards the eye.
    depth: f64,
}

pub struct ProjectedCage {
    handles: Vec<Handle>,
    handle_bvh: Bvh,
    /// Each edge is a pair of indices into `handles`.
    edges: Vec<[usize; 2]>,
    edge_bvh: Bvh,
}

impl Default for ProjectedCage {
    fn default() -> Self {
        Self::new(&[], &Viewport::default())
    }
}

fn flat(position: Pos2) -> Point {
    Point::new(position.x.into(), position.y.into(), 0.0)
}

/// Returns the distance from the pointer to a segment.
pub fn pointer_distance(pointer: Pos2, from: Pos2, to: Pos2) -> f32 {
    let [pointer, from, to] = [pointer, from, to].map(|at| Vector2::new(at.x, at.y).cast::<f64>());
    distance_to_segment(&pointer, &from, &to) as f32
}

impl ProjectedCage {
    pub fn new(wireframes: &[Wireframe], viewport: &Viewport) -> Self {
        let view = viewport.view();
        let (mut handles, mut edges) = (Vec::new(), Vec::new());
        for wireframe in wireframes {
            let mut handle_indices = vec![None; wireframe.points.len()];
            for point in wireframe.points_in_use() {
                let world = wireframe.points[point];
                if let Some((pixel, position)) = view.pixel_of(&world).zip(viewport.position(&view, &world)) {
                    handle_indices[point] = Some(handles.len());
                    handles.push(Handle { object: wireframe.object, point, world, position, depth: pixel.z });
                }
            }
            edges.extend(
                wireframe
                    .edges()
                    .iter()
                    .filter_map(|&[a, b]| Some([handle_indices[a as usize]?, handle_indices[b as usize]?])),
            );
        }
        let at = |handle: usize| flat(handles[handle].position);
        let handle_bvh = Bvh::new(handles.len(), |handle| Bounds::of(&[at(handle)]));
        let edge_bvh = Bvh::new(edges.len(), |edge| Bounds::of(&edges[edge].map(at)));
        Self { handles, handle_bvh, edges, edge_bvh }
    }

    /// Returns the handle under the pointer that is nearest both to it and to the eye.
    pub fn handle_at(&self, pointer: Pos2) -> Option<Handle> {
        let score = |handle: &Handle| {
            f64::from(handle.position.distance(pointer) / PICK_RADIUS) - handle.depth / DEPTH_PER_PICK_RADIUS
        };
        let around =
            self.handle_bvh.around(&flat(pointer), PICK_RADIUS.into()).into_iter().map(|handle| self.handles[handle]);
        around
            .filter(|handle| handle.position.distance(pointer) <= PICK_RADIUS)
            .min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Returns the ends of an object's frontmost edge under the pointer.
    pub fn edge_at(&self, pointer: Pos2, object: ObjectId) -> Option<[Handle; 2]> {
        let around = self.edge_bvh.around(&flat(pointer), PICK_RADIUS.into()).into_iter();
        around
            .map(|edge| self.edges[edge].map(|end| self.handles[end]))
            .filter(|[a, b]| {
                a.object == object && pointer_distance(pointer, a.position, b.position) <= PICK_RADIUS / 2.0
            })
            .max_by(|a, b| (a[0].depth + a[1].depth).total_cmp(&(b[0].depth + b[1].depth)))
    }

    pub fn points_within(&self, area: Rect, object: ObjectId) -> impl Iterator<Item = usize> {
        let inside =
            self.handles.iter().filter(move |handle| handle.object == object && area.contains(handle.position));
        inside.map(|handle| handle.point)
    }
}

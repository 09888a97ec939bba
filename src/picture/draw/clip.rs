//! Clips lines and faces to the surroundings of the view, where `f32` can hold them.

use super::{AlphaMask, Batch, Canvas, Paint, Primitive};
use crate::attractor::ifs::{Leaf, LimitPoint, Node, StencilTable, Walk};
use crate::base::Point;
use crate::model::texturing::VertexColour;
use crate::scene::document::View;

/// Half the side of the clipping cube about the focus.
const HALF_SIDE: f64 = 2.0 * View::DEPTH;

/// A leaf is evaluated in `f32` about one of its own points. If it is more heights of the picture wide than this, the
/// rounding can move it out of view. Only a set depth leaves one so large.
const VAST: f64 = 1e6;

pub fn is_vast(size: f64) -> bool {
    size > VAST
}

pub fn is_huge(radius: f64) -> bool {
    radius > HALF_SIDE
}

/// Clips a camera-relative line or convex face by Sutherland and Hodgman's method.
pub fn near_the_view(mut corners: Vec<Point>) -> Vec<Point> {
    for outward in [Point::x(), Point::y(), Point::z()].into_iter().flat_map(|axis| [axis, -axis]) {
        let (beyond, mut kept) = (|corner: &Point| corner.dot(&outward) - HALF_SIDE, Vec::new());
        for (index, from) in corners.iter().enumerate() {
            let (to, is_a_side) = (&corners[(index + 1) % corners.len()], index == 0 || corners.len() > 2);
            if beyond(from) <= 0.0 {
                kept.push(*from);
            }
            if is_a_side && (beyond(from) <= 0.0) != (beyond(to) <= 0.0) {
                kept.push(from.lerp(to, beyond(from) / (beyond(from) - beyond(to))));
            }
        }
        corners = kept;
    }
    corners
}

/// The vertices of a leaf in `f64` if its `size` is vast, and otherwise none.
#[inline]
pub fn exact_if_vast(walk: &Walk, node: &Node, table: &StencilTable, size: f64) -> Vec<LimitPoint> {
    let mut exact = Vec::new();
    if is_vast(size) {
        walk.exact(node, table, &mut exact);
    }
    exact
}

/// Draws the batch of a leaf. If it has `exact` vertices, its triangles take those and are clipped.
pub fn draw(canvas: &dyn Canvas, batch: &Batch, exact: &[LimitPoint]) {
    let (Primitive::Triangles(triangles), [_, ..]) = (batch.primitive, exact) else { return canvas.draw(batch) };
    let (mut points, mut vertices, mut fans) = (Vec::new(), Vec::new(), Vec::new());
    for triangle in triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
        let ([a, b, c], first) = (triangle.map(|vertex| exact[vertex].position), points.len() as u32);
        let area = (b - a).cross(&(c - a));
        for position in near_the_view(vec![a, b, c]) {
            let weight =
                |from: Point, to: Point| (from - position).cross(&(to - position)).dot(&area) / area.norm_squared();
            let weighed = || triangle.into_iter().zip([weight(b, c), weight(c, a), weight(a, b)]);
            let mixed = |value: &dyn Fn(usize) -> f32| weighed().map(|(at, own)| value(at) * own as f32).sum::<f32>();
            points.push(LimitPoint { position, normal: weighed().map(|(at, own)| exact[at].normal * own).sum() });
            vertices.push(VertexColour {
                colour: [0, 1, 2].map(|i| mixed(&|at| batch.paint.at(at)[i])),
                uv: [0, 1].map(|i| mixed(&|at| batch.paint.texture_uv(at)[i])),
            });
        }
        fans.extend((first + 2..points.len() as u32).map(|last| [first, last - 1, last]));
    }
    if fans.is_empty() {
        return;
    }
    let (mut leaf, uvs, border) = (Leaf::default(), vec![[0.0; 2]; points.len()], vec![false; points.len()]);
    leaf.set(points.into_iter(), true);
    let colours: Vec<_> = vertices.iter().map(|vertex| vertex.colour).collect();
    let paint = match batch.paint {
        Paint::One(colour) => Paint::One(colour),
        Paint::Each(_) => Paint::Each(&colours),
        Paint::Model { texture, .. } => Paint::Model { vertices: &vertices, texture },
    };
    let alpha_mask = batch.alpha_mask.map(|mask| AlphaMask { uvs: &uvs, border: &border, ..mask });
    let (positions, normals, primitive) = (&leaf.positions, &leaf.normals, Primitive::Triangles(&fans));
    canvas.draw(&Batch { positions, normals, paint, primitive, alpha_mask, ..*batch });
}

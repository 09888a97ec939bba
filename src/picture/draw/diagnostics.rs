//! Shows the geometry of an evaluated leaf: its wireframe, its normals and its curvature.

use super::palette;
use super::pass::Pass;
use super::primitives::PrimitiveBuffer;
use crate::attractor::ifs::{Coordinates, Leaf, LimitPoint, StencilTable};
use crate::base::{Linear, Point};
use crate::scene::evaluate::curvature::Curvature;
use nalgebra::Vector3;
use smallvec::SmallVec;

const WIRE_COLOUR: Linear = [0.02; 3];
/// The length of a drawn normal, in pens.
const NORMAL_LENGTH: f64 = 22.0;

fn vertex(leaf: &Leaf, index: u32) -> LimitPoint {
    let at = |planes: &Coordinates| Vector3::from(planes.get(index as usize)).cast();
    LimitPoint {
        position: at(&leaf.positions),
        normal: if leaf.normals.len() > 0 { at(&leaf.normals) } else { Point::zeros() },
    }
}

pub fn wireframe(table: &StencilTable, leaf: &Leaf, primitives: &mut PrimitiveBuffer) {
    for face in table.polygons() {
        for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
            if from < to || table.boundary()[from as usize] {
                primitives.line(&vertex(leaf, from).position, &vertex(leaf, to).position, WIRE_COLOUR);
            }
        }
    }
}

/// Draws a line along the normal of each vertex. `scale` is the pixels per unit at the leaf.
pub fn normals(pass: &Pass, table: &StencilTable, leaf: &Leaf, scale: f64, primitives: &mut PrimitiveBuffer) {
    for index in 0..table.len() as u32 {
        let LimitPoint { position, normal } = vertex(leaf, index);
        let tip = position + normal * NORMAL_LENGTH * pass.drawing.pen() / scale;
        primitives.line(&position, &tip, palette::cage(pass.drawing.look));
    }
}

/// Fills `colours` with a colour for each vertex, from the average curvature of the faces around it.
pub fn curvature_colours(pass: &Pass, table: &StencilTable, leaf: &Leaf, colours: &mut Vec<Linear>) {
    let (drawing, scale) = (pass.drawing, pass.walk.frame.scale);
    let mut sums = vec![(0.0, 0.0); table.len()];
    for face in table.polygons() {
        let placed = Curvature::across(&face.iter().map(|&index| vertex(leaf, index)).collect::<SmallVec<[_; 6]>>());
        let value = Curvature { mean: placed.mean * scale, gaussian: placed.gaussian * scale * scale }
            .shown_by(drawing.look.colouring);
        for &index in face {
            sums[index as usize] = (sums[index as usize].0 + value, sums[index as usize].1 + 1.0);
        }
    }
    colours.clear();
    colours
        .extend(sums.iter().map(|(sum, count)| palette::of_curvature((sum / count / drawing.curvature_range) as f32)));
}

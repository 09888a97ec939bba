//! Joins leaves of a few triangles into one batch. Drawn alone, each would cost more than its triangles do.

use super::{Batch, Canvas, FrontFace, Paint, Primitive, ShadingMode};
use crate::attractor::ifs::{Coordinates, Leaf};
use crate::base::Linear;

/// A leaf of more vertices than this is a batch of its own.
pub const SMALL_LEAF: usize = 16;
/// The most vertices in a batch. It is small, since what waits here cannot hide anything yet.
const FULL: usize = 128;

/// What the leaves of one batch share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Appearance {
    pub colour: Linear,
    pub shading: ShadingMode,
    pub front_face: FrontFace,
    pub has_skirts: bool,
    pub depth_bias: f32,
}

/// Collects small leaves of one appearance. Whatever is left is drawn when the batcher is dropped.
pub struct Batcher<'a> {
    canvas: &'a dyn Canvas,
    /// The appearance of the waiting leaves, if there are any.
    appearance: Option<Appearance>,
    positions: Coordinates,
    normals: Coordinates,
    triangles: Vec<[u32; 3]>,
}

impl<'a> Batcher<'a> {
    pub fn new(canvas: &'a dyn Canvas) -> Self {
        let none = Coordinates::default;
        Self { canvas, appearance: None, positions: none(), normals: none(), triangles: Vec::new() }
    }

    pub fn add(&mut self, leaf: &Leaf, triangles: &[[u32; 3]], appearance: Appearance) {
        self.add_triangles(leaf.positions.len(), triangles, appearance);
        self.positions.append(&leaf.positions);
        self.normals.append(&leaf.normals);
    }

    /// Adds a leaf by the position and the normal of each vertex.
    #[inline]
    pub fn add_vertices(
        &mut self,
        vertices: impl ExactSizeIterator<Item = [[f32; 3]; 2]>,
        triangles: &[[u32; 3]],
        appearance: Appearance,
    ) {
        self.add_triangles(vertices.len(), triangles, appearance);
        for [position, normal] in vertices {
            self.positions.push(position);
            self.normals.push(normal);
        }
    }

    /// Makes room for so many vertices, and adds the triangles between them.
    #[inline]
    fn add_triangles(&mut self, vertices: usize, triangles: &[[u32; 3]], appearance: Appearance) {
        if self.appearance != Some(appearance) || self.positions.len() + vertices > FULL {
            self.flush();
        }
        self.appearance = Some(appearance);
        let first = self.positions.len() as u32;
        self.triangles.extend(triangles.iter().map(|&[a, b, c]| [first + a, first + b, first + c]));
    }

    fn flush(&mut self) {
        let Some(Appearance { colour, shading, front_face, has_skirts, depth_bias }) = self.appearance.take() else {
            return;
        };
        let flat =
            Batch::flat(&self.positions, &self.normals, Paint::One(colour), Primitive::Triangles(&self.triangles));
        self.canvas.draw(&Batch { shading, front_face, has_skirts, depth_bias, ..flat });
        self.positions.set_len(0);
        self.normals.set_len(0);
        self.triangles.clear();
    }
}

impl Drop for Batcher<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}

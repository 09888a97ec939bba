//! Gathers small primitives into batches.

use super::{Batch, Canvas, FrontFace, Paint, Primitive, ShadingMode};
use crate::attractor::ifs::Coordinates;
use crate::base::{Linear, Point};

/// The number of vertices at which a batch is drawn.
const FULL: usize = 2048;

#[derive(Default)]
struct Vertices {
    positions: Coordinates,
    normals: Coordinates,
    colours: Vec<Linear>,
}

impl Vertices {
    fn push(&mut self, position: &Point, colour: Linear) -> u32 {
        self.positions.push(position.cast().into());
        self.colours.push(colour);
        self.colours.len() as u32 - 1
    }

    fn flush(&mut self, canvas: &dyn Canvas, pen: Pen, primitive: Primitive) {
        if !self.colours.is_empty() {
            let Pen { shading, front_face, depth_bias, .. } = pen;
            let flat = Batch::flat(&self.positions, &self.normals, Paint::Each(&self.colours), primitive);
            canvas.draw(&Batch { shading, front_face, depth_bias: depth_bias as f32, ..flat });
        }
        self.positions.set_len(0);
        self.normals.set_len(0);
        self.colours.clear();
    }
}

/// How a buffer's primitives are drawn. The widths and the depth bias are in pixels.
#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub line: f64,
    pub dot: f64,
    pub depth_bias: f64,
    pub shading: ShadingMode,
    pub front_face: FrontFace,
}

impl Pen {
    pub fn flat(line: f64, dot: f64, depth_bias: f64) -> Self {
        Self { line, dot, depth_bias, shading: ShadingMode::Flat, front_face: FrontFace::Both }
    }
}

/// Collects faces, lines and dots. Whatever is left is drawn when the buffer is dropped.
pub struct PrimitiveBuffer<'a> {
    canvas: &'a dyn Canvas,
    pen: Pen,
    faces: Vertices,
    triangles: Vec<[u32; 3]>,
    lines: Vertices,
    ends: Vec<[u32; 2]>,
    dots: Vertices,
}

impl<'a> PrimitiveBuffer<'a> {
    pub fn new(canvas: &'a dyn Canvas, pen: Pen) -> Self {
        let none = Vertices::default;
        Self { canvas, pen, faces: none(), triangles: Vec::new(), lines: none(), ends: Vec::new(), dots: none() }
    }

    pub fn dot(&mut self, position: &Point, colour: Linear) {
        self.dots.push(position, colour);
        self.flush_if_full();
    }

    pub fn line(&mut self, from: &Point, to: &Point, colour: Linear) {
        self.ends.push([self.lines.push(from, colour), self.lines.push(to, colour)]);
        self.flush_if_full();
    }

    /// Adds a convex face, with a normal at each corner.
    pub fn smooth_face(&mut self, corners: impl Iterator<Item = (Point, Point)>, colour: Linear) {
        let first = self.faces.colours.len() as u32;
        for (position, normal) in corners {
            let last = self.faces.push(&position, colour);
            self.faces.normals.push(normal.cast().into());
            if last >= first + 2 {
                self.triangles.push([first, last - 1, last]);
            }
        }
        self.flush_if_full();
    }

    /// Adds a line, or a flat convex face.
    pub fn element(&mut self, points: &[Point], element: &[u32], colour: Linear) {
        let corner = |i: usize| points[element[i] as usize];
        if element.len() == 2 {
            return self.line(&corner(0), &corner(1), colour);
        }
        let area = (corner(2) - corner(0)).cross(&(corner(element.len() - 1) - corner(1)));
        if let Some(normal) = area.try_normalize(0.0) {
            self.smooth_face((0..element.len()).map(|i| (corner(i), normal)), colour);
        }
    }

    fn flush_if_full(&mut self) {
        if self.faces.colours.len() + self.lines.colours.len() + self.dots.colours.len() >= FULL {
            self.flush();
        }
    }

    fn flush(&mut self) {
        self.faces.flush(self.canvas, self.pen, Primitive::Triangles(&self.triangles));
        let pen = Pen { shading: ShadingMode::Flat, ..self.pen };
        self.lines.flush(self.canvas, pen, Primitive::Lines { ends: &self.ends, width: pen.line as f32 });
        let in_front = Pen { depth_bias: pen.depth_bias + pen.dot, ..pen };
        self.dots.flush(self.canvas, in_front, Primitive::Dots { width: pen.dot as f32 });
        self.triangles.clear();
        self.ends.clear();
    }
}

impl Drop for PrimitiveBuffer<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}

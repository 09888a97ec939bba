//! Gathers small primitives into batches.

use super::{Batch, Canvas, Finish, Outside, Paint, Primitive};
use crate::colour::Linear;
use crate::ifs::{Coordinates, Point};

/// Vertices per batch.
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

    fn flush(&mut self, canvas: &dyn Canvas, finish: Finish, outside: Outside, primitive: Primitive, lift: f32) {
        if !self.colours.is_empty() {
            canvas.draw(&Batch {
                positions: &self.positions,
                normals: &self.normals,
                paint: Paint::Each(&self.colours),
                finish,
                outside,
                primitive,
                cutout: None,
                has_rims: false,
                lift,
            });
        }
        self.positions.set_len(0);
        self.normals.set_len(0);
        self.colours.clear();
    }
}

/// Widths and lift in pixels.
#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub line: f64,
    pub dot: f64,
    pub lift: f64,
    pub faces: Finish,
    pub outside: Outside,
}

impl Pen {
    pub fn flat(line: f64, dot: f64, lift: f64) -> Self {
        Self { line, dot, lift, faces: Finish::Flat, outside: Outside::Both }
    }
}

/// Whatever is left is drawn when it is dropped.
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

    /// A convex face, with a normal at each corner.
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

    /// A line, or a flat convex face.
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
        let Pen { line, dot, lift, faces, outside } = self.pen;
        self.faces.flush(self.canvas, faces, outside, Primitive::Triangles(&self.triangles), lift as f32);
        self.lines.flush(
            self.canvas,
            Finish::Flat,
            outside,
            Primitive::Lines { ends: &self.ends, width: line as f32 },
            lift as f32,
        );
        self.dots.flush(self.canvas, Finish::Flat, outside, Primitive::Dots { width: dot as f32 }, (lift + dot) as f32);
        self.triangles.clear();
        self.ends.clear();
    }
}

impl Drop for PrimitiveBuffer<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}

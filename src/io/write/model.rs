//! Geometry on its way to a file: streamed in portions, or held whole for formats that need that.

use crate::error::{Result, counted};
use crate::ifs::{Bounds, Point};
use crate::mesh::Polygons;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vertex {
    pub position: Point,
    /// Zero where there is none.
    pub normal: Point,
    /// sRGB.
    pub colour: [u8; 3],
}

/// New vertices, and elements that name any vertex so far. An element of two vertices is a line.
#[derive(Debug, Default, Clone)]
pub struct Portion {
    pub vertices: Vec<Vertex>,
    pub elements: Polygons,
}

/// What a reader of a stream needs. The rest may be left out or hold anything.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Everything,
    /// The elements, and the right number of vertices.
    Topology,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    pub vertices: usize,
    pub lines: usize,
    pub faces: usize,
    pub largest_face: usize,
    /// How many triangles the faces would make.
    pub triangles: usize,
}

pub trait Stream {
    fn has_normals(&self) -> bool;

    /// Gives the same portions each time.
    fn stream(&self, wanted: Wanted, visit: &mut dyn FnMut(&Portion) -> Result<()>) -> Result<()>;

    fn counts(&self) -> Result<Counts> {
        let mut counts = Counts::default();
        self.stream(Wanted::Topology, &mut |portion| {
            let lines = portion.elements.iter().filter(|element| element.len() == 2).count();
            counts.vertices += portion.vertices.len();
            counts.lines += lines;
            counts.triangles += portion.elements.corners().len() - 2 * portion.elements.len();
            counts.faces += portion.elements.len() - lines;
            counts.largest_face = portion.elements.iter().map(<[u32]>::len).fold(counts.largest_face, usize::max);
            Ok(())
        })?;
        Ok(counts)
    }
}

/// A whole model in one portion.
pub type Held = Portion;

impl Portion {
    pub fn collect(model: &dyn Stream) -> Result<Held> {
        let mut held = Held::default();
        model.stream(Wanted::Everything, &mut |portion| {
            held.vertices.extend(&portion.vertices);
            portion.elements.iter().for_each(|element| held.elements.push(element.iter().copied()));
            Ok(())
        })?;
        Ok(held)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().map(|vertex| &vertex.position))
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u32]> {
        self.elements.iter().filter(|element| element.len() == 2)
    }

    /// The vertices that no element uses: the points of a cloud.
    pub fn loose_points(&self) -> Vec<u32> {
        let mut loose = vec![true; self.vertices.len()];
        self.elements.corners().iter().for_each(|&vertex| loose[vertex as usize] = false);
        (0..).zip(loose).filter_map(|(vertex, loose)| loose.then_some(vertex)).collect()
    }
}

impl Stream for Held {
    fn has_normals(&self) -> bool {
        self.vertices.iter().any(|vertex| vertex.normal != Point::zeros())
    }

    fn stream(&self, _: Wanted, visit: &mut dyn FnMut(&Portion) -> Result<()>) -> Result<()> {
        visit(self)
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.faces, self.lines) {
            (0, 0) => f.write_str(&counted(self.vertices, "point", "points")),
            (0, lines) => write!(f, "{} vertices and {}", self.vertices, counted(lines, "line", "lines")),
            (faces, _) => write!(f, "{} vertices and {}", self.vertices, counted(faces, "face", "faces")),
        }
    }
}

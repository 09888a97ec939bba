//! The control points of a dual scheme, which sit on the faces of a mesh and not on its vertices.
//!
//! Each edge of a rim holds one more, and so does each pinned vertex. Those give the rim a curve of its own.

#[derive(Debug, Clone)]
pub struct DualPoints {
    /// The points of the faces come first, and have their numbers.
    faces: usize,
    /// Then those of these half-edges and of these vertices. Both lists rise.
    pub(super) rim: Vec<usize>,
    pub(super) pinned: Vec<u32>,
}

impl DualPoints {
    pub(super) fn new(faces: usize, rim: Vec<usize>, pinned: Vec<u32>) -> Self {
        Self { faces, rim, pinned }
    }

    pub(super) fn count(&self) -> usize {
        self.faces + self.rim.len() + self.pinned.len()
    }

    /// The half-edge must be on a rim.
    pub fn on_rim(&self, half: usize) -> u32 {
        (self.faces + self.rim.partition_point(|&other| other < half)) as u32
    }

    pub fn on_vertex(&self, vertex: u32) -> Option<u32> {
        Some((self.faces + self.rim.len() + self.pinned.binary_search(&vertex).ok()?) as u32)
    }
}

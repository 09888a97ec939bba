//! The control points of a dual scheme, which sit on the faces of a mesh and not on its vertices.
//!
//! Each boundary edge holds one more, and so does each pinned vertex. Those give the boundary a curve of its own.

#[derive(Debug, Clone)]
pub struct DualPoints {
    /// The number of faces. Their points come first, and are numbered as they are.
    pub(super) faces: usize,
    /// The boundary half-edges and then the pinned vertices hold the remaining points. Both lists are sorted.
    pub(super) boundary: Vec<usize>,
    pub(super) pinned: Vec<u32>,
}

impl DualPoints {
    pub(super) fn count(&self) -> usize {
        self.faces + self.boundary.len() + self.pinned.len()
    }

    /// Returns the control point on a half-edge, which must be on a boundary.
    pub fn on_boundary(&self, half: usize) -> u32 {
        (self.faces + self.boundary.partition_point(|&other| other < half)) as u32
    }

    pub fn on_vertex(&self, vertex: u32) -> Option<u32> {
        Some((self.faces + self.boundary.len() + self.pinned.binary_search(&vertex).ok()?) as u32)
    }
}

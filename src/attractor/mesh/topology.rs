//! An oriented manifold mesh as half-edges. A half-edge is the index of the corner it leaves.
//!
//! Twins are stored rather than looked up by their vertices, because two different edges can join
//! the same two vertices: around an interior vertex of valence 2, or along a cut.

use super::{DualPoints, Polygons};
use smallvec::SmallVec;

/// A sharpness of this or more never decays. It is `f32`, as in OpenSubdiv, so that blends agree.
pub const INFINITELY_SHARP: f32 = 10.0;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Debug, Clone)]
pub struct Mesh {
    pub faces: Polygons,
    pub(super) twins: Vec<u32>,
    /// The sharpness of each half-edge. Twins have the same.
    pub edge_sharpness: Vec<f32>,
    pub vertex_sharpness: Vec<f32>,
    /// The control points of a dual mesh. Without them, the control points are the vertices.
    pub dual: Option<DualPoints>,
    face_of: Vec<u32>,
    /// In a mesh of triangles alone, a half-edge's neighbours are found by arithmetic.
    all_triangles: bool,
    /// A half-edge that leaves each vertex: on a boundary, the first of its fan.
    leaving: Vec<u32>,
}

/// An edge at a vertex.
#[derive(Debug, Clone, Copy)]
pub struct Spoke {
    pub neighbour: u32,
    /// The edge's sharpness, which is infinite on a boundary.
    pub sharpness: f32,
}

impl Mesh {
    pub(super) fn new(faces: Polygons, twins: Vec<u32>, edge_sharpness: Vec<f32>, vertex_sharpness: Vec<f32>) -> Self {
        let face_of = faces.owners();
        let mut leaving = vec![NONE; vertex_sharpness.len()];
        for (half, &vertex) in faces.corners().iter().enumerate() {
            if leaving[vertex as usize] == NONE || twins[half] == NONE {
                leaving[vertex as usize] = half as u32;
            }
        }
        let all_triangles = faces.iter().all(|face| face.len() == 3);
        Self { faces, twins, edge_sharpness, vertex_sharpness, dual: None, face_of, all_triangles, leaving }
    }

    /// Returns a disc of `valence` faces around vertex 0, which is the first corner of each. They have 3 or 4 sides.
    pub fn disc(valence: usize, sides: usize) -> Self {
        let (outer, halves) = (valence * (sides - 2), valence * sides);
        let face = |face: usize| {
            let on_boundary = (0..sides - 1).map(move |i| 1 + ((face * (sides - 2) + i) % outer) as u32);
            std::iter::once(0).chain(on_boundary)
        };
        let twin = |half: usize| match half % sides {
            0 => ((half + halves - 1) % halves) as u32,
            side if side == sides - 1 => ((half + 1) % halves) as u32,
            _ => NONE,
        };
        let (faces, twins) = ((0..valence).map(face).collect(), (0..halves).map(twin).collect());
        Self::new(faces, twins, vec![0.0; halves], vec![0.0; outer + 1])
    }

    /// Moves the control points onto the faces. Only edges at the first `surrounded` vertices count as a boundary.
    pub(super) fn into_dual(self, surrounded: usize) -> Self {
        let is_on_boundary = |&half: &usize| {
            self.twins[half] == NONE && (self.origin(half).min(self.target(half)) as usize) < surrounded
        };
        let boundary = (0..self.half_count()).filter(is_on_boundary).collect();
        let pinned = (0..surrounded as u32).filter(|&vertex| self.vertex_sharpness[vertex as usize] > 0.0).collect();
        Self { dual: Some(DualPoints { faces: self.faces.len(), boundary, pinned }), ..self }
    }

    /// Returns the number of control points.
    pub fn point_count(&self) -> usize {
        self.dual.as_ref().map_or(self.vertex_count(), DualPoints::count)
    }

    /// Returns the edge between two control points that belongs to a half-edge: along it, or in a dual mesh across it.
    pub fn control_edge(&self, half: usize) -> [u32; 2] {
        let Some(dual) = &self.dual else { return [self.origin(half), self.target(half)] };
        [self.face_of[half], self.twin(half).map_or_else(|| dual.on_boundary(half), |twin| self.face_of[twin])]
    }

    /// Returns the face that a dual point lies on, or on whose boundary edge or corner it lies.
    pub fn face_at(&self, dual: &DualPoints, point: u32) -> usize {
        let Some(on_boundary) = (point as usize).checked_sub(self.faces.len()) else { return point as usize };
        let at_pinned = || self.leaving[dual.pinned[on_boundary - dual.boundary.len()] as usize] as usize;
        self.face_of(dual.boundary.get(on_boundary).copied().unwrap_or_else(at_pinned))
    }

    /// Returns the two boundary half-edges at a vertex: the one that leaves it, and the one that arrives.
    pub fn boundary_at(&self, vertex: u32) -> Option<[usize; 2]> {
        if !self.is_on_boundary(vertex) {
            return None;
        }
        let last = self.fan(vertex).last()?;
        Some([self.leaving[vertex as usize] as usize, self.previous(last)])
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_sharpness.len()
    }

    pub fn half_count(&self) -> usize {
        self.twins.len()
    }

    #[inline]
    pub fn face_of(&self, half: usize) -> usize {
        self.face_of[half] as usize
    }

    /// Returns the half-edges of a half-edge's face.
    #[inline]
    pub fn loop_of(&self, half: usize) -> std::ops::Range<usize> {
        if self.all_triangles { half - half % 3..half - half % 3 + 3 } else { self.faces.range(self.face_of(half)) }
    }

    #[inline]
    pub fn twin(&self, half: usize) -> Option<usize> {
        Some(self.twins[half]).filter(|&twin| twin != NONE).map(|twin| twin as usize)
    }

    #[inline]
    pub fn next(&self, half: usize) -> usize {
        let face = self.loop_of(half);
        if half + 1 == face.end { face.start } else { half + 1 }
    }

    #[inline]
    pub fn previous(&self, half: usize) -> usize {
        let face = self.loop_of(half);
        if half == face.start { face.end - 1 } else { half - 1 }
    }

    #[inline]
    pub fn origin(&self, half: usize) -> u32 {
        self.faces.corners()[half]
    }

    #[inline]
    pub fn target(&self, half: usize) -> u32 {
        self.origin(self.next(half))
    }

    /// Returns whether a half-edge stands for its edge: it has no twin, or comes before it.
    pub fn leads(&self, half: usize) -> bool {
        (half as u32) < self.twins[half]
    }

    /// Returns the sharpness of an edge, which is infinite on a boundary.
    pub fn sharpness(&self, half: usize) -> f32 {
        if self.twins[half] == NONE { INFINITELY_SHARP } else { self.edge_sharpness[half] }
    }

    /// Returns the half-edges that leave the same vertex, counter-clockwise from `first` until the fan closes or ends.
    pub fn turning_from(&self, first: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(first), move |&half| self.twin(self.previous(half)).filter(|&next| next != first))
    }

    /// Returns the whole fan of a half-edge: counter-clockwise from it, then clockwise if a boundary came first.
    #[inline]
    pub fn around(&self, first: usize) -> impl Iterator<Item = usize> + '_ {
        let (mut here, mut clockwise) = (Some(first), false);
        std::iter::from_fn(move || {
            let half = here?;
            let back = |half: usize| self.twin(half).map(|twin| self.next(twin));
            here = if clockwise {
                back(half)
            } else if let Some(next) = self.twin(self.previous(half)) {
                Some(next).filter(|&next| next != first)
            } else {
                clockwise = true;
                back(first)
            };
            Some(half)
        })
    }

    /// Returns the half-edges that leave a vertex, one per face.
    pub fn fan(&self, vertex: u32) -> impl Iterator<Item = usize> + '_ {
        self.turning_from(self.leaving[vertex as usize] as usize)
    }

    pub fn is_on_boundary(&self, vertex: u32) -> bool {
        self.twins[self.leaving[vertex as usize] as usize] == NONE
    }

    /// Returns whether any interior edge or vertex is infinitely sharp.
    pub fn has_sharp_interior(&self) -> bool {
        let is_sharp = |half: usize| {
            let vertex = self.origin(half);
            self.twin(half).is_some() && self.edge_sharpness[half] >= INFINITELY_SHARP
                || self.vertex_sharpness[vertex as usize] >= INFINITELY_SHARP && !self.is_on_boundary(vertex)
        };
        (0..self.half_count()).any(is_sharp)
    }

    /// Returns the edges at a vertex, counter-clockwise. On a boundary the first and last run along it.
    pub fn spokes(&self, vertex: u32) -> SmallVec<[Spoke; 12]> {
        let (mut spokes, mut last) = (SmallVec::new(), 0);
        for half in self.fan(vertex) {
            spokes.push(Spoke { neighbour: self.target(half), sharpness: self.sharpness(half) });
            last = half;
        }
        if self.is_on_boundary(vertex) {
            spokes.push(Spoke { neighbour: self.origin(self.previous(last)), sharpness: INFINITELY_SHARP });
        }
        spokes
    }
}

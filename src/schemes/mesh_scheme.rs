//! What a subdivision scheme for meshes has to say about itself. Nothing has a default that could
//! pass for another scheme's answer.

use super::crease::Terms;
use crate::ifs::{Domain, Weights};
use crate::mesh::{Mesh, Source, Splitter};

/// The faces that a scheme refines into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaceShape {
    /// Other faces are triangulated first.
    Triangle,
    /// The first step splits other faces into quads.
    Quad,
}

impl FaceShape {
    /// How many faces meet at a vertex of the regular grid.
    pub fn regular_valence(self) -> usize {
        match self {
            Self::Triangle => 6,
            Self::Quad => 4,
        }
    }
}

pub trait MeshScheme: Sync {
    /// As it is written in a sentence.
    fn title(&self) -> &'static str;

    fn face_shape(&self) -> FaceShape;

    /// Into how many pieces a step splits an edge.
    fn parts(&self) -> usize;

    /// How many rings of faces around a face decide its piece of the surface.
    fn rings(&self) -> usize;

    /// Whether its rules follow sharp edges and corners.
    fn has_creases(&self) -> bool;

    /// The Hölder exponent of its limit on the regular grid.
    fn holder_exponent(&self) -> f64;

    /// The eigenvalues of one step on a smooth vertex and the ring of faces around it, in any order.
    fn ring_eigenvalues(&self, valence: usize) -> Vec<f64>;

    /// One row of weights for each of these vertices of the fine mesh.
    fn weights(&self, mesh: &Mesh, sources: &[Source]) -> Weights;

    /// Adds to `row` a tangent at the smooth vertex that the half-edges of `fan` leave, with `wave`
    /// the cosine or the sine.
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64, row: &mut [f64]);
}

impl dyn MeshScheme {
    pub fn domain(&self) -> Domain {
        match self.face_shape() {
            FaceShape::Triangle => Domain::triangle(self.parts()),
            FaceShape::Quad => Domain::grid([self.parts(); 2]),
        }
    }

    pub fn splitter(&self) -> Splitter {
        Splitter::new(self.domain(), self.parts())
    }
}

/// The weights of a scheme whose rule gives one fine point at a time.
pub fn point_by_point(mesh: &Mesh, sources: &[Source], fine_point: fn(&Mesh, Source, &mut Terms)) -> Weights {
    /// About the mean over the points of a regular mesh.
    const TERMS_PER_POINT: usize = 7;
    let mut weights = Weights::with_capacity(mesh.vertex_count(), sources.len(), TERMS_PER_POINT * sources.len());
    let mut terms = Terms::new();
    for &source in sources {
        fine_point(mesh, source, &mut terms);
        weights.push_row(terms.drain(..));
    }
    weights
}

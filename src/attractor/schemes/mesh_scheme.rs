//! The trait of a subdivision scheme for meshes. No method has a default that could pass for another scheme's answer.
//!
//! A dual scheme has the tiles of a primal one. Only its control points sit elsewhere, on the faces of the refined
//! mesh, so splitting, welding, patterns and colours are the same code for both.

use super::crease::Terms;
use super::vertex_weights::VertexWeights;
use crate::attractor::ifs::{Domain, Row, Weights};
use crate::attractor::mesh::{DualPoints, Mesh, PointsOn, Source, Splitter};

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

/// The constants of a scheme.
pub struct Properties {
    /// The scheme's name, as it is written in a sentence.
    pub title: &'static str,
    pub face_shape: FaceShape,
    /// A dual scheme has the tiles of a primal one on quads, and a control point on each.
    pub points_on: PointsOn,
    /// The number of pieces that a step splits an edge into.
    pub parts: usize,
    /// How many rings of faces around a face decide its piece of the surface.
    pub rings: usize,
    /// Whether its rules follow sharp edges and corners.
    pub has_creases: bool,
    /// The Hölder exponent of its limit on the regular grid.
    pub holder_exponent: f64,
}

pub trait MeshScheme: Sync {
    fn properties(&self) -> Properties;

    /// The weight that a smooth vertex keeps of itself in a step, unless a scene changes it.
    fn vertex_weight(&self, valence: usize) -> f64;

    /// Returns the stencil of each of these points of the fine mesh, one to a row.
    fn weights(&self, mesh: &Mesh, sources: &[Source], changed: &VertexWeights) -> Weights;

    /// Returns a tangent stencil at the smooth vertex that the half-edges of `fan` leave. `wave` is the cosine or the
    /// sine. `None` means that there is no closed form, and the tangent is then found by iteration.
    fn tangent(&self, mesh: &Mesh, fan: &[usize], wave: fn(f64) -> f64) -> Option<Row>;
}

impl dyn MeshScheme {
    pub fn title(&self) -> &'static str {
        self.properties().title
    }

    pub fn face_shape(&self) -> FaceShape {
        self.properties().face_shape
    }

    pub fn points_on(&self) -> PointsOn {
        self.properties().points_on
    }

    pub fn parts(&self) -> usize {
        self.properties().parts
    }

    pub fn has_creases(&self) -> bool {
        self.properties().has_creases
    }

    pub fn domain(&self) -> Domain {
        match self.face_shape() {
            FaceShape::Triangle => Domain::triangle(self.parts()),
            FaceShape::Quad => Domain::grid([self.parts(); 2]),
        }
    }

    pub fn splitter(&self) -> Splitter {
        Splitter::new(self.domain(), self.parts(), self.points_on())
    }

    /// Returns for each vertex of a refined mesh a stencil that gives its limit point, or one close to that.
    pub fn near_limit(&self, mesh: &Mesh) -> Weights {
        let (vertices, mut rows) = (0..mesh.vertex_count() as u32, Weights::new(mesh.point_count()));
        if let Some(dual) = &mesh.dual {
            let mut terms = Terms::new();
            for vertex in vertices {
                mean_around(mesh, dual, vertex, 1.0, &mut terms);
                rows.push_row(terms.drain(..));
            }
            return rows;
        }
        // Each step leaves 1/parts² of a vertex's way to its limit, so one more step shows the whole
        // way. That is exact at regular vertices and along creases, and close at the others.
        let beyond = 1.0 / (self.parts().pow(2) - 1) as f64;
        let step = self.weights(mesh, &Vec::from_iter(vertices.map(Source::Vertex)), &VertexWeights::default());
        for (vertex, row) in (0..).zip(step.rows()) {
            rows.push_row(
                row.iter().map(|&(other, weight)| (other, weight * (1.0 + beyond))).chain([(vertex, -beyond)]),
            );
        }
        rows
    }

    /// Whether its surface passes through the control points.
    pub fn interpolates(&self) -> bool {
        self.vertex_weight(self.face_shape().regular_valence()) == 1.0
    }
}

/// Collects the stencils of a scheme whose rule gives one fine point at a time.
pub fn point_by_point(mesh: &Mesh, sources: &[Source], fine_point: impl Fn(Source, &mut Terms)) -> Weights {
    /// Roughly the mean size of a stencil on a regular mesh.
    const TERMS_PER_POINT: usize = 7;
    let mut weights = Weights::with_capacity(mesh.point_count(), sources.len(), TERMS_PER_POINT * sources.len());
    let mut terms = Terms::new();
    for &source in sources {
        fine_point(source, &mut terms);
        weights.push_row(terms.drain(..));
    }
    weights
}

/// Returns the stencil that weights a ring of points by one period of a wave.
pub fn wave_on_ring(mesh: &Mesh, ring: impl ExactSizeIterator<Item = u32>, wave: fn(f64) -> f64) -> Row {
    let (mut row, count) = (vec![0.0; mesh.point_count()], ring.len() as f64);
    for (i, point) in ring.enumerate() {
        row[point as usize] += wave(std::f64::consts::TAU * i as f64 / count);
    }
    row
}

/// Returns how far a point moves if it keeps the weight `kept`, relative to its move under the scheme's own rule.
pub fn move_factor(scheme: &impl MeshScheme, valence: usize, kept: Option<f64>) -> f64 {
    kept.map_or(1.0, |kept| (1.0 - kept) / (1.0 - scheme.vertex_weight(valence)))
}

/// Adds the mean of a dual mesh's points around a vertex, scaled by `share`. By symmetry it is the limit point there.
pub fn mean_around(mesh: &Mesh, dual: &DualPoints, vertex: u32, share: f64, out: &mut Terms) {
    let first = out.len();
    match (dual.on_vertex(vertex), mesh.boundary_at(vertex)) {
        (Some(pinned), _) => out.push((pinned, share)),
        (None, Some(boundary)) => out.extend(boundary.map(|half| (dual.on_boundary(half), share))),
        (None, None) => out.extend(mesh.fan(vertex).map(|half| (mesh.face_of(half) as u32, share))),
    }
    let count = (out.len() - first) as f64;
    out[first..].iter_mut().for_each(|term| term.1 /= count);
}

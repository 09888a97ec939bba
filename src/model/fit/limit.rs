//! A cage's limit surface as a fine mesh whose vertices are linear in the cage's points.

use super::Request;
use super::triangulation::{Edge, Triangulation};
use crate::attractor::ifs::Weights;
use crate::attractor::mesh::{Mesh, PointsOn, repair};
use crate::attractor::schemes::{Rules, Scheme};
use crate::base::{Point, Result};

/// The fine mesh has at least this many faces for each of the cage's, or a quarter of it on a dense cage.
const FINE_FACES: usize = 9;
const DENSE: usize = 20_000;

pub struct FineMesh {
    /// The stencil of each fine vertex, over the cage's points.
    pub weights: Weights,
    /// The fine vertices that are to lie at corners of the model.
    pub corners: Vec<u32>,
    pub faces: Vec<[u32; 3]>,
    /// The fine edges along creases and boundaries.
    pub creases: Vec<Edge>,
}

impl FineMesh {
    pub fn new(cage: &Triangulation, request: &Request) -> Result<Self> {
        let fitted = cage.to_fitted();
        let repaired = repair(&fitted.points, &fitted.faces, &fitted.tags(request.boundary))?;
        let mut weights = Weights::new(fitted.points.len());
        repaired.point_of.iter().for_each(|&point| weights.push_row([(point, 1.0)]));
        let corners = (0..).zip(&repaired.point_of).filter(|(_, point)| cage.vertex(**point).is_corner);
        let enough = cage.face_count() * if request.faces > DENSE { FINE_FACES / 4 } else { FINE_FACES };
        let corners = corners.map(|(vertex, _)| vertex).collect();
        Ok(Self::refined(repaired.mesh, weights, corners, request.scheme, enough))
    }

    /// The fine mesh of a mesh whose control points are the cage's. It has at least `enough` faces.
    pub fn of_mesh(mesh: &Mesh, scheme: Scheme, enough: usize) -> Self {
        let (mut weights, vertices) = (Weights::new(mesh.point_count()), 0..mesh.vertex_count() as u32);
        (0..mesh.point_count() as u32).for_each(|point| weights.push_row([(point, 1.0)]));
        let creases = |vertex: u32| mesh.spokes(vertex).iter().filter(|spoke| spoke.sharpness > 0.0).count();
        let corners = vertices.filter(|&vertex| mesh.vertex_sharpness[vertex as usize] > 0.0 || creases(vertex) > 2);
        Self::refined(mesh.clone(), weights, corners.collect(), scheme, enough)
    }

    /// `weights` give the mesh's control points from the cage's.
    fn refined(mut mesh: Mesh, mut weights: Weights, corners: Vec<u32>, scheme: Scheme, enough: usize) -> Self {
        while mesh.faces.len() < enough || scheme.points_on() == PointsOn::Faces && mesh.dual.is_none() {
            let (fine, sources) = scheme.splitter().split(&mesh);
            weights = Rules::from(scheme).weights(&mesh, &sources).after(&weights);
            mesh = fine;
        }
        let sharp = (0..mesh.half_count()).filter(|&half| mesh.leads(half) && mesh.sharpness(half) > 0.0);
        Self {
            weights: scheme.near_limit(&mesh).after(&weights),
            corners,
            faces: mesh.faces.fans().collect(),
            creases: sharp.map(|half| [mesh.origin(half), mesh.target(half)]).collect(),
        }
    }

    /// The fine vertices for some points of the cage.
    pub fn apply(&self, cage: &[Point]) -> Vec<Point> {
        self.weights.apply_to_points(cage)
    }

    /// Hands forces on the fine vertices back to the points of the cage.
    pub fn gather(&self, fine: &[Point]) -> Vec<Point> {
        let mut cage = vec![Point::zeros(); self.weights.column_count()];
        for (row, force) in self.weights.rows().zip(fine) {
            row.iter().for_each(|&(point, weight)| cage[point as usize] += force * weight);
        }
        cage
    }
}

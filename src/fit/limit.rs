//! A cage's limit surface as a fine mesh whose vertices are linear in the cage's points.

use super::Request;
use super::triangulation::{Edge, Triangulation};
use crate::error::Result;
use crate::ifs::{Point, Weights};
use crate::mesh::{Corner, Crease, INFINITELY_SHARP, Source, Tags, repair};

/// The fine mesh has at least this many faces for each of the cage's, or a quarter of it on a dense cage.
const FINE_FACES: usize = 9;
const DENSE: usize = 20_000;

pub struct FineMesh {
    /// One row per fine vertex.
    pub weights: Weights,
    /// The fine vertex that each point of the cage becomes.
    pub vertex_of: Vec<u32>,
    pub faces: Vec<[u32; 3]>,
    /// The fine edges along creases and rims.
    pub creases: Vec<Edge>,
}

impl FineMesh {
    pub fn new(cage: &Triangulation, request: &Request) -> Result<Self> {
        let (fitted, scheme, sharpness) = (cage.to_fitted(), request.scheme, INFINITELY_SHARP.into());
        let tags = Tags {
            creases: fitted.creases.iter().map(|&edge| Crease { edge, sharpness }).collect(),
            corners: fitted.corners.iter().map(|&point| Corner { point, sharpness }).collect(),
            boundary: request.boundary,
            ..Tags::default()
        };
        let repaired = repair(&fitted.points, &fitted.faces, &tags)?;
        let mut weights = Weights::new(fitted.points.len());
        repaired.point_of.iter().for_each(|&point| weights.push_row([(point, 1.0)]));
        let mut vertex_of = vec![0; fitted.points.len()];
        (0..).zip(&repaired.point_of).for_each(|(vertex, &point)| vertex_of[point as usize] = vertex);
        let mut mesh = repaired.mesh;
        let enough = cage.face_count() * if request.faces > DENSE { FINE_FACES / 4 } else { FINE_FACES };
        while mesh.faces.len() < enough {
            let (fine, sources) = scheme.splitter().split(&mesh);
            weights = scheme.weights(&mesh, &sources).after(&weights);
            mesh = fine;
        }

        // Each step leaves 1/parts² of a vertex's way to its limit, so one more step shows the whole
        // way. That is exact at regular vertices and along creases, and close at the others.
        let vertices: Vec<Source> = (0..mesh.vertex_count() as u32).map(Source::Vertex).collect();
        let beyond = 1.0 / (scheme.parts().pow(2) - 1) as f64;
        let mut to_limit = Weights::new(mesh.vertex_count());
        for (vertex, row) in (0..).zip(scheme.weights(&mesh, &vertices).rows()) {
            to_limit.push_row(
                row.iter().map(|&(other, weight)| (other, weight * (1.0 + beyond))).chain([(vertex, -beyond)]),
            );
        }
        let sharp = (0..mesh.half_count()).filter(|&half| mesh.leads(half) && mesh.sharpness(half) > 0.0);
        Ok(Self {
            weights: to_limit.after(&weights),
            vertex_of,
            faces: mesh.faces.fans().collect(),
            creases: sharp.map(|half| [mesh.origin(half), mesh.target(half)]).collect(),
        })
    }

    /// The fine vertices for some points of the cage.
    pub fn apply(&self, cage: &[Point]) -> Vec<Point> {
        self.weights.rows().map(|row| row.iter().map(|&(point, weight)| cage[point as usize] * weight).sum()).collect()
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

//! Ties a limit surface to the model by nearest points, taken both ways. One way keeps the surface on
//! the model, and the other draws it out into ears and tips.

use super::limit::FineMesh;
use super::nearest::{Lines, Surface, SurfacePoint};
use super::triangulation::Triangulation;
use crate::attractor::mesh::triangle::{Triangle, side_for_area};
use crate::base::Point;
use nalgebra::Matrix3;
use rayon::prelude::*;

const SAMPLES_PER_FACE: usize = 12;
/// The samples must be enough for a very coarse cage to feel the whole model, and few enough to keep a dense one quick.
const SAMPLES: std::ops::RangeInclusive<usize> = 2000..=400_000;
const SAMPLES_PER_CREASE_EDGE: f64 = 4.0;
/// Sliding along the model costs this much of leaving it. It only damps each round.
const SLIDING: f64 = 0.02;
/// The weight of a crease beside that of a strip of surface as wide as the cage's faces.
const CREASE_WEIGHT: f64 = 1.0;
/// A crease that is more than this many edges of the cage away is another crease.
const CREASE_REACH: f64 = 0.5;

/// A constraint that asks a point between some fine vertices to move by `offset`.
pub struct Correspondence {
    pub vertices: [u32; 3],
    pub weights: [f64; 3],
    pub offset: Point,
    /// What a miss costs, by its direction.
    pub metric: Matrix3<f64>,
}

/// The model, ready to be searched.
pub struct FitTarget {
    surface: Surface,
    samples: Vec<SurfacePoint>,
    creases: Lines,
    crease_samples: Vec<SurfacePoint>,
    /// The corners, as segments without length.
    corners: Lines,
    area: f64,
    /// About the length of the cage's edges.
    spacing: f64,
}

impl FitTarget {
    pub fn new(model: &Triangulation, faces: usize) -> Self {
        let surface = Surface::new(model.faces().map(|face| model.triangle(face)).collect());
        let area = surface.area();
        let creases = Lines::new(model.creases().map(|edge| edge.map(|end| model.at(end))).collect());
        let corners = model.vertices.iter().filter(|vertex| vertex.is_corner).map(|vertex| [vertex.at; 2]);
        let (corners, samples, crease_samples) = (Lines::new(corners.collect()), Vec::new(), Vec::new());
        let mut target = Self { surface, samples, creases, crease_samples, corners, area, spacing: 0.0 };
        target.resample(faces, SAMPLES_PER_FACE * faces);
        target
    }

    /// Samples the model again, for a cage of another number of faces.
    pub fn resample(&mut self, faces: usize, samples: usize) {
        self.spacing = side_for_area(self.area / faces as f64);
        self.samples = self.surface.samples(samples.clamp(*SAMPLES.start(), *SAMPLES.end()));
        let along_creases = (SAMPLES_PER_CREASE_EDGE * self.creases.length() / self.spacing).ceil() as usize;
        self.crease_samples = self.creases.samples(along_creases.min(self.samples.len()));
    }

    /// The correspondences on a limit surface whose vertices are at `fine`. Their metrics add up to about a mean
    /// squared distance.
    pub fn correspondences(&self, limit: &FineMesh, fine: &[Point]) -> Vec<Correspondence> {
        let triangles: Vec<Triangle> =
            limit.faces.iter().map(|face| Triangle(face.map(|v| fine[v as usize]))).collect();
        let mut correspondences = self.onto_surface(limit, fine, &triangles);
        correspondences.extend(self.out_to_surface(limit, &Surface::new(triangles)));
        correspondences.extend(self.along_creases(limit, fine));
        for &vertex in &limit.corners {
            let at = fine[vertex as usize];
            if let Some(corner) = self.corners.nearest(&at, CREASE_REACH * self.spacing) {
                let metric = Matrix3::identity() * self.spacing.powi(2) / self.area;
                correspondences.push(Correspondence::of_vertex(vertex, corner.at - at, metric));
            }
        }
        correspondences
    }

    fn onto_surface(&self, limit: &FineMesh, fine: &[Point], triangles: &[Triangle]) -> Vec<Correspondence> {
        let mut normals = vec![Point::zeros(); fine.len()];
        let mut areas = vec![0.0; fine.len()];
        for (face, triangle) in limit.faces.iter().zip(triangles) {
            for &vertex in face {
                normals[vertex as usize] += triangle.cross();
                areas[vertex as usize] += triangle.area() / 3.0;
            }
        }
        let correspondence = |vertex: usize| {
            let spot = self.surface.nearest_facing(&fine[vertex], &normals[vertex], self.spacing)?;
            let offset = spot.at - fine[vertex];
            let metric = across(&offset, &spot.direction) * (areas[vertex] / self.area);
            Some(Correspondence::of_vertex(vertex as u32, offset, metric))
        };
        (0..fine.len()).into_par_iter().filter_map(correspondence).collect()
    }

    fn out_to_surface(&self, limit: &FineMesh, surface: &Surface) -> Vec<Correspondence> {
        let correspondence = |sample: &SurfacePoint| {
            let spot = surface.nearest_facing(&sample.at, &sample.direction, self.spacing)?;
            let offset = sample.at - spot.at;
            let metric = across(&offset, &spot.direction) / self.samples.len() as f64;
            Some(Correspondence { vertices: limit.faces[spot.element], weights: spot.weights, offset, metric })
        };
        self.samples.par_iter().filter_map(correspondence).collect()
    }

    fn along_creases(&self, limit: &FineMesh, fine: &[Point]) -> Vec<Correspondence> {
        let reach = CREASE_REACH * self.spacing;
        let per_length = CREASE_WEIGHT * self.spacing / self.area;
        let beside = |tangent: &Point| Matrix3::identity() - tangent * tangent.transpose() * (1.0 - SLIDING);
        let segments: Vec<[Point; 2]> = limit.creases.iter().map(|edge| edge.map(|end| fine[end as usize])).collect();
        let mut correspondences = Vec::new();
        for (&edge, [from, to]) in limit.creases.iter().zip(&segments) {
            let middle = from.lerp(to, 0.5);
            if let Some(spot) = self.creases.nearest(&middle, reach) {
                let metric = beside(&spot.direction) * (per_length * (to - from).norm());
                correspondences.push(Correspondence::on_edge(edge, [0.5, 0.5, 0.0], spot.at - middle, metric));
            }
        }
        let own = Lines::new(segments);
        let per_sample = per_length * self.creases.length() / self.crease_samples.len() as f64;
        for sample in &self.crease_samples {
            // A crease that the cage has lost must not drag another across to it.
            if let Some(spot) = own.nearest(&sample.at, reach / 2.0) {
                let (edge, metric) = (limit.creases[spot.element], beside(&spot.direction) * per_sample);
                correspondences.push(Correspondence::on_edge(edge, spot.weights, sample.at - spot.at, metric));
            }
        }
        correspondences
    }
}

/// The metric for the distance to a surface: along the offset to its nearest point, or its normal once that is reached.
fn across(offset: &Point, normal: &Point) -> Matrix3<f64> {
    let direction = offset.try_normalize(1e-9).unwrap_or(*normal);
    direction * direction.transpose() + Matrix3::identity() * SLIDING
}

impl Correspondence {
    fn of_vertex(vertex: u32, offset: Point, metric: Matrix3<f64>) -> Self {
        Self { vertices: [vertex; 3], weights: [1.0, 0.0, 0.0], offset, metric }
    }

    fn on_edge([a, b]: [u32; 2], weights: [f64; 3], offset: Point, metric: Matrix3<f64>) -> Self {
        Self { vertices: [a, b, b], weights, offset, metric }
    }

    /// How its point moves when the fine vertices do.
    pub fn motion(&self, fine: &[Point]) -> Point {
        (0..3).map(|i| fine[self.vertices[i] as usize] * self.weights[i]).sum()
    }

    /// Shares a force on its point among the fine vertices.
    pub fn spread(&self, force: Point, fine: &mut [Point]) {
        (0..3).for_each(|i| fine[self.vertices[i] as usize] += force * self.weights[i]);
    }
}

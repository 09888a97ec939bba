//! Collapses edges, the cheapest first, until few enough faces are left.
//!
//! Each vertex stands for a region of the model. Its cost is how far that region's planes and
//! creases pass from it, which keeps thin parts, plus a little of how far the region spreads, which
//! keeps faces even where the model is flat. Each part of the model keeps its share of the faces, however many small
//! parts need some of their own.

use super::flips::flip_for_shape;
use super::parts::ModelParts;
use super::triangulation::{Edge, Triangulation};
use crate::attractor::mesh::quadric::Quadric;
use crate::base::{Point, Result};
use nalgebra::Matrix3;
use rayon::prelude::*;

/// The weight of a region's spread beside that of its planes.
const EVENNESS: f64 = 0.04;
/// The weight of a crease beside that of a strip of surface as wide as the cage's faces.
const CREASE_WEIGHT: f64 = 1.5;
/// The weight of a corner beside that of one of the cage's faces.
const CORNER_WEIGHT: f64 = 0.7;
/// A round tries this share of the edges. The last rounds take less, to keep closer to the cheapest-first order.
const EARLY_SHARE: f64 = 0.3;
const LATE_SHARE: f64 = 0.06;
/// A part keeps this much of the faces that its area would give it.
const LEAST_SHARE: f64 = 0.8;
/// How far a flip between rounds may turn the surface, in radians.
const FLIP_TURN: f64 = 0.2;

/// What a collapse may do to the faces around it. Each is used once the one before allows nothing more.
const LIMITS: [CollapseLimits; 3] = [
    CollapseLimits { least_cosine: 0.3, least_roundness: 0.15, most_faces: 11 },
    CollapseLimits { least_cosine: 0.0, least_roundness: 0.01, most_faces: 16 },
    CollapseLimits { least_cosine: -0.5, least_roundness: 1e-4, most_faces: 32 },
];

struct CollapseLimits {
    /// The least cosine of the angle by which a face turns.
    least_cosine: f64,
    least_roundness: f64,
    /// The most faces at the merged vertex.
    most_faces: usize,
}

#[derive(Clone, Copy, Default)]
struct Region {
    quadric: Quadric,
    area: f64,
    part: usize,
}

impl Region {
    fn join(&self, other: &Self) -> Self {
        Self { quadric: self.quadric + other.quadric, area: self.area + other.area, ..*self }
    }
}

fn regions(mesh: &Triangulation, parts: &ModelParts, spacing: f64) -> Vec<Region> {
    let region = |(vertex, part): (&super::triangulation::EditableVertex, &Option<usize>)| {
        let mut metric = Matrix3::zeros();
        let mut area = 0.0;
        for triangle in vertex.faces.iter().map(|&face| mesh.triangle(mesh.face(face))) {
            let (normal, share) = (triangle.normal(), triangle.area() / 3.0);
            metric += (normal * normal.transpose() + Matrix3::identity() * EVENNESS) * share;
            area += share;
        }
        for along in vertex.creases.iter().map(|&other| mesh.at(other) - vertex.at) {
            let direction = along.try_normalize(0.0).unwrap_or_default();
            metric += (Matrix3::identity() - direction * direction.transpose())
                * (CREASE_WEIGHT * spacing * along.norm() / 2.0);
        }
        if vertex.is_corner {
            metric += Matrix3::identity() * CORNER_WEIGHT * spacing * spacing;
        }
        Region { quadric: Quadric::about(&vertex.at, metric), area, part: part.unwrap_or(0) }
    };
    mesh.vertices.par_iter().zip(&parts.of_vertex).map(region).collect()
}

struct Collapse {
    edge: Edge,
    at: Point,
    cost: f64,
}

impl Collapse {
    fn new(mesh: &Triangulation, regions: &[Region], edge: Edge) -> Self {
        let Region { quadric, area, .. } = regions[edge[0] as usize].join(&regions[edge[1] as usize]);
        let at = quadric.minimiser().unwrap_or_else(|| mesh.at(edge[0]));
        // Dividing by the root of the area stands between the sum, which lets horns and tails go, and the mean.
        Self { edge, at, cost: quadric.at(&at) / area.max(f64::MIN_POSITIVE).sqrt() }
    }

    fn is_gentle(&self, mesh: &Triangulation, limits: &CollapseLimits) -> bool {
        let [first, second] = self.edge.map(|end| &mesh.vertex(end).faces);
        if first.len() + second.len() > 4 + limits.most_faces.max(first.len()).max(second.len()) {
            return false;
        }
        let mut worst_before = limits.least_roundness;
        let mut worst_after = 1.0f64;
        for corners in first.iter().chain(second).map(|&face| mesh.face(face)) {
            let before = mesh.triangle(corners);
            worst_before = worst_before.min(before.roundness());
            if self.edge.iter().all(|end| corners.contains(end)) {
                continue;
            }
            let mut after = before;
            (0..3).filter(|&i| self.edge.contains(&corners[i])).for_each(|i| after.0[i] = self.at);
            worst_after = worst_after.min(after.roundness());
            if before.roundness() > LIMITS[2].least_roundness
                && before.normal().dot(&after.normal()) < limits.least_cosine
            {
                return false;
            }
        }
        worst_after >= worst_before
    }
}

/// Collapses edges until `faces` are left. `report` is told the share that is done, and can stop the work.
pub fn coarsen(mesh: &mut Triangulation, faces: usize, spacing: f64, report: &dyn Fn(f64) -> Result<()>) -> Result<()> {
    let points: Vec<Point> = mesh.vertices.iter().map(|vertex| vertex.at).collect();
    let parts = ModelParts::new(&points, &mesh.faces().collect::<Vec<_>>());
    let per_area = LEAST_SHARE * faces as f64 / parts.list.iter().map(|part| part.area).sum::<f64>();
    let mut spare: Vec<usize> =
        parts.list.iter().map(|part| part.faces.saturating_sub((part.area * per_area) as usize)).collect();
    let mut regions = regions(mesh, &parts, spacing);
    let excess = mesh.face_count().saturating_sub(faces);
    let mut stages = &LIMITS[..];
    while mesh.face_count() > faces
        && let Some(limits) = stages.first()
    {
        report(1.0 - (mesh.face_count() - faces) as f64 / excess as f64)?;
        let before = mesh.face_count();
        round(mesh, &mut regions, &mut spare, faces, limits);
        regions = mesh.compact().into_iter().map(|old| regions[old as usize]).collect();
        if mesh.face_count() < 16 * faces {
            flip_for_shape(mesh, FLIP_TURN);
        }
        if mesh.face_count() == before {
            stages = &stages[1..];
        }
    }
    Ok(())
}

/// Makes the cheapest collapses that do not touch each other. `spare` is how many faces each part may still lose.
fn round(mesh: &mut Triangulation, regions: &mut [Region], spare: &mut [usize], faces: usize, limits: &CollapseLimits) {
    let mut collapses: Vec<Collapse> =
        mesh.edges().into_par_iter().map(|edge| Collapse::new(mesh, regions, edge)).collect();
    collapses.par_sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost).then(a.edge.cmp(&b.edge)));
    let share = if mesh.face_count() > 4 * faces { EARLY_SHARE } else { LATE_SHARE };
    let mut tries = (share * collapses.len() as f64).ceil() as usize;
    let mut has_changed = vec![false; regions.len()];
    for collapse in collapses {
        if tries == 0 || mesh.face_count() <= faces {
            break;
        }
        let [kept, lost] = collapse.edge.map(|end| end as usize);
        let spare = &mut spare[regions[kept].part];
        if has_changed[kept] || has_changed[lost] {
            tries -= 1;
        } else if *spare > 0 && mesh.can_collapse(collapse.edge) && collapse.is_gentle(mesh, limits) {
            tries -= 1;
            *spare = spare.saturating_sub(mesh.faces_at(collapse.edge).len());
            mesh.collapse(collapse.edge, collapse.at);
            regions[kept] = regions[kept].join(&regions[lost]);
            has_changed[kept] = true;
            has_changed[lost] = true;
        }
    }
}

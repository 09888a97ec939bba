//! Moves a cage until its limit surface lies on the model and its faces are round.
//!
//! The limit surface is linear in the cage, so each round is sparse least squares on nearest points:
//! Hoppe and others, "Piecewise Smooth Surface Reconstruction". Distances count across the model and
//! hardly along it, so the faces are free to slide towards equilateral ones.

use super::Request;
use super::correspondences::{Correspondence, FitTarget};
use super::flips::flip_for_valence;
use super::limit::FineMesh;
use super::triangle::{Triangle, side_for_area};
use super::triangulation::{Edge, EditableVertex, Triangulation};
use crate::error::Result;
use crate::ifs::Point;
use nalgebra::Matrix3;

const ROUNDS: usize = 16;
/// Edges are flipped before every second round, but not in the last few, which mend what the flips did.
const LAST_FLIPS: usize = 10;
/// In radians: how far such a flip may turn the surface.
const FLIP_TURN: f64 = 0.45;
/// Steps of conjugate gradients in a round. The next round carries on from where they end.
const STEPS: usize = 20;
/// The weight of the faces' shapes beside that of the distances.
const SHAPE_WEIGHT: f64 = 0.0013;
/// A face with an angle under this many degrees is stiffened from round to round.
const NARROW: f64 = 24.0;
const STIFFENING: f64 = 2.0;
const STIFFEST: f64 = 30.0;
/// How far a face's wanted size is drawn towards its neighbours'.
const SIZE_SHARING: f64 = 0.5;

/// Wants the vector along an edge of the cage to change by `offset`.
struct Spring {
    edge: Edge,
    offset: Point,
    weight: f64,
}

pub fn optimise(
    cage: &mut Triangulation,
    target: &FitTarget,
    request: &Request,
    reach: &dyn Fn(f64) -> Result<()>,
) -> Result<()> {
    let mut stiffness = vec![1.0; cage.vertices.len()];
    let mut limit = None;
    for round in 0..ROUNDS {
        reach(round as f64 / ROUNDS as f64)?;
        if round % 2 == 0 && round <= LAST_FLIPS {
            flip_for_valence(cage, FLIP_TURN);
            limit = None;
        }
        let limit = match &limit {
            Some(known) => known,
            None => limit.insert(FineMesh::new(cage, request)?),
        };
        let points: Vec<Point> = cage.vertices.iter().map(|vertex| vertex.at).collect();
        let correspondences = target.correspondences(cage, limit, &limit.apply(&points));
        stiffen(cage, &mut stiffness);
        let moves = Problem { limit, correspondences: &correspondences, springs: &springs(cage, &stiffness) }.solve();
        move_without_folding(cage, moves);
    }
    reach(1.0)
}

fn stiffen(cage: &Triangulation, stiffness: &mut [f64]) {
    let mut is_narrow = vec![false; stiffness.len()];
    for face in cage.faces().filter(|&face| cage.triangle(face).least_angle().to_degrees() < NARROW) {
        face.into_iter().for_each(|corner| is_narrow[corner as usize] = true);
    }
    for (own, _) in stiffness.iter_mut().zip(is_narrow).filter(|(_, is_narrow)| *is_narrow) {
        *own = (*own * STIFFENING).min(STIFFEST);
    }
}

/// Draws each face towards the nearest equilateral one in its plane.
fn springs(cage: &Triangulation, stiffness: &[f64]) -> Vec<Spring> {
    let size = |face: [u32; 3]| cage.triangle(face).area().sqrt();
    let mean_size = |vertex: &EditableVertex| {
        vertex.faces.iter().map(|&face| size(cage.face(face))).sum::<f64>() / vertex.faces.len() as f64
    };
    let sizes: Vec<f64> = cage.vertices.iter().map(mean_size).collect();
    let mut springs = Vec::with_capacity(3 * cage.face_count());
    for face in cage.faces() {
        let triangle = cage.triangle(face);
        let (sides, normal) = (triangle.sides(), triangle.normal());
        let around = face.iter().map(|&corner| sizes[corner as usize]).sum::<f64>() / 3.0;
        let wanted = side_for_area((size(face) + SIZE_SHARING * (around - size(face))).powi(2));
        let stiffness = face.iter().map(|&corner| stiffness[corner as usize]).fold(f64::INFINITY, f64::min);
        for i in 0..3 {
            // In an equilateral triangle, each side is the difference of the others turned by a right angle.
            let even = sides[i] + normal.cross(&(sides[(i + 2) % 3] - sides[(i + 1) % 3])) / 3f64.sqrt();
            let offset = even.try_normalize(0.0).map_or_else(Point::zeros, |direction| direction * wanted - sides[i]);
            let weight = SHAPE_WEIGHT * stiffness / cage.face_count() as f64;
            springs.push(Spring { edge: [face[i], face[(i + 1) % 3]], offset, weight });
        }
    }
    springs
}

/// The least-squares problem of one round. Its unknowns are the moves of the cage's points.
struct Problem<'a> {
    limit: &'a FineMesh,
    correspondences: &'a [Correspondence],
    springs: &'a [Spring],
}

impl Problem<'_> {
    /// The forces on the cage's points when the correspondences and springs are stretched by these amounts.
    fn forces(
        &self,
        of_correspondence: impl Fn(&Correspondence) -> Point,
        of_spring: impl Fn(&Spring) -> Point,
    ) -> Vec<Point> {
        let mut fine = vec![Point::zeros(); self.limit.weights.row_count()];
        self.correspondences.iter().for_each(|correspondence| {
            correspondence.spread(correspondence.metric * of_correspondence(correspondence), &mut fine)
        });
        let mut forces = self.limit.gather(&fine);
        for spring in self.springs {
            let force = of_spring(spring) * spring.weight;
            forces[spring.edge[0] as usize] -= force;
            forces[spring.edge[1] as usize] += force;
        }
        forces
    }

    /// The matrix of the normal equations, times some moves.
    fn resistance(&self, moves: &[Point]) -> Vec<Point> {
        let fine = self.limit.apply(moves);
        self.forces(
            |correspondence| correspondence.motion(&fine),
            |spring| moves[spring.edge[1] as usize] - moves[spring.edge[0] as usize],
        )
    }

    /// About the inverse of each point's own block of that matrix.
    fn preconditioner(&self) -> Vec<Matrix3<f64>> {
        let mut fine = vec![Matrix3::zeros(); self.limit.weights.row_count()];
        for correspondence in self.correspondences {
            (0..3).for_each(|i| {
                fine[correspondence.vertices[i] as usize] += correspondence.metric * correspondence.weights[i]
            });
        }
        let mut blocks = vec![Matrix3::zeros(); self.limit.weights.column_count()];
        for (row, metric) in self.limit.weights.rows().zip(&fine) {
            row.iter().for_each(|&(point, weight)| blocks[point as usize] += metric * (weight * weight));
        }
        for spring in self.springs {
            spring.edge.iter().for_each(|&end| blocks[end as usize] += Matrix3::identity() * spring.weight);
        }
        blocks.iter().map(|block| block.try_inverse().unwrap_or_default()).collect()
    }

    /// Preconditioned conjugate gradients.
    fn solve(&self) -> Vec<Point> {
        let dot = |a: &[Point], b: &[Point]| a.iter().zip(b).map(|(a, b)| a.dot(b)).sum::<f64>();
        let blocks = self.preconditioner();
        let eased =
            |forces: &[Point]| blocks.iter().zip(forces).map(|(block, force)| block * force).collect::<Vec<_>>();
        let mut moves = vec![Point::zeros(); blocks.len()];
        let mut residual = self.forces(|correspondence| correspondence.offset, |spring| spring.offset);
        let mut direction = eased(&residual);
        let mut size = dot(&residual, &direction);
        for _ in 0..STEPS {
            let resistance = self.resistance(&direction);
            let step = size / dot(&direction, &resistance);
            if !step.is_normal() {
                break;
            }
            for i in 0..moves.len() {
                moves[i] += direction[i] * step;
                residual[i] -= resistance[i] * step;
            }
            let next = eased(&residual);
            let size_before = std::mem::replace(&mut size, dot(&residual, &next));
            direction.iter_mut().zip(next).for_each(|(old, next)| *old = next + *old * (size / size_before));
        }
        moves
    }
}

/// Moves the points, less far where a face would turn over.
fn move_without_folding(cage: &mut Triangulation, mut moves: Vec<Point>) {
    const HALVINGS: usize = 6;
    for _ in 0..HALVINGS {
        let folds = |face: &[u32; 3]| {
            let before = cage.triangle(*face);
            let after = Triangle([0, 1, 2].map(|i| before.0[i] + moves[face[i] as usize]));
            before.cross().dot(&after.cross()) < 0.0
        };
        let mut folding: Vec<u32> = cage.faces().filter(folds).flatten().collect();
        folding.sort_unstable();
        folding.dedup();
        folding.into_iter().for_each(|point| moves[point as usize] /= 2.0);
    }
    cage.vertices.iter_mut().zip(moves).for_each(|(vertex, by)| vertex.at += by);
}

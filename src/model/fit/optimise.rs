//! Moves a cage until its limit surface lies on the model and its faces are round.
//!
//! The limit surface is linear in the cage, so each round is sparse least squares on nearest points:
//! Hoppe and others, "Piecewise Smooth Surface Reconstruction". Distances count across the model and
//! hardly along it, so the faces are free to slide towards equilateral ones.

use super::Request;
use super::correspondences::FitTarget;
use super::flips::flip_for_valence;
use super::least_squares::{Problem, Spring};
use super::limit::FineMesh;
use super::triangulation::{EditableVertex, Triangulation};
use crate::attractor::mesh::triangle::{Triangle, side_for_area};
use crate::base::{Point, Result};

const ROUNDS: usize = 16;
/// Edges are flipped before every second round, but not in the last few, which mend what the flips did.
const LAST_FLIPS: usize = 10;
/// How far such a flip may turn the surface, in radians.
const FLIP_TURN: f64 = 0.45;
/// The weight of the faces' shapes beside that of the distances.
const SHAPE_WEIGHT: f64 = 0.0013;
/// A face with an angle under this many degrees is stiffened from round to round.
const NARROW: f64 = 24.0;
const STIFFENING: f64 = 2.0;
const STIFFEST: f64 = 30.0;
/// How far a face's wanted size is drawn towards its neighbours'.
const SIZE_SHARING: f64 = 0.5;

pub fn optimise(
    cage: &mut Triangulation,
    target: &FitTarget,
    request: &Request,
    report: &dyn Fn(f64) -> Result<()>,
) -> Result<()> {
    let mut stiffness = vec![1.0; cage.vertices.len()];
    let mut limit = None;
    for round in 0..ROUNDS {
        report(round as f64 / ROUNDS as f64)?;
        if round % 2 == 0 && round <= LAST_FLIPS {
            flip_for_valence(cage, FLIP_TURN);
            limit = None;
        }
        let limit = match &limit {
            Some(known) => known,
            None => limit.insert(FineMesh::new(cage, request)?),
        };
        let points: Vec<Point> = cage.vertices.iter().map(|vertex| vertex.at).collect();
        let correspondences = target.correspondences(limit, &limit.apply(&points));
        stiffen(cage, &mut stiffness);
        let moves = Problem { limit, correspondences: &correspondences, springs: &springs(cage, &stiffness) }.solve();
        move_without_folding(cage, moves);
    }
    report(1.0)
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

/// The springs that pull each face towards the nearest equilateral one in its plane.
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

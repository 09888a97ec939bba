//! One round of a fit: the moves of a cage's points that best meet its correspondences and its springs.

use super::correspondences::Correspondence;
use super::limit::FineMesh;
use super::triangulation::Edge;
use crate::base::Point;
use nalgebra::Matrix3;

/// The steps of conjugate gradients in a round. The next round carries on from where they end.
const STEPS: usize = 20;

/// A constraint that asks the vector along an edge of the cage to change by `offset`.
pub struct Spring {
    pub edge: Edge,
    pub offset: Point,
    pub weight: f64,
}

/// The least-squares problem of one round. Its unknowns are the moves of the cage's points.
pub struct Problem<'a> {
    pub limit: &'a FineMesh,
    pub correspondences: &'a [Correspondence],
    pub springs: &'a [Spring],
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

    /// The block Jacobi preconditioner: about the inverse of each point's own block of the normal equations.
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

    /// Solves for the moves by preconditioned conjugate gradients.
    pub fn solve(&self) -> Vec<Point> {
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

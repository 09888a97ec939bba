//! The vertices of a start set as weights on the net of each root, from points of space or of the lifted space.

use crate::attractor::ifs::system::lift::{Lift, Locator};
use crate::attractor::ifs::{Homogeneous, Row, Shape, Weights, project};
use crate::base::{Bounds, Point, Result, bail, ensure};

/// A share of a length that rounding can account for.
pub const ROUNDING: f64 = 1e-9;

pub struct Lifted {
    pub rows: Weights,
    /// The residual of each vertex, which the net could not express.
    pub residuals: Vec<Point>,
    /// How many net radii from the net's middle the vertices reach.
    pub reach: f64,
    /// Whether the residuals are no more than rounding.
    pub is_in_span: bool,
}

fn lift_of(net: &[Homogeneous]) -> Result<Lift> {
    let Some(lift) = Lift::new(net) else { bail!(["start_lifted"], "this net has no lift: give start_points") };
    Ok(lift)
}

impl Lifted {
    /// Expresses points of space on the net of each root.
    pub fn from_space(shape: &Shape, points: &[Point]) -> Vec<Self> {
        let on_net = |net: Vec<Homogeneous>| {
            let positions: Vec<Point> = net.iter().map(project).collect();
            let (locator, radius) = (Locator::new(&positions), Bounds::of(&positions).diagonal().max(1e-300) / 2.0);
            let (mut rows, residuals): (Vec<Row>, Vec<_>) = points.iter().map(|point| locator.locate(point)).unzip();
            let reach = |(row, rest): (&Row, &Point)| row.iter().map(|w| w.abs()).sum::<f64>() + rest.norm() / radius;
            let reach = rows.iter().zip(&residuals).map(reach).fold(1.0, f64::max);
            rows.iter_mut().for_each(|row| row.iter_mut().zip(&net).for_each(|(weight, point)| *weight /= point.w));
            let is_in_span = residuals.iter().all(|rest| rest.norm() < ROUNDING * radius);
            Self { rows: Weights::from_rows(net.len(), rows), residuals, reach, is_in_span }
        };
        shape.nets().map(on_net).collect()
    }

    /// A vertex has the coordinates of each root's lifted space in turn, as the block matrices of a union do.
    pub fn from_lifted_space(shape: &Shape, vertices: &[Row]) -> Result<Vec<Self>> {
        let wanted: usize = shape.nets().map(|net| net.len()).sum();
        for (number, vertex) in (1..).zip(vertices) {
            let count = vertex.len();
            ensure!(
                count == wanted,
                ["start_lifted"],
                "vertex {number} of start_lifted has {count} coordinates, but the lifted space has {wanted}"
            );
        }
        let mut end = 0;
        let on_net = |net: Vec<Homogeneous>| {
            let (lift, mut rows, mut reach) = (lift_of(&net)?, Vec::new(), 1f64);
            end += net.len();
            for (number, vertex) in (1..).zip(vertices) {
                let last = vertex[end - 1];
                ensure!(
                    (last - 1.0).abs() < 1e-9 || shape.rational && last > 0.0,
                    ["start_lifted"],
                    "coordinate {end} of vertex {number} of start_lifted is a homogeneous one, so it must be 1, not {last}"
                );
                let row = lift.weights(&vertex[end - net.len()..end]);
                reach = reach.max(row.iter().zip(&net).map(|(weight, point)| (weight * point.w / last).abs()).sum());
                rows.push(row);
            }
            let residuals = vec![Point::zeros(); vertices.len()];
            Ok(Self { rows: Weights::from_rows(net.len(), rows), residuals, reach, is_in_span: true })
        };
        shape.nets().map(on_net).collect()
    }

    /// The inverse of [`from_lifted_space`](Self::from_lifted_space).
    pub fn in_lifted_space(shape: &Shape, roots: &[Self]) -> Result<Vec<Row>> {
        let mut vertices = vec![Row::new(); roots[0].residuals.len()];
        for (net, root) in shape.nets().zip(roots) {
            let coordinates = root.rows.times(&lift_of(&net)?.matrix);
            vertices.iter_mut().zip(coordinates.row_iter()).for_each(|(vertex, own)| vertex.extend(own.iter()));
        }
        Ok(vertices)
    }
}

//! Bounding balls.

use crate::attractor::ifs::{Homogeneous, project};
use crate::base::Point;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ball {
    pub centre: Point,
    pub radius: f64,
}

impl Ball {
    /// Returns the ball about the mean of some points that holds them all.
    #[inline]
    pub fn of(points: &[Point]) -> Self {
        Self::about_the_mean(points, |point| *point)
    }

    /// Returns the ball about the mean of a net's points that holds them all.
    #[inline]
    pub(in crate::attractor::ifs) fn of_net(net: &[Homogeneous], rational: bool) -> Self {
        if rational { Self::about_the_mean(net, project) } else { Self::about_the_mean(net, |point| point.xyz()) }
    }

    /// Returns a ball that holds some others.
    pub(in crate::attractor::ifs) fn around(balls: &[Self]) -> Self {
        let centre = Self::about_the_mean(balls, |ball| ball.centre).centre;
        Self {
            centre,
            radius: balls.iter().map(|ball| (ball.centre - centre).norm() + ball.radius).fold(0.0, f64::max),
        }
    }

    #[inline(always)]
    fn about_the_mean<T>(items: &[T], position: impl Fn(&T) -> Point) -> Self {
        let mut centre = Point::zeros();
        for item in items {
            centre += position(item);
        }
        centre /= items.len() as f64;
        let mut farthest = 0.0;
        for item in items {
            let square = (position(item) - centre).norm_squared();
            // This takes one instruction, where `max` takes several.
            farthest = if square > farthest { square } else { farthest };
        }
        Self { centre, radius: f64::sqrt(farthest) }
    }
}

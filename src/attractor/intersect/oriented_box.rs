//! An oriented bounding box. About a smooth tile it gets thin much faster than it gets small.

use crate::attractor::ifs::{Ball, Homogeneous};
use crate::base::Point;
use nalgebra::Matrix3;

/// An axis follows the first offset that is at least this share of the longest: a side of the net, not its diagonal.
const LONG_ENOUGH: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct OrientedBox {
    pub ball: Ball,
    /// The unit axes, one in each row.
    axes: Matrix3<f64>,
    half_sides: Point,
}

impl OrientedBox {
    /// Returns orthonormal rows, of which the first two span the plane of a flat net.
    pub fn axes_of(net: &[Point]) -> Matrix3<f64> {
        let direction = |across: Point| {
            let offsets = || net.iter().map(|point| point - net[0]).map(|offset| offset - across * across.dot(&offset));
            let least = LONG_ENOUGH.powi(2) * offsets().map(|offset| offset.norm_squared()).fold(0.0, f64::max);
            offsets().find(|offset| offset.norm_squared() > least)?.try_normalize(0.0)
        };
        let first = direction(Point::zeros()).unwrap_or_else(Point::x);
        // What is left of a straight net is rounding, and may point anywhere.
        let normal_to = |other: Point| first.cross(&other).try_normalize(0.5);
        let third = direction(first).and_then(normal_to).or_else(|| normal_to(Point::ith(first.xy().iamin(), 1.0)));
        let third = third.unwrap_or_else(Point::z);
        Matrix3::from_columns(&[first, third.cross(&first), third]).transpose()
    }

    pub fn around(points: &[Point], axes: Matrix3<f64>) -> Self {
        let offsets = points.iter().map(|point| axes * (point - points[0]));
        let (low, high) =
            offsets.fold((Point::zeros(), Point::zeros()), |(low, high), at| (low.inf(&at), high.sup(&at)));
        Self::new(points[0] + axes.tr_mul(&(low + high)) / 2.0, axes, (high - low) / 2.0)
    }

    /// Returns the box about the mean of some points that goes `reach` times as far as they do along each axis.
    pub fn reaching(points: &[Point], axes: Matrix3<f64>, reach: f64) -> Self {
        let mean = Ball::of(points).centre;
        let farthest = points.iter().fold(Point::zeros(), |most, point| most.sup(&(axes * (point - mean)).abs()));
        Self::new(mean, axes, farthest * reach)
    }

    /// Scales the box about its own centre.
    pub fn scaled(&self, factor: f64) -> Self {
        Self::new(self.ball.centre, self.axes, self.half_sides * factor)
    }

    /// Returns the box with a margin along each of its axes, and moved.
    pub fn grown(&self, margins: Point, shift: &Point) -> Self {
        Self::new(self.ball.centre + shift, self.axes, self.half_sides + margins)
    }

    pub fn around_ball(ball: Ball) -> Self {
        Self { ball, axes: Matrix3::identity(), half_sides: Point::repeat(ball.radius) }
    }

    fn new(centre: Point, axes: Matrix3<f64>, half_sides: Point) -> Self {
        Self { ball: Ball { centre, radius: half_sides.norm() }, axes, half_sides }
    }

    /// Whether neither their balls nor a plane through a face leave more than `gap` between them.
    #[inline]
    pub fn may_meet(&self, other: &Self, gap: f64) -> bool {
        let between = other.ball.centre - self.ball.centre;
        if between.norm_squared() <= (self.ball.radius + other.ball.radius + gap).powi(2) {
            let cosines = (self.axes * other.axes.transpose()).abs();
            let beyond_own = (self.axes * between).abs() - self.half_sides - cosines * other.half_sides;
            let beyond_other = (other.axes * between).abs() - other.half_sides - cosines.tr_mul(&self.half_sides);
            beyond_own.max() <= gap && beyond_other.max() <= gap
        } else {
            false
        }
    }

    /// Returns a key that is equal for boxes that are apart by much less than their width along each of their axes.
    pub fn pile_key(&self) -> [[i64; 3]; 3] {
        const CELL: f64 = 0.25;
        const THINNEST: f64 = 1.0 / 128.0;
        let whole = |point: Point| point.map(|along| along.round() as i64).into();
        let octaves =
            self.half_sides.map(|half| (CELL * half.max(THINNEST * self.ball.radius)).max(1e-300).log2().floor());
        let widest = octaves.max().exp2();
        let cell = (self.ball.centre / widest).map(f64::round);
        let within = (self.axes * (self.ball.centre - cell * widest)).component_div(&octaves.map(f64::exp2));
        [whole(octaves), whole(cell), whole(within)]
    }

    /// Whether a convex hull reaches the box along each of the box's axes, even without a share of itself at each end.
    #[inline]
    pub fn may_meet_hull(&self, hull: &[Homogeneous], trim: f64, gap: f64) -> bool {
        // Most hulls miss a flat box across it.
        (0..3).rev().all(|axis| {
            let (along, mut low, mut high) = (self.axes.row(axis).transpose(), f64::MAX, f64::MIN);
            for point in hull {
                let height = along.dot(&(point.xyz() - self.ball.centre));
                (low, high) = (if height < low { height } else { low }, if height > high { height } else { high });
            }
            low.max(-high) + trim * (high - low) <= self.half_sides[axis] + gap
        })
    }

    /// Half its extent across a surface, or across a curve.
    pub fn thickness(&self, is_surface: bool) -> f64 {
        if is_surface { self.half_sides.z } else { self.half_sides.yz().max() }
    }

    pub fn distance_to(&self, point: &Point) -> f64 {
        ((self.axes * (point - self.ball.centre)).abs() - self.half_sides).sup(&Point::zeros()).norm()
    }
}

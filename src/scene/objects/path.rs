//! A plane curve that is not the attractor of any maps.

use crate::attractor::hoist::polyline::simplify;
use crate::attractor::hoist::{HoistedCurve, Point2, Tracing};
use crate::base::{Memo, Point};
use std::sync::Arc;

pub struct Path {
    pub curve: HoistedCurve,
    /// The whole curve, to within its tolerance.
    pub tracing: Tracing,
    /// The polylines that draw some frames on its base.
    pub arrows: Vec<Vec<Point2>>,
    /// The self-crossings that are to be marked.
    pub crossings: Vec<Point2>,
    pub is_filled: bool,
    /// How far an export may stray from the curve.
    pub export_tolerance: f64,
    /// The last polyline is cached, since every band of a large picture asks for the same one.
    pub(super) last_seen: Memo<VisibleDisc, Vec<Point2>>,
}

/// Where a picture shows a path, and how closely it must follow it there.
#[derive(Clone, Copy, PartialEq)]
pub struct VisibleDisc {
    pub centre: Point2,
    pub radius: f64,
    pub tolerance: f64,
}

impl Path {
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.tracing.points.iter().map(|point| point.push(0.0))
    }

    pub fn polyline_for(&self, seen: VisibleDisc) -> Arc<Vec<Point2>> {
        self.last_seen.get(seen, || {
            if seen.tolerance < self.curve.tolerance {
                self.curve.closer(&self.tracing, seen.centre, seen.radius, seen.tolerance)
            } else {
                simplify(&self.tracing.points, seen.tolerance)
            }
        })
    }
}

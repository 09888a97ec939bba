//! What is asked of a fit, who waits for it, and what it gives.

use crate::cancel::Cancel;
use crate::error::Result;
use crate::ifs::Point;
use crate::mesh::{Boundary, Corner, Crease, INFINITELY_SHARP, Polygons, Tags};
use crate::schemes::Scheme;
use std::ops::Range;

#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub faces: usize,
    pub scheme: Scheme,
    pub boundary: Boundary,
    /// Edges whose faces turn by more degrees are kept sharp. Without it, those of a machined part are.
    pub crease_angle: Option<f64>,
}

/// Whoever waits for a fit.
#[derive(Clone, Copy)]
pub struct Watcher<'a> {
    pub cancel: &'a Cancel,
    /// Is told the share that is done.
    pub report: &'a dyn Fn(f64),
}

impl Watcher<'_> {
    /// Runs a fit that nobody follows or cancels.
    pub fn none<T>(run: impl FnOnce(Watcher) -> T) -> T {
        run(Watcher { cancel: &Cancel::default(), report: &|_| {} })
    }

    /// Runs a part of the work, which takes it from one share to another.
    pub fn within<T>(&self, part: Range<f64>, run: impl FnOnce(Watcher) -> T) -> T {
        let report = |share: f64| (self.report)((part.start + (part.end - part.start) * share).min(part.end));
        run(Watcher { cancel: self.cancel, report: &report })
    }

    pub(super) fn reach(&self, share: f64) -> Result<()> {
        (self.report)(share);
        self.cancel.check()
    }
}

/// Triangles in the model's own units. The creases and corners are infinitely sharp.
#[derive(Debug, Clone, PartialEq)]
pub struct Fitted {
    pub points: Vec<Point>,
    pub faces: Polygons,
    pub creases: Vec<[u32; 2]>,
    pub corners: Vec<u32>,
}

impl Fitted {
    pub fn tags(&self, boundary: Boundary) -> Tags {
        let sharpness = INFINITELY_SHARP.into();
        Tags {
            creases: self.creases.iter().map(|&edge| Crease { edge, sharpness }).collect(),
            corners: self.corners.iter().map(|&point| Corner { point, sharpness }).collect(),
            boundary,
            ..Tags::default()
        }
    }
}

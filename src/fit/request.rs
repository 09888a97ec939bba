//! What is asked of a fit, who waits for it, and what it gives.

use crate::cancel::Cancel;
use crate::error::Result;
use crate::ifs::Point;
use crate::mesh::{Boundary, Polygons};
use crate::schemes::Scheme;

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

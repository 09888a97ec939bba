//! Finds a cage whose limit surface meets a model.
//!
//! 1. [`features`] marks the rims, and the sharp edges and corners of a machined part.
//! 2. [`refine`] splits the model's long edges, so that there are faces to spare everywhere.
//! 3. [`coarsen`] collapses edges until the wanted number of faces is left.
//! 4. [`settle`] moves the cage by least squares, and [`flips`] evens it out between the rounds.
//!
//! Threads only ever fill lists in order, so the cage is the same for any number of them.

mod coarsen;
mod distance;
mod editable;
mod features;
mod flips;
mod limit;
mod model;
mod nearest;
mod pulls;
mod quadric;
mod refine;
mod settle;
#[cfg(test)]
pub mod tests;
mod triangle;

pub use distance::Distances;
pub use features::USUAL_CREASE_ANGLE;
pub use model::Model;

use crate::cancel::Cancel;
use crate::error::{Result, ensure};
use crate::ifs::Point;
use crate::limits;
use crate::mesh::{Boundary, Polygons};
use crate::schemes::subdivision::Scheme;

/// The share of the time that passes before the cage is first moved, on a typical scan.
const REMESHING_SHARE: f64 = 0.35;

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

    fn reach(&self, share: f64) -> Result<()> {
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

/// The cage has more faces than were asked for if the model's holes, handles and parts need them.
pub fn fit(model: &Model, request: &Request, watcher: Watcher) -> Result<Fitted> {
    ensure!(request.faces > 0, "a cage needs at least one face");
    limits::FITTED.check(request.faces)?;
    let mut cage = model.editable();
    let spacing = triangle::side_for_area(model.area() / request.faces as f64);
    features::mark(&mut cage, request, spacing);
    let target = pulls::Target::new(&cage, request.faces);
    refine::refine(&mut cage, spacing, watcher.cancel)?;
    coarsen::coarsen(&mut cage, request.faces, spacing, &|share| watcher.reach(REMESHING_SHARE * share))?;
    settle::settle(&mut cage, &target, request, &|share| {
        watcher.reach(REMESHING_SHARE + (1.0 - REMESHING_SHARE) * share)
    })?;
    let mut fitted = cage.to_fitted();
    fitted.points.iter_mut().for_each(|point| *point = model.to_own_units(point));
    Ok(fitted)
}

//! Finds a cage whose limit surface meets a model.
//!
//! 1. [`features`] marks the rims, and the sharp edges and corners of a machined part.
//! 2. [`refine`] splits the model's long edges, so that there are faces to spare everywhere.
//! 3. [`coarsen`] collapses edges until the wanted number of faces is left.
//! 4. [`optimise`] moves the cage by least squares, and [`flips`] evens it out between the rounds.
//!
//! Threads only ever fill lists in order, so the cage is the same for any number of them.

mod coarsen;
mod correspondences;
mod distance;
mod features;
mod flips;
mod limit;
mod model;
mod nearest;
mod optimise;
mod quadric;
mod refine;
mod request;
#[cfg(test)]
pub mod tests;
mod triangle;
mod triangulation;

pub use distance::Distances;
pub use model::Model;
pub use request::{Fitted, Request, Watcher};

use crate::error::{Result, ensure};
use crate::limits;

/// The share of the time that passes before the cage is first moved, on a typical scan.
const REMESHING_SHARE: f64 = 0.35;

/// The cage has more faces than were asked for if the model's holes, handles and parts need them.
pub fn fit(model: &Model, request: &Request, watcher: Watcher) -> Result<Fitted> {
    ensure!(request.faces > 0, "a cage needs at least one face");
    limits::FITTED.check(request.faces)?;
    let mut cage = model.triangulation();
    let spacing = triangle::side_for_area(model.area() / request.faces as f64);
    features::mark(&mut cage, request, spacing);
    let target = correspondences::FitTarget::new(&cage, request.faces);
    refine::refine(&mut cage, spacing, watcher.cancel)?;
    coarsen::coarsen(&mut cage, request.faces, spacing, &|share| watcher.reach(REMESHING_SHARE * share))?;
    optimise::optimise(&mut cage, &target, request, &|share| {
        watcher.reach(REMESHING_SHARE + (1.0 - REMESHING_SHARE) * share)
    })?;
    let mut fitted = cage.to_fitted();
    fitted.points.iter_mut().for_each(|point| *point = model.to_own_units(point));
    Ok(fitted)
}

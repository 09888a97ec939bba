//! The steps from a model to a cage of about so many faces.

use super::{Fitted, Model, Request, coarsen, correspondences, features, optimise, refine};
use crate::attractor::mesh::triangle;
use crate::base::{ProgressMonitor, Result, ensure, limits};

/// The share of the time that passes before the cage is first moved, on a typical scan.
const REMESHING_SHARE: f64 = 0.35;

/// Fits a cage. It has more faces than were asked for if the model's holes, handles and parts need them.
pub fn fit(model: &Model, request: &Request, progress: ProgressMonitor) -> Result<Fitted> {
    ensure!(request.faces > 0, "a cage needs at least one face");
    limits::FITTED.check(request.faces)?;
    let spacing = triangle::side_for_area(model.area() / request.faces as f64);
    let mut cage = features::marked(model, request, spacing);
    let target = correspondences::FitTarget::new(&cage, request.faces);
    refine::refine(&mut cage, spacing, progress.cancel)?;
    coarsen::coarsen(&mut cage, request.faces, spacing, &|share| progress.reach(REMESHING_SHARE * share))?;
    optimise::optimise(&mut cage, &target, request, &|share| {
        progress.reach(REMESHING_SHARE + (1.0 - REMESHING_SHARE) * share)
    })?;
    let mut fitted = cage.to_fitted();
    fitted.points.iter_mut().for_each(|point| *point = model.to_own_units(point));
    Ok(fitted)
}

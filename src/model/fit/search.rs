//! Runs a whole fit, and chooses what is not given: the fewest faces that suit the model, so that patterns are large.

use super::cage_surface::CageSurface;
use super::detail::{Levels, fit_detail};
use super::distance::Deviation;
use super::nearest::Surface;
use super::{Fitted, Model, Request, silhouette, wrap};
use crate::attractor::mesh::Boundary;
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::multiresolution::{Offsets, check_levels, finest_faces};
use crate::base::{ProgressMonitor, Result, limits};

/// The numbers of faces that are tried, in turn.
const FACES: [usize; 4] = [300, 700, 1400, 2800];
/// A cage is chosen only with fewer faces than this, however many its parts take.
const TOO_MANY_FACES: usize = 3000;
/// Detail goes down to this many levels, or to this many faces.
const MOST_LEVELS: usize = 4;
const FINEST_FACES: f64 = 200_000.0;
/// A fit is good enough with this overlap of silhouettes, and this 99th percentile of its distances.
const GOOD_OVERLAP: f64 = 0.965;
const GOOD_DISTANCE: f64 = 0.005;
/// Much of a skin is in crevices, where a miss does not show.
const GOOD_DISTANCE_TO_SKIN: f64 = 0.012;
/// Of fits that are not good enough, a later one must be this much less bad to be taken.
const WORTH_MORE_FACES: f64 = 0.85;
/// A skin is intricate if its handles and parts take over one in this many of the most faces.
const INTRICATE: usize = 4;
/// A model is wrapped first if more than this share of its area is out of sight.
const HIDDEN: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub struct FitOptions {
    /// Without a number of faces, one is chosen, and so are `detail` and `wrap` unless they are given.
    pub faces: Option<usize>,
    pub detail: Option<usize>,
    pub wrap: Option<bool>,
    pub scheme: Scheme,
    pub boundary: Boundary,
    pub crease_angle: Option<f64>,
}

pub struct WholeFit {
    /// The number of faces that was asked for or chosen. The cage may have more.
    pub faces: usize,
    pub is_wrapped: bool,
    pub cage: Fitted,
    pub offsets: Option<Offsets>,
    pub deviation: Deviation,
}

impl FitOptions {
    pub fn request(&self, faces: usize) -> Request {
        Request { faces, scheme: self.scheme, boundary: self.boundary, crease_angle: self.crease_angle }
    }

    fn levels(&self, faces: usize) -> Levels {
        let affordable = (1..=MOST_LEVELS).filter(|&levels| finest_faces(faces, levels, self.scheme) <= FINEST_FACES);
        match self.detail {
            None if self.faces.is_none() => Levels::UpTo(affordable.count()),
            given => Levels::Exactly(given.unwrap_or(0)),
        }
    }

    /// A fit of so many faces to a model, or to its skin.
    fn attempt(
        &self,
        model: &Model,
        skin: Option<&Model>,
        faces: usize,
        progress: ProgressMonitor,
    ) -> Result<WholeFit> {
        let (target, request) = (skin.unwrap_or(model), self.request(faces));
        let has_detail = !matches!(self.levels(faces), Levels::Exactly(0));
        let share = if has_detail { 0.4 } else { 0.9 };
        let cage = progress.within(0.0..share, |progress| super::cage::fit(target, &request, progress))?;
        let surface =
            |offsets| CageSurface::new(&cage.points, &cage.faces, &cage.tags(self.boundary), self.scheme, offsets);
        let detail = |progress: ProgressMonitor| {
            fit_detail(target, &surface(None)?, &request, self.levels(cage.faces.len()), progress)
        };
        let offsets = if has_detail { Some(progress.within(share..0.9, detail)?) } else { None };
        let offsets = offsets.filter(|offsets| !offsets.levels.is_empty());
        let deviation = Deviation::new(model, target, surface(offsets.clone())?.shape());
        progress.reach(1.0).map(|()| WholeFit { faces, is_wrapped: skin.is_some(), cage, offsets, deviation })
    }

    pub fn fit(&self, model: &Model, progress: ProgressMonitor) -> Result<WholeFit> {
        let Some(faces) = self.faces else { return self.search(model, progress) };
        limits::FITTED.check(faces)?;
        check_levels(faces, self.detail.unwrap_or(0), self.scheme)?;
        if self.wrap != Some(true) {
            return progress.within(0.0..1.0, |progress| self.attempt(model, None, faces, progress));
        }
        let skin = progress.within(0.0..0.25, |progress| wrap::skin(model, faces, progress))?;
        progress.within(0.25..1.0, |progress| self.attempt(model, Some(&skin), faces, progress))
    }

    fn search(&self, model: &Model, progress: ProgressMonitor) -> Result<WholeFit> {
        let is_allowed = |faces: &usize| check_levels(*faces, self.detail.unwrap_or(0), self.scheme).is_ok();
        let counts: Vec<usize> = FACES.into_iter().filter(is_allowed).collect();
        // If no count is allowed, a fit with the smallest one gives the error that says why.
        let Some(&most) = counts.last() else { return Self { faces: Some(FACES[0]), ..*self }.fit(model, progress) };
        let (mut best, mut done) = (None::<WholeFit>, 0.1);
        for wraps in progress.within(0.0..done, |progress| self.wraps_to_try(model, most, progress))? {
            let finest = if wraps {
                Some(progress.within(done..done, |progress| wrap::skin(model, most, progress))?)
            } else {
                None
            };
            let needed = finest.as_ref().unwrap_or(model).parts().faces_needed();
            // A skin whose handles and parts take so many faces is worth no attempt with fewer than the most.
            for &faces in counts.iter().filter(|&&faces| faces == most || !wraps || needed * INTRICATE <= most) {
                let is_too_fine = wraps && faces < most && needed > faces;
                let coarser = if is_too_fine {
                    Some(progress.within(done..done, |progress| wrap::skin(model, faces, progress))?)
                } else {
                    None
                };
                let skin = coarser.as_ref().or(finest.as_ref());
                if faces < most && skin.unwrap_or(model).parts().faces_needed() > faces {
                    continue;
                }
                // Nobody knows how many attempts it will take, so each has most of what is left.
                let share = done..1.0 - 0.3 * (1.0 - done);
                done = share.end;
                let found = progress.within(share, |progress| self.attempt(model, skin, faces, progress))?;
                if found.badness() <= 1.0 {
                    return Ok(found);
                }
                // If only the skin is at fault, more faces cannot mend that.
                let is_close = found.deviation.percentile_99 <= found.good_distance();
                let is_skin_poor =
                    is_close && !is_too_fine && skin.is_some_and(|skin| is_as_poor_as(skin, model, &found));
                let is_better = best.as_ref().is_none_or(|best| found.badness() < WORTH_MORE_FACES * best.badness());
                if is_better {
                    best = Some(found);
                }
                if is_skin_poor || is_close && !is_better {
                    break;
                }
            }
        }
        Ok(best.expect("the last count is always tried"))
    }

    /// Whether to wrap the model in each round of attempts, in the order in which they are made.
    fn wraps_to_try(&self, model: &Model, most_faces: usize, progress: ProgressMonitor) -> Result<Vec<bool>> {
        let needed = model.parts().faces_needed();
        Ok(match self.wrap {
            Some(given) => vec![given],
            None if needed > most_faces => vec![true],
            None if 2 * needed > most_faces || is_assembly(model, progress)? => vec![true, false],
            None => vec![false, true],
        })
    }
}

impl WholeFit {
    fn good_distance(&self) -> f64 {
        if self.is_wrapped { GOOD_DISTANCE_TO_SKIN } else { GOOD_DISTANCE }
    }

    /// How far the fit is from good. Up to 1 it is good enough.
    fn badness(&self) -> f64 {
        let Deviation { percentile_99, overlap, .. } = self.deviation;
        let misses = ((1.0 - overlap) / (1.0 - GOOD_OVERLAP)).max(percentile_99 / self.good_distance());
        if self.cage.faces.len() < TOO_MANY_FACES { misses } else { f64::MAX }
    }
}

/// Whether the outline of a skin misses its model's by hardly less than that of a fit to it does.
fn is_as_poor_as(skin: &Model, model: &Model, fit: &WholeFit) -> bool {
    let [skin, model] = [skin, model].map(|own| Vec::from_iter(own.triangles()));
    let overlap = silhouette::overlap([&skin, &model]);
    overlap < GOOD_OVERLAP && 1.0 - overlap > WORTH_MORE_FACES * (1.0 - fit.deviation.overlap)
}

/// Whether a model has open parts, which would come apart, or parts that hide each other, which would waste faces.
fn is_assembly(model: &Model, progress: ProgressMonitor) -> Result<bool> {
    const SAMPLES: usize = 2000;
    let parts = model.parts().list;
    if parts.len() == 1 || parts.iter().any(|part| part.boundary_loops > 0) {
        return Ok(parts.len() > 1);
    }
    let skin = Surface::new(wrap::skin(model, usize::MAX, progress)?.triangles().collect());
    let samples = Surface::new(model.triangles().collect()).samples(SAMPLES);
    let hidden = samples.iter().filter(|sample| skin.nearest_within(&sample.at, wrap::CELL).is_none()).count();
    Ok(hidden as f64 > HIDDEN * SAMPLES as f64)
}

//! How far a limit surface is from its model.

use super::cage_surface::fine_triangles;
use super::nearest::Surface;
use super::{Model, silhouette};
use crate::attractor::ifs::Shape;
use crate::attractor::mesh::Triangle;
use crate::base::FitFault;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The samples that are taken evenly by area from each of the two surfaces: for a report, and to judge a fit.
const SAMPLES: usize = 40_000;
const FEW_SAMPLES: usize = 8000;
/// A fit is far off beyond this 99th percentile of its distances, or this share of the volume, or below this
/// overlap of silhouettes.
const FAR: f64 = 0.015;
const WRONG_VOLUME: f64 = 0.05;
const POOR_OVERLAP: f64 = 0.9;

/// Distances as shares of the model's diagonal. Each is measured both ways, and is the worse of the two.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Distances {
    pub mean: f64,
    pub percentile_99: f64,
    pub greatest: f64,
}

impl Distances {
    pub fn between(model: &Model, shape: &Shape) -> Self {
        Self::of_triangles(model, fine_triangles(shape, |point| model.to_unit_size(point)), SAMPLES)
    }

    fn of_triangles(model: &Model, triangles: Vec<Triangle>, samples: usize) -> Self {
        let (limit, wanted) = rayon::join(|| Surface::new(triangles), || Surface::new(model.triangles().collect()));
        let [out, back] = [Self::one_way(&limit, &wanted, samples), Self::one_way(&wanted, &limit, samples)];
        Self {
            mean: out.mean.max(back.mean),
            percentile_99: out.percentile_99.max(back.percentile_99),
            greatest: out.greatest.max(back.greatest),
        }
    }

    fn one_way(from: &Surface, to: &Surface, samples: usize) -> Self {
        let samples = from.samples(samples);
        let mut all: Vec<f64> =
            samples.par_iter().filter_map(|sample| Some((to.nearest(&sample.at)?.at - sample.at).norm())).collect();
        all.sort_by(f64::total_cmp);
        let at_share = |share: f64| all.get((share * (all.len().max(1) - 1) as f64) as usize).copied().unwrap_or(0.0);
        Self {
            mean: all.iter().sum::<f64>() / all.len().max(1) as f64,
            percentile_99: at_share(0.99),
            greatest: at_share(1.0),
        }
    }
}

/// How a fit came out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Deviation {
    /// The 99th percentile of the distances, as a share of the diagonal.
    pub percentile_99: f64,
    /// The volume as a share of the model's, if the model is closed.
    pub volume: Option<f64>,
    /// The overlap of the fit's silhouette and the model's, along the worst axis.
    pub overlap: f64,
}

impl Deviation {
    /// `target` is the model or its skin. Only the silhouette is compared with the model itself.
    pub fn new(model: &Model, target: &Model, shape: &Shape) -> Self {
        let triangles = fine_triangles(shape, |point| model.to_unit_size(point));
        let overlap = silhouette::overlap([&triangles, &model.triangles().collect::<Vec<_>>()]);
        let (own, wanted): (f64, f64) =
            (triangles.iter().map(Triangle::cone).sum(), target.triangles().map(|own| own.cone()).sum());
        let is_solid = wanted.abs() > 1e-9 && target.parts().list.iter().all(|part| part.boundary_loops == 0);
        let rounded = |share: f64| (share * 1e5).round() / 1e5;
        let percentile_99 = rounded(Distances::of_triangles(target, triangles, FEW_SAMPLES).percentile_99);
        Self { percentile_99, volume: is_solid.then(|| rounded(own / wanted)), overlap: rounded(overlap) }
    }

    /// Returns the ways in which the fit is far off. A great distance explains a poor silhouette, and is named alone.
    pub fn faults(&self) -> Vec<FitFault> {
        let mut faults = Vec::new();
        if self.percentile_99 > FAR {
            faults.push(FitFault::Distance(self.percentile_99));
        } else if self.overlap < POOR_OVERLAP {
            faults.push(FitFault::SilhouetteOverlap(self.overlap));
        }
        faults.extend(self.volume.filter(|share| (share - 1.0).abs() > WRONG_VOLUME).map(FitFault::Volume));
        faults
    }
}

//! How far a limit surface is from its model.

use super::Model;
use super::nearest::Surface;
use super::triangle::Triangle;
use crate::ifs::traverse::uniform::Level;
use crate::ifs::{Shape, Subset, Walk};
use rayon::prelude::*;
use serde::Serialize;

/// Taken evenly by area from each of the two surfaces.
const SAMPLES: usize = 40_000;
/// The limit surface stands as about this many tiles, whose corners are exact.
const TILES: f64 = 150_000.0;

/// As shares of the model's diagonal. Each is measured both ways, and is the worse of the two.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Distances {
    pub mean: f64,
    pub percentile_99: f64,
    pub greatest: f64,
}

impl Distances {
    pub fn between(model: &Model, shape: &Shape) -> Self {
        let whole = Subset::full(shape.system.clone());
        let mut level = Level::tiles(Walk::new(shape, &whole), 0).deepest_within(TILES);
        level.steps = level.steps.max(1);
        let mut triangles = Vec::new();
        let mut points = Vec::new();
        let Ok(()) = level.try_each_leaf(|node, table| {
            table.exact(node.net, &mut points);
            let corner = |vertex: u32| model.to_unit_size(&points[vertex as usize].position);
            triangles.extend(table.triangles().iter().map(|face| Triangle(face.map(corner))));
            Ok::<(), std::convert::Infallible>(())
        });
        let (limit, wanted) = rayon::join(|| Surface::new(triangles), || Surface::new(model.triangles().collect()));
        let [out, back] = [Self::one_way(&limit, &wanted), Self::one_way(&wanted, &limit)];
        Self {
            mean: out.mean.max(back.mean),
            percentile_99: out.percentile_99.max(back.percentile_99),
            greatest: out.greatest.max(back.greatest),
        }
    }

    fn one_way(from: &Surface, to: &Surface) -> Self {
        let samples = from.samples(SAMPLES);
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

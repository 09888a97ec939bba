//! Keeps coverage maps from one picture to the next.

use super::builder::TilePattern;
use super::sizes::CoverageMap;
use crate::attractor::ifs::{StateId, Subset, ZoneId};
use crate::base::lock;
use crate::picture::draw::blend::{Blend, Tint, Undecided};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// Identifies one of a subset's coverage maps.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CoverageKey {
    pub zone: ZoneId,
    pub state: StateId,
    /// The steps taken to the tile, if a depth is set.
    pub steps: Option<u32>,
    /// The state of the tile's colour, if that is not yet decided.
    pub undecided: Option<Undecided>,
}

/// The coverage maps of one subset in one look.
pub struct CoverageMaps {
    subset: Arc<Subset>,
    grain: f64,
    /// The set depth, in steps.
    depth: Option<f64>,
    blend: Arc<Blend>,
    made: Mutex<FxHashMap<CoverageKey, Arc<CoverageMap>>>,
}

impl CoverageMaps {
    pub fn new(subset: Arc<Subset>, grain: f64, depth: Option<f64>, blend: Arc<Blend>) -> Self {
        Self { subset, grain, depth, blend, made: Mutex::default() }
    }

    fn is_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.subset, &other.subset)
            && (self.grain, self.depth, &self.blend) == (other.grain, other.depth, &other.blend)
    }

    pub fn get(&self, key: &CoverageKey) -> Arc<CoverageMap> {
        let make = || TilePattern {
            subset: self.subset.clone(),
            zone: key.zone,
            state: key.state,
            steps: self.depth.zip(key.steps).map(|(depth, taken)| depth - f64::from(taken)),
            grain: self.grain,
            tint: key.undecided.clone().map(|undecided| Tint { blend: self.blend.clone(), undecided }),
        };
        lock(&self.made).entry(key.clone()).or_insert_with(|| Arc::new(CoverageMap::new(make()))).clone()
    }
}

/// The coverage maps of this picture and the last. The cache saves time and never changes a picture.
#[derive(Default)]
pub struct CoverageCache {
    in_use: Mutex<Vec<Arc<CoverageMaps>>>,
    earlier: Vec<Arc<CoverageMaps>>,
}

impl CoverageCache {
    /// Forgets the coverage maps that the last picture did not use.
    pub fn start_picture(&mut self) {
        self.earlier = std::mem::take(&mut lock(&self.in_use));
    }

    /// Returns cached coverage maps that equal `wanted`, with the images that they have already, or else `wanted`.
    pub fn share(&self, wanted: CoverageMaps) -> Arc<CoverageMaps> {
        let mut in_use = lock(&self.in_use);
        let known = in_use.iter().chain(&self.earlier).find(|known| known.is_like(&wanted)).cloned();
        let coverages = known.unwrap_or_else(|| Arc::new(wanted));
        in_use.push(coverages.clone());
        coverages
    }
}

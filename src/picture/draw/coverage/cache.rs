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
    pub subset: Arc<Subset>,
    grain: f64,
    /// The set depth, in steps.
    depth: Option<f64>,
    made: Mutex<Made>,
}

#[derive(Default)]
struct Made {
    maps: FxHashMap<CoverageKey, Arc<CoverageMap>>,
    /// The colours of those that have a tint. The others outlast a change of colour, as in a dive.
    blend: Option<Arc<Blend>>,
}

impl CoverageMaps {
    pub fn new(subset: Arc<Subset>, grain: f64, depth: Option<f64>) -> Self {
        Self { subset, grain, depth, made: Mutex::default() }
    }

    fn is_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.subset, &other.subset) && (self.grain, self.depth) == (other.grain, other.depth)
    }

    pub fn get(&self, key: &CoverageKey, blend: &Arc<Blend>) -> Arc<CoverageMap> {
        let mut made = lock(&self.made);
        if key.undecided.is_some() && made.blend.replace(blend.clone()).is_some_and(|last| last != *blend) {
            made.maps.retain(|key, _| key.undecided.is_none());
        }
        let make = || TilePattern {
            subset: self.subset.clone(),
            zone: key.zone,
            state: key.state,
            steps: self.depth.zip(key.steps).map(|(depth, taken)| depth - f64::from(taken)),
            grain: self.grain,
            tint: key.undecided.clone().map(|undecided| Tint { blend: blend.clone(), undecided }),
        };
        made.maps.entry(key.clone()).or_insert_with(|| Arc::new(CoverageMap::new(make()))).clone()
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

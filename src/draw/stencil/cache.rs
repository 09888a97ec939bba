//! Keeps stencils from one picture to the next.

use super::cutter::Design;
use super::sizes::Stencil;
use crate::draw::blend::{Blend, Tint, Undecided};
use crate::ifs::{StateId, Subset, ZoneId};
use crate::sync::lock;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// Which stencil of a subset.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct StencilKey {
    pub zone: ZoneId,
    pub state: StateId,
    /// The steps taken, where a depth is set.
    pub steps: Option<u32>,
    /// Where the colour is not yet decided.
    pub undecided: Option<Undecided>,
}

/// The stencils of one subset in one look.
pub struct Stencils {
    subset: Arc<Subset>,
    grain: f64,
    /// The set depth, in steps.
    depth: Option<f64>,
    blend: Arc<Blend>,
    made: Mutex<FxHashMap<StencilKey, Arc<Stencil>>>,
}

impl Stencils {
    pub fn new(subset: Arc<Subset>, grain: f64, depth: Option<f64>, blend: Arc<Blend>) -> Self {
        Self { subset, grain, depth, blend, made: Mutex::default() }
    }

    fn is_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.subset, &other.subset)
            && (self.grain, self.depth, &self.blend) == (other.grain, other.depth, &other.blend)
    }

    pub fn get(&self, key: &StencilKey) -> Arc<Stencil> {
        let make = || Design {
            subset: self.subset.clone(),
            zone: key.zone,
            state: key.state,
            steps: self.depth.zip(key.steps).map(|(depth, taken)| depth - f64::from(taken)),
            grain: self.grain,
            tint: key.undecided.clone().map(|undecided| Tint { blend: self.blend.clone(), undecided }),
        };
        lock(&self.made).entry(key.clone()).or_insert_with(|| Arc::new(Stencil::new(make()))).clone()
    }
}

/// Keeping them saves time and never changes a picture.
#[derive(Default)]
pub struct StencilCache {
    in_use: Mutex<Vec<Arc<Stencils>>>,
    earlier: Vec<Arc<Stencils>>,
}

impl StencilCache {
    /// Forgets those that the last picture did not use.
    pub fn start_picture(&mut self) {
        self.earlier = std::mem::take(&mut lock(&self.in_use));
    }

    /// The same stencils, with whatever has been made of them already.
    pub fn share(&self, wanted: Stencils) -> Arc<Stencils> {
        let mut in_use = lock(&self.in_use);
        let known = in_use.iter().chain(&self.earlier).find(|known| known.is_like(&wanted)).cloned();
        let stencils = known.unwrap_or_else(|| Arc::new(wanted));
        in_use.push(stencils.clone());
        stencils
    }
}

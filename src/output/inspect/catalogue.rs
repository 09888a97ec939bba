//! The subsets that a system offers, for browsing.

use super::symmetry::{MapChoice, Symmetries};
use crate::attractor::ifs::analysis::dimension::{Dimension, dimension_of_zones};
use crate::attractor::ifs::{MapSet, Shape, Subset, ZoneId};
use crate::base::{Cancel, Result};
use std::collections::BTreeSet;

/// All subsets are listed while there are at most about this many. Of more, `SAMPLED` are drawn at random.
const MOST_LISTED: f64 = 130.0;
const SAMPLED: usize = 30;
const MOST_DRAWS: usize = 20 * SAMPLED;

pub struct ListedSubset {
    pub subset: Subset,
    pub dimension: Dimension,
    /// Whether every symmetry of the domain leaves it as it is.
    pub is_symmetric: bool,
}

pub struct Collection {
    /// The subsets, by falling dimension. No two are alike under a symmetry.
    pub catalogue: Vec<ListedSubset>,
    /// Whether all are listed. If not, they are a sample, and another seed gives another.
    pub is_complete: bool,
}

/// Draws random choices of maps. Every second one is symmetric, which chance alone would hardly ever give.
fn sample(symmetries: &Symmetries, count: usize, seed: u64) -> BTreeSet<MapChoice> {
    let (mut random, mut found) = (fastrand::Rng::with_seed(seed), BTreeSet::new());
    for draw in 0..MOST_DRAWS {
        let is_symmetric = draw % 2 == 0;
        let share = (0.1 + 0.4 * random.f64()) / if is_symmetric { symmetries.count() as f64 } else { 1.0 };
        let off: MapChoice = (0..count).filter(|_| random.f64() < share).collect();
        let off = if is_symmetric { symmetries.closure(&off) } else { symmetries.representative(&off) };
        if found.len() < SAMPLED && (1..count).contains(&off.len()) {
            found.insert(off);
        }
    }
    found
}

pub fn collect(shape: &Shape, power: u32, seed: u64, cancel: &Cancel) -> Result<Collection> {
    let (system, letters) = (&shape.system, shape.system.map_count());
    let all = MapSet::new(letters, power, &[])?;
    let (symmetries, count) = (Symmetries::of(system, &all), all.count());
    let is_complete = (count as f64).exp2() / symmetries.count() as f64 <= MOST_LISTED;
    let choices = if is_complete {
        let with_bits = |bits: usize| (0..count).filter(|map| bits >> map & 1 == 1).collect();
        (0..1 << count).map(|bits| symmetries.representative(&with_bits(bits))).collect()
    } else {
        sample(&symmetries, count, seed)
    };
    let mut catalogue = Vec::new();
    for off in choices {
        cancel.check()?;
        let numbers: Vec<usize> = off.iter().map(|index| index + 1).collect();
        let Some(subset) = Subset::if_small(system.clone(), MapSet::new(letters, power, &numbers)?) else { continue };
        let is_symmetric = symmetries.count() > 1 && symmetries.closure(&off) == off;
        if let Some(dimension) = dimension_of_zones(shape, &subset, &[ZoneId::FIRST]) {
            catalogue.push(ListedSubset { subset, dimension, is_symmetric });
        }
    }
    catalogue.sort_by(|a, b| b.dimension.value.total_cmp(&a.dimension.value).then(b.is_symmetric.cmp(&a.is_symmetric)));
    Ok(Collection { catalogue, is_complete })
}

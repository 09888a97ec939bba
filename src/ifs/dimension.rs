//! The box dimension of a subset.

use super::chaos::Game;
use super::{Bounds, Homogeneous, Point, Scaling, Shape, Subset, project};
use super::{Letter, RootId, StateId};
use rustc_hash::FxHashSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// The pieces tile a smooth shape, so a formula holds.
    Exact,
    /// Moran's formula: exact unless the pieces overlap, and an upper bound if they do.
    Similarity,
    /// Tiles or boxes were counted.
    Estimate,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dimension {
    pub value: f64,
    pub method: Method,
}

impl std::fmt::Display for Dimension {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.method {
            Method::Estimate => write!(f, "about {:.2}", self.value),
            _ => write!(f, "{:.*}", f.precision().unwrap_or(6), self.value),
        }
    }
}

/// `None` if every map is off.
pub fn dimension(shape: &Shape, subset: &Subset) -> Option<Dimension> {
    let found = |value: f64, method| Some(Dimension { value, method });
    let net: Vec<Homogeneous> = shape.net(RootId::FIRST).copied().collect();
    let space = if net.iter().all(|p| p.z == 0.0) { 2.0 } else { 3.0 };
    match &subset.system.scaling {
        _ if subset.maps.is_empty() => None,
        Scaling::Tiling(ratios) if subset.system.domain.overlap.is_some() => {
            let method = if subset.maps.is_full() { Method::Exact } else { Method::Estimate };
            found(tile_growth(subset).ln() / -ratios[0].ln(), method)
        }
        Scaling::Tiling(ratios) => found(moran(subset, ratios), Method::Exact),
        Scaling::Grid(split) => found(carpet(subset, *split), Method::Exact),
        Scaling::Ratios(ratios) => found(moran(subset, ratios).min(space), Method::Similarity),
        Scaling::Unknown => match similarity_ratios(subset, &net).map(|ratios| moran(subset, &ratios)) {
            Some(value) if value <= space + 1e-3 => found(value.min(space), Method::Similarity),
            _ => found(count_boxes(subset, &net)?.clamp(0.0, space), Method::Estimate),
        },
    }
}

/// The s for which the active maps' ratios, raised to s, sum to 1. It is capped at 64.
pub fn moran(subset: &Subset, ratios: &[f64]) -> f64 {
    let ratio = |index| subset.maps.word(index).iter().map(|&letter| ratios[letter]).product::<f64>();
    let words: Vec<f64> = subset.maps.active().map(ratio).collect();
    let (mut low, mut high) = (0.0, 64.0);
    for _ in 0..56 {
        let middle: f64 = (low + high) / 2.0;
        *if words.iter().map(|r| r.powf(middle)).sum::<f64>() > 1.0 { &mut low } else { &mut high } = middle;
    }
    (low * 1e12).round() / 1e12
}

/// The factor by which the number of merged tiles grows per step, far down.
fn tile_growth(subset: &Subset) -> f64 {
    const WORDS: u32 = 120;
    let automaton = &subset.automaton;
    let steps = WORDS * subset.maps.power();
    let mut shares = vec![0.0; automaton.state_count()];
    shares[0] = 1.0;
    let mut logarithm = 0.0;
    for step in 0..2 * steps {
        let mut next = vec![0.0; shares.len()];
        for (state, share) in StateId::all(shares.len()).zip(&shares) {
            automaton.steps(state).iter().flatten().for_each(|step| next[step.to.index()] += share);
        }
        let total: f64 = next.iter().sum();
        shares = next.iter().map(|share| share / total).collect();
        logarithm += if step >= steps { total.ln() } else { 0.0 };
    }
    (logarithm / f64::from(steps)).exp()
}

/// The box dimension of a Bedford–McMullen carpet. With equal splits it is log k / log m.
fn carpet(subset: &Subset, split: [usize; 2]) -> f64 {
    let slow = usize::from(split[1] < split[0]);
    let strip = |letter: Letter| if slow == 0 { letter.index() % split[0] } else { letter.index() / split[0] };
    let strips: FxHashSet<Vec<usize>> =
        subset.maps.active().map(|index| subset.maps.word(index).into_iter().map(strip).collect()).collect();
    let (strips, cells) = (strips.len() as f64, subset.maps.active().count() as f64);
    let per_word = strips.ln() / (split[slow] as f64).ln() + (cells / strips).ln() / (split[1 - slow] as f64).ln();
    per_word / f64::from(subset.maps.power())
}

/// The maps' ratios, if each one turns this net into a similar copy.
fn similarity_ratios(subset: &Subset, net: &[Homogeneous]) -> Option<Vec<f64>> {
    let [kind] = &subset.system.kinds[..] else { return None };
    let distances = |net: &[Homogeneous]| -> Vec<f64> {
        (0..net.len().min(32)).flat_map(|i| (0..i).map(move |j| (project(&net[i]) - project(&net[j])).norm())).collect()
    };
    let before = distances(net);
    let longest = before.iter().fold(0.0, |a: f64, &b| a.max(b));
    let ratio = |map: &super::Map| {
        let after = distances(&map.weights.apply(net));
        let ratio = after.iter().sum::<f64>() / before.iter().sum::<f64>();
        (ratio < 1.0 && before.iter().zip(&after).all(|(b, a)| (b * ratio - a).abs() < 1e-3 * longest)).then_some(ratio)
    };
    kind.maps.iter().map(ratio).collect()
}

/// The slope of occupied boxes against their size, at the finest sizes that the samples still fill.
fn count_boxes(subset: &Subset, net: &[Homogeneous]) -> Option<f64> {
    const SAMPLES: usize = 120_000;
    let game = Game::new(subset)?;
    let mut orbit = game.orbit(1);
    let points: Vec<Point> = (0..SAMPLES.min(40_000_000 / net.len().pow(2))).map(|_| orbit.point(net)).collect();
    let bounds = Bounds::of(&points);
    let width = bounds.size().max() * (1.0 + 1e-9);
    if width <= 1e-12 * bounds.centre().amax() {
        return Some(0.0);
    }
    let cell = |p: &Point| <[u16; 3]>::from((p - bounds.min).map(|x| (x / width * 4096.0) as u16));
    let mut cells: FxHashSet<[u16; 3]> = points.iter().map(cell).collect();
    let mut counts = Vec::new();
    while counts.len() < 3 {
        if cells.len() * 12 < points.len() || cells.len() <= 8 {
            counts.push(cells.len() as f64);
        }
        cells = cells.iter().map(|cell| cell.map(|x| x / 2)).collect();
    }
    Some((counts[0] / counts[2]).log2() / 2.0)
}

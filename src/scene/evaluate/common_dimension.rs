//! Estimates the dimension of an intersection, by counting the tiles of one operand that meet the other.

use super::Attractor;
use crate::attractor::ifs::MapSet;
use crate::attractor::ifs::analysis::dimension::{Dimension, dimension, moran};
use crate::attractor::intersect::{Descent, Slope, estimate_dimension, everywhere};

/// An excess below this is only rounding error.
pub const NO_EXCESS: f64 = 0.01;
/// How many tiles are looked at for one count.
const MOST_WORK: u32 = 60_000_000;

/// Returns how much faster an attractor's tiles multiply than boxes do, because they get thin or pile up.
pub fn excess(attractor: &Attractor) -> f64 {
    let system = &attractor.shape.system;
    let ([kind], None) = (&system.kinds[..], &system.domain.overlap) else { return 0.0 };
    let of_tiles = moran(&MapSet::all(kind.maps.len()), &Vec::from_iter(kind.maps.iter().map(|map| map.ratio)));
    dimension(&attractor.shape, &attractor.whole).map_or(0.0, |of_boxes| (of_tiles - of_boxes.value).max(0.0))
}

#[derive(Clone, Copy)]
struct Operand<'a> {
    attractor: &'a Attractor,
    excess: f64,
}

/// Estimates the dimension by counting the tiles of the first operand.
fn count_tiles(operands: [Operand; 2]) -> Option<Slope> {
    let descent = Descent::new(operands.map(|own| own.attractor.walk()), &everywhere, MOST_WORK);
    let found = estimate_dimension(&descent)?;
    let lost = if descent.has_dropped_partners() { operands[1].excess } else { 0.0 };
    Some(Slope { error: found.error + operands[0].excess + lost, ..found })
}

/// `rough` stands in if nothing can be counted. `least` is the dimension of a part of the intersection.
pub fn estimate(operands: [&Attractor; 2], rough: f64, least: Option<Dimension>) -> Dimension {
    // The tiles of a smooth shape are boxes, whatever the other is.
    let mut operands = operands.map(|attractor| Operand { attractor, excess: excess(attractor) });
    operands.sort_by_key(|own| {
        (own.excess > NO_EXCESS, !own.attractor.is_smooth(), own.attractor.tile_shape().is_surface())
    });
    let of_boxes = count_tiles(operands).unwrap_or(Slope { value: rough, error: 1.0 });
    // A fractal's own tiles give a steadier count, which is too high if they overlap.
    let of_other = if operands[1].excess <= NO_EXCESS { count_tiles([operands[1], operands[0]]) } else { None };
    let is_better = |own: &Slope| own.error < of_boxes.error && (own.value - of_boxes.value).abs() <= of_boxes.error;
    let Slope { value, error } = of_other.filter(is_better).unwrap_or(of_boxes);

    let bound = |own: Dimension, side: f64| own.value + side * own.error.unwrap_or(0.0);
    let most =
        operands.iter().filter_map(|own| own.attractor.dimension()).map(|own| bound(own, 1.0)).fold(3.0, f64::min);
    let least = least.map_or(0.0, |own| bound(own, -1.0).clamp(0.0, most));
    let value = value.clamp(least, most);
    Dimension::estimate(value, error.min((most - value).max(value - least)))
}

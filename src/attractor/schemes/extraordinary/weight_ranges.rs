//! The ranges of a vertex's own weight in which the rule converges, and in which it is smooth.

use super::characteristic_map::CharacteristicMap;
use super::per_valence::PerValence;
use super::spectrum::{SAME, Spectrum};
use super::star::Star;
use crate::attractor::mesh::PointsOn;
use crate::attractor::schemes::{Rules, Scheme, VertexWeight, VertexWeights};
use crate::base::{Result, bail, ensure, interval, limits};
use std::ops::RangeInclusive;

/// The search for the end of a range goes on in steps of this size, and then bisects the last one.
const STRIDE: f64 = 0.05;
const MOST_STRIDES: u32 = 200;
const HALVINGS: u32 = 26;
/// A slider stops where a step shrinks the rings by no more than this. Beyond it a spike takes long to draw.
const SLOWEST_OFFERED: f64 = 0.9;

/// Returns the interval around the rule's own weight in which `holds` is true, or `None` if it is false there.
fn range_where(star: &Star, halvings: u32, holds: impl Fn(f64) -> bool) -> Option<[f64; 2]> {
    let own = star.scheme.vertex_weight(star.valence);
    if !holds(own) {
        return None;
    }
    Some([-STRIDE, STRIDE].map(|stride| {
        let strides = (1..MOST_STRIDES).map(|count| own + stride * f64::from(count));
        let last = strides.take_while(|&weight| holds(weight)).last().unwrap_or(own);
        (1..=halvings).fold(last, |inside, halving| {
            let middle = inside + stride / f64::from(1 << halving);
            if holds(middle) { middle } else { inside }
        })
    }))
}

fn contraction(star: &Star, weight: f64) -> f64 {
    Spectrum::leading(&star.step(weight)).contraction()
}

/// Returns the open interval of weights for which Reif's test passes.
pub fn smooth_weights(star: &Star) -> Option<[f64; 2]> {
    /// The ends are rounded to one part in this many.
    const PARTS: f64 = 1e7;
    static KNOWN: PerValence<Option<[f64; 2]>> = PerValence::new();
    let own = star.scheme.vertex_weight(star.valence);
    let passes = |weight: f64| {
        let step = star.step(weight);
        // The centre has no part in the waves of index 1, so under a primal scheme no weight changes the map.
        let is_known = weight != own && star.scheme.points_on() == PointsOn::Vertices;
        Spectrum::leading(&step).has_a_gap()
            && (is_known || CharacteristicMap::new(&step, weight).is_some_and(|map| map.is_regular_and_injective()))
    };
    let rounded = |end: f64| (end * PARTS).round() / PARTS + 0.0;
    KNOWN.get(star.scheme, star.valence, || Some(range_where(star, HALVINGS, passes)?.map(rounded)))
}

/// Returns the range for a slider, or `None` at a valence whose weight cannot be changed.
pub fn offered_weights(scheme: Scheme, valence: usize) -> Option<RangeInclusive<f64>> {
    static KNOWN: PerValence<Option<RangeInclusive<f64>>> = PerValence::new();
    check_valence(scheme, valence).ok()?;
    KNOWN.get(scheme, valence, || {
        let star = Star::new(scheme, valence);
        let [low, high] = range_where(&star, 0, |weight| contraction(&star, weight) < SLOWEST_OFFERED)?;
        Some((low * 100.0).ceil() / 100.0..=(high * 100.0).floor() / 100.0)
    })
}

fn check_valence(scheme: Scheme, valence: usize) -> Result<()> {
    limits::VALENCE.check(valence)?;
    ensure!(valence >= 2, "a vertex has a valence of 2 or more, not {valence}");
    ensure!(
        valence != scheme.face_shape().regular_valence(),
        "valence {valence} is the regular one under {}: for another rule there, type its mask as an [object.lattice]",
        scheme.title()
    );
    Ok(())
}

/// Refuses a weight that diverges. Returns the factor by which a step with that weight shrinks the rings.
fn check_weight(scheme: Scheme, VertexWeight { valence, weight }: VertexWeight) -> Result<f64> {
    check_valence(scheme, valence)?;
    let star = Star::new(scheme, valence);
    let factor_at = |weight: f64| {
        if weight.abs() < STRIDE * f64::from(MOST_STRIDES) { contraction(&star, weight) } else { f64::INFINITY }
    };
    let (factor, converges) = (factor_at(weight), |factor: f64| factor < 1.0 - SAME);
    if converges(factor) {
        return Ok(factor);
    }
    let converging = range_where(&star, HALVINGS, |weight| converges(factor_at(weight)));
    bail!(
        "with the weight {weight}, {} diverges at valence {valence}: it converges {}{}",
        scheme.title(),
        converging.map_or("for no weight near its own".into(), interval),
        smooth_weights(&star).map_or(String::new(), |ends| format!(", and is smooth {}", interval(ends)))
    )
}

/// Refuses weights with which the scheme has no limit.
pub fn checked_rules(scheme: Scheme, vertex_weights: &VertexWeights) -> Result<Rules> {
    let mut rules = Rules { vertex_weights: vertex_weights.clone(), ..scheme.into() };
    for &own in &vertex_weights.0 {
        let contraction = check_weight(scheme, own).map_err(|error| error.about_keys(&["vertex_weights"]))?;
        let is_new = rules.contraction.insert(own.valence, contraction).is_none();
        ensure!(is_new, ["vertex_weights"], "vertex_weights names valence {} twice", own.valence);
    }
    Ok(rules)
}

//! The real numbers of an object that the panel slides and the timeline animates.

use super::geometry::{Basis, Geometry, USUAL_TENSION};
use std::ops::RangeInclusive;

pub struct Parameter<'a> {
    /// Its name in a track.
    pub name: String,
    pub help: &'static str,
    /// The values that a slider offers.
    pub range: RangeInclusive<f64>,
    slot: Slot<'a>,
}

enum Slot<'a> {
    Given(&'a mut f64),
    Optional(&'a mut Option<f64>, f64),
    /// The split of a Bézier curve that has none written.
    Halfway(&'a mut Vec<f64>),
}

impl Parameter<'_> {
    pub fn get(&self) -> f64 {
        match &self.slot {
            Slot::Given(value) => **value,
            Slot::Optional(value, usual) => value.unwrap_or(*usual),
            Slot::Halfway(cuts) => *cuts.first().unwrap_or(&0.5),
        }
    }

    pub fn set(&mut self, new: f64) {
        match &mut self.slot {
            Slot::Given(value) => **value = new,
            Slot::Optional(value, _) => **value = Some(new),
            Slot::Halfway(cuts) => **cuts = vec![new],
        }
    }

    pub fn is_weight(&self) -> bool {
        self.name.starts_with("weight")
    }
}

fn one<'a>(name: &str, slot: Slot<'a>, range: RangeInclusive<f64>, help: &'static str) -> Vec<Parameter<'a>> {
    vec![Parameter { name: name.into(), help, range, slot }]
}

/// `name` for a single value, and otherwise `name 1`, `name 2` and so on.
fn each<'a>(name: &str, values: &'a mut [f64], range: RangeInclusive<f64>, help: &'static str) -> Vec<Parameter<'a>> {
    let single = values.len() == 1;
    let name = |number: usize| if single { name.into() } else { format!("{name} {number}") };
    (1..)
        .zip(values)
        .map(|(i, value)| Parameter { name: name(i), help, range: range.clone(), slot: Slot::Given(value) })
        .collect()
}

fn tension(basis: Basis, value: &mut Option<f64>) -> Vec<Parameter<'_>> {
    let help = "The four-point rule's outer weight: 0 gives the polygon, and 1/16 reproduces cubics";
    if basis == Basis::FourPoint {
        one("tension", Slot::Optional(value, USUAL_TENSION), 0.0..=0.25, help)
    } else {
        Vec::new()
    }
}

fn weights(values: &mut [f64]) -> Vec<Parameter<'_>> {
    each("weight", values, 0.05..=10.0, "How strongly this control point pulls")
}

impl Geometry {
    pub fn parameters(&mut self) -> Vec<Parameter<'_>> {
        const SPLIT: &str = "Where de Casteljau's algorithm splits the curve";
        let groups = match self {
            Self::Curve(curve) => {
                let halfway = curve.basis == Basis::Bezier && curve.u.is_empty() && curve.arity.unwrap_or(2) == 2;
                let cuts = if halfway {
                    one("u", Slot::Halfway(&mut curve.u), 0.02..=0.98, SPLIT)
                } else {
                    each("u", &mut curve.u, 0.02..=0.98, SPLIT)
                };
                vec![cuts, tension(curve.basis, &mut curve.tension), weights(&mut curve.weights)]
            }
            Self::Patch(patch) => vec![tension(patch.basis, &mut patch.tension), weights(&mut patch.weights)],
            Self::Patches(set) => vec![weights(&mut set.weights)],
            Self::Mesh(mesh) => {
                let help = "Edges whose faces turn by more than this many degrees become sharp";
                // With a fit, another angle would need another cage.
                mesh.crease_angle
                    .iter_mut()
                    .filter(|_| mesh.fit.is_none())
                    .map(|angle| one("crease angle", Slot::Given(angle), 0.0..=180.0, help))
                    .collect()
            }
            Self::Interpolation(data) => {
                vec![each("scale", &mut data.scales, -0.95..=0.95, "The vertical scale of this interval's copy")]
            }
            Self::Aggregate(curves) => vec![each("u", &mut curves.u, 0.02..=0.98, SPLIT)],
            Self::Complex(curve) => {
                let [real, imaginary] = &mut curve.t;
                vec![
                    one("t real", Slot::Given(real), 0.02..=0.98, "The real part of the split parameter"),
                    one(
                        "t imaginary",
                        Slot::Given(imaginary),
                        -0.85..=0.85,
                        "The imaginary part of the split parameter",
                    ),
                ]
            }
            Self::Hoist(curve) => {
                vec![one(
                    "multiplicity",
                    Slot::Given(&mut curve.multiplicity),
                    1.0..=10.0,
                    "How many copies are hoisted in each generation",
                )]
            }
            Self::Lattice(_) | Self::Affine(_) | Self::Controlled(_) | Self::Matrices(_) => Vec::new(),
        };
        groups.into_iter().flatten().collect()
    }
}

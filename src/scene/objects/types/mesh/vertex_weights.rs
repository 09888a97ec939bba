//! A mesh's `vertex_weights` as parameters, which sliders and tracks set.

use crate::attractor::schemes::extraordinary::{ExtraordinaryVertices, offered_weights};
use crate::attractor::schemes::{Scheme, VertexWeight, VertexWeights};
use crate::base::Warning;
use crate::scene::objects::{Parameter, Slider, SliderLocation};

pub const HELP: &str = "What a vertex of this valence keeps of itself in each step";

/// The name of the parameter that is the weight at a valence.
pub fn name(valence: usize) -> String {
    format!("vertex weight {valence}")
}

pub(super) fn parameters(weights: &mut VertexWeights, scheme: Scheme) -> impl Iterator<Item = Parameter<'_>> {
    weights.0.iter_mut().filter_map(move |VertexWeight { valence, weight }| {
        let slider =
            Slider { range: offered_weights(scheme, *valence)?, help: HELP, location: SliderLocation::Analysis };
        Some(Parameter::of(name(*valence), weight, slider))
    })
}

pub(super) fn warnings(weights: &VertexWeights, vertices: &ExtraordinaryVertices) -> impl Iterator<Item = Warning> {
    let absent = weights.0.iter().filter(|own| !vertices.counts.contains_key(&own.valence));
    absent.map(|own| Warning::AbsentValence(own.valence))
}

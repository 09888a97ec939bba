//! The real numbers of an object that the panel slides and the timeline animates.

use std::ops::RangeInclusive;

/// A parameter's value, with what is needed to offer it.
#[derive(Debug, Clone, PartialEq)]
pub struct ParameterValue {
    /// The parameter's name in a track.
    pub name: String,
    pub value: f64,
    pub slider: Slider,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Slider {
    pub range: RangeInclusive<f64>,
    pub help: &'static str,
    pub location: SliderLocation,
}

/// Where the viewer shows a slider.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SliderLocation {
    Shape,
    /// The slider is in the card of the picked point.
    PointCard,
    Analysis,
}

impl Slider {
    /// Makes a slider of the Shape panel.
    pub const fn new(range: RangeInclusive<f64>, help: &'static str) -> Self {
        Self { range, help, location: SliderLocation::Shape }
    }
}

pub const SPLIT: Slider = Slider::new(0.02..=0.98, "Where de Casteljau's algorithm splits the curve");
pub const WEIGHT: Slider = Slider {
    range: 0.05..=10.0,
    help: "How strongly the point pulls; unequal weights make the shape rational",
    location: SliderLocation::PointCard,
};

/// A parameter of an object, ready to be set.
pub struct Parameter<'a> {
    pub reading: ParameterValue,
    setter: Box<dyn FnOnce(f64) + 'a>,
}

impl<'a> Parameter<'a> {
    pub fn new(name: impl Into<String>, value: f64, slider: Slider, setter: impl FnOnce(f64) + 'a) -> Self {
        Self { reading: ParameterValue { name: name.into(), value, slider }, setter: Box::new(setter) }
    }

    /// Makes a parameter that is simply a number of the object.
    pub fn of(name: impl Into<String>, number: &'a mut f64, slider: Slider) -> Self {
        Self::new(name, *number, slider, |new| *number = new)
    }

    /// Makes a parameter of each number. A single one is called `name`, and several are `name 1`, `name 2` and so on.
    pub fn each(name: &str, numbers: &'a mut [f64], slider: Slider) -> Vec<Self> {
        let is_single = numbers.len() == 1;
        let numbered = |place: usize| if is_single { name.into() } else { format!("{name} {place}") };
        (1..).zip(numbers).map(|(place, number)| Self::of(numbered(place), number, slider.clone())).collect()
    }

    pub fn weights(weights: &'a mut [f64]) -> Vec<Self> {
        (0..).zip(weights).map(|(point, weight)| Self::of(weight_name(point), weight, WEIGHT)).collect()
    }

    pub fn set(self, value: f64) {
        (self.setter)(value);
    }
}

/// Names the parameter that is the weight of a control point.
pub fn weight_name(point: usize) -> String {
    format!("weight {}", point + 1)
}

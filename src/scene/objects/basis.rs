//! The rules that curves and tensor patches share.

use super::parameter::{Parameter, Slider};
use crate::attractor::schemes::spline::Rule;
use crate::base::{Result, Warning, ensure};
use serde::{Deserialize, Serialize};

pub const DEFAULT_DEGREE: usize = 3;
/// At this tension the four-point rule reproduces cubics.
const DEFAULT_TENSION: f64 = 1.0 / 16.0;
pub const TENSION: Slider =
    Slider::new(0.0..=0.25, "The four-point rule's outer weight: 0 gives the polygon, and 1/16 reproduces cubics");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    #[default]
    BSpline,
    Clamped,
    Bezier,
    FourPoint,
    Chaikin,
    Mask,
}

impl Basis {
    pub fn rule(self, degree: Option<usize>, tension: Option<f64>, mask: &[f64]) -> Rule<'_> {
        let degree = degree.unwrap_or(DEFAULT_DEGREE);
        match self {
            Self::BSpline => Rule::Uniform { degree },
            Self::Chaikin => Rule::Uniform { degree: 2 },
            Self::Clamped => Rule::Clamped { degree },
            Self::Bezier => Rule::Bezier,
            Self::FourPoint => Rule::FourPoint { tension: tension.unwrap_or(DEFAULT_TENSION) },
            Self::Mask => Rule::Mask(mask),
        }
    }

    /// Reports a degree or a tension that this basis has no use for.
    pub fn unused_keys(self, has_degree: bool, tension: Option<f64>) -> Vec<Warning> {
        Warning::of_ignored([
            (has_degree && self == Self::Chaikin, "degree", "Chaikin's rule is the B-spline of degree 2"),
            (
                has_degree && matches!(self, Self::FourPoint | Self::Mask),
                "degree",
                "only a spline or a Bézier curve has one",
            ),
            (tension.is_some() && self != Self::FourPoint, "tension", "it goes with basis = \"four-point\""),
        ])
    }

    /// Fails unless this basis can have knots of its own.
    pub fn check_knots(self) -> Result<()> {
        ensure!(self == Self::BSpline, ["knots", "basis"], "knots go with basis = \"b-spline\"");
        Ok(())
    }

    /// The tension, if this rule has one.
    pub fn tension(self, tension: &mut Option<f64>) -> Option<Parameter<'_>> {
        let value = tension.unwrap_or(DEFAULT_TENSION);
        (self == Self::FourPoint).then(|| Parameter::new("tension", value, TENSION, |new| *tension = Some(new)))
    }
}

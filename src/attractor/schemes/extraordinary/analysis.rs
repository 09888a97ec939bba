//! Whether a rule is smooth at a valence, and how it bends there, in figures and in words.

use super::characteristic_map::CharacteristicMap;
use super::per_valence::PerValence;
use super::spectrum::{Eigenvalue, Spectrum, of_first_ring};
use super::star::{Star, StarStep};
use super::weight_ranges::smooth_weights;
use crate::attractor::schemes::Rules;
use crate::base::brief;
use serde::{Serialize, Serializer};

/// A ratio this close to 1 is 1 but for rounding.
const ROUNDING: f64 = 1e-7;

/// What becomes of the curvature of the rings as they close in on the vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum CurvatureTrend {
    Vanishes,
    Bounded,
    /// The curvature grows by the same amount at each step.
    GrowsSlowly,
    /// The curvature grows by the same factor at each step.
    Grows,
    /// It does not grow from ring to ring, but the scheme has no bounded curvature even on its regular grid.
    UnboundedEverywhere,
}

impl CurvatureTrend {
    fn of_rings(step: &StarStep, spectrum: &Spectrum) -> Self {
        match spectrum.curvature_ratio() - 1.0 {
            excess if excess > ROUNDING => Self::Grows,
            excess if excess < -ROUNDING => Self::Vanishes,
            _ if spectrum.is_defective_at_mu(step) => Self::GrowsSlowly,
            _ => Self::Bounded,
        }
    }

    /// Finds the trend at a vertex. Each ring holds infinitely many regular vertices, so their trend counts too.
    fn new(step: &StarStep, spectrum: &Spectrum) -> Self {
        static ON_GRID: PerValence<CurvatureTrend> = PerValence::new();
        let (scheme, own) = (step.star.scheme, Self::of_rings(step, spectrum));
        let regular = scheme.face_shape().regular_valence();
        let on_grid = ON_GRID.get(scheme, regular, || {
            let star = Star::new(scheme, regular);
            let step = star.step(scheme.vertex_weight(regular));
            Self::of_rings(&step, &Spectrum::of(&step))
        });
        match (own, on_grid) {
            (Self::Vanishes | Self::Bounded, Self::GrowsSlowly | Self::Grows) => Self::UnboundedEverywhere,
            _ => own,
        }
    }
}

/// The analysis of one valence under one rule. The field names are those of `info --json`.
#[derive(Debug, Clone, Serialize)]
pub struct VertexAnalysis {
    pub valence: usize,
    /// The weight that the vertex keeps of itself.
    pub weight: f64,
    /// The eigenvalues of one step on the vertex and its ring, by falling modulus.
    pub eigenvalues: Vec<f64>,
    #[serde(serialize_with = "by_index")]
    pub spectrum: Spectrum,
    pub subdominant: f64,
    pub subsubdominant: f64,
    /// The ratio μ/λ².
    pub curvature_ratio: f64,
    /// The trend of the curvature, if the surface is known to have a tangent plane.
    pub curvature: Option<CurvatureTrend>,
    /// Whether Reif's test passes.
    pub is_c1: bool,
    /// The open interval of weights for which Reif's test passes.
    pub c1_weights: Option<[f64; 2]>,
    #[serde(skip)]
    pub map: Option<CharacteristicMap>,
}

/// Writes the eigenvalues of each Fourier index as pairs of real and imaginary parts.
fn by_index<S: Serializer>(spectrum: &Spectrum, serializer: S) -> Result<S::Ok, S::Error> {
    let of_index = |values: &Vec<nalgebra::Complex<f64>>| Vec::from_iter(values.iter().map(|own| [own.re, own.im]));
    serializer.collect_seq(spectrum.by_index.iter().map(of_index))
}

impl VertexAnalysis {
    pub fn new(rules: &Rules, valence: usize) -> Self {
        let star = Star::new(rules.scheme, valence);
        let weight = rules.vertex_weights.of(valence).unwrap_or_else(|| rules.scheme.vertex_weight(valence));
        let step = star.step(weight);
        let (spectrum, map) = (Spectrum::of(&step), CharacteristicMap::new(&step, weight));
        let [subdominant, subsubdominant] = [spectrum.subdominant, spectrum.subsubdominant].map(|own| own.modulus());
        let is_c1 = spectrum.has_a_gap() && map.as_ref().is_some_and(CharacteristicMap::is_regular_and_injective);
        let (curvature_ratio, curvature) =
            (spectrum.curvature_ratio(), is_c1.then(|| CurvatureTrend::new(&step, &spectrum)));
        let (eigenvalues, c1_weights) = (of_first_ring(&step), smooth_weights(&star));
        Self {
            valence,
            weight,
            eigenvalues,
            spectrum,
            subdominant,
            subsubdominant,
            curvature_ratio,
            curvature,
            is_c1,
            c1_weights,
            map,
        }
    }

    /// The result of Reif's test, and the reason.
    pub fn smoothness_in_words(&self) -> String {
        let [lambda, mu] = [self.subdominant, self.subsubdominant].map(|value| brief(value, 3));
        let Eigenvalue { index, value } = self.spectrum.subsubdominant;
        if self.is_c1 {
            return format!(
                "Passes. A step shrinks the rings to {lambda} of their width, and all else to {mu} or less, so they \
                 flatten into a tangent plane. The characteristic map does not fold."
            );
        }
        if self.map.is_none() {
            return "Fails. At two edges the eigenvector of λ spans only a line, so there is no characteristic map."
                .into();
        }
        if self.spectrum.has_a_gap() {
            return "Fails. The characteristic map folds or overlaps, and so does the surface.".into();
        }
        let (part, outcome) = match index {
            0 if value.re > 0.0 && value.im == 0.0 => ("their height", "they make a spike"),
            0 => ("their height, which changes sides,", "they ripple ever more steeply"),
            _ => ("their waves", "they crumple"),
        };
        format!("Fails. A step shrinks the rings to {lambda} of their width, but {part} only to {mu}. So {outcome}.")
    }

    pub fn curvature_in_words(&self) -> Option<String> {
        let ratio = brief(self.curvature_ratio, 4);
        Some(match self.curvature? {
            CurvatureTrend::Vanishes => format!("Bounded. It shrinks by μ/λ² = {ratio} at each step, to a flat spot."),
            CurvatureTrend::Bounded => "Bounded, since μ/λ² = 1.".into(),
            CurvatureTrend::GrowsSlowly => {
                "Unbounded, but only just. μ/λ² = 1, yet μ lacks an eigenvector, so each step adds a little.".into()
            }
            CurvatureTrend::UnboundedEverywhere => {
                format!(
                    "No worse than elsewhere, since μ/λ² = {ratio}. But this scheme's is unbounded even on a regular grid."
                )
            }
            CurvatureTrend::Grows => format!("Unbounded. It grows by μ/λ² = {ratio} at each step."),
        })
    }
}

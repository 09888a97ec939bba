//! How a scene is drawn.

use crate::choice::{Choice, Choices, choice};
use crate::colour::Colour;
use crate::error::{Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    Tiles,
    Points,
    Chaos,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Colouring {
    /// One calm colour while all maps are on, and by map once any is not.
    Auto,
    Map,
    Kind,
    Plain,
    Zebra,
    MeanCurvature,
    GaussianCurvature,
}

impl Colouring {
    pub fn is_curvature(self) -> bool {
        matches!(self, Self::MeanCurvature | Self::GaussianCurvature)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quality {
    Draft,
    Normal,
    High,
}

impl Choices for Quality {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Draft, "draft", "One sample per pixel"),
        choice(Self::Normal, "normal", "Four samples per pixel"),
        choice(Self::High, "high", "Sixteen samples per pixel"),
    ];
}

impl Quality {
    /// Samples along each side of a pixel.
    pub fn samples(self) -> usize {
        match self {
            Self::Draft => 1,
            Self::Normal => 2,
            Self::High => 4,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Look {
    pub style: Style,
    pub colouring: Colouring,
    /// Which map of the address gives the colour, counted from the coarsest.
    pub colour_level: u32,
    pub background: Colour,
    pub transparent: bool,
    pub ghost: bool,
    pub cage: bool,
    pub wireframe: bool,
    pub normals: bool,
    /// The strength of ambient occlusion.
    pub occlusion: f64,
    /// A factor on the width of lines and the size of points.
    pub weight: f64,
    pub quality: Quality,
    /// Samples of the chaos game per pixel.
    pub density: f64,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            style: Style::Tiles,
            colouring: Colouring::Map,
            colour_level: 1,
            background: Colour::hex(0xfaf9f6),
            transparent: false,
            ghost: true,
            cage: false,
            wireframe: false,
            normals: false,
            occlusion: 0.6,
            weight: 1.0,
            quality: Quality::Normal,
            density: 8.0,
        }
    }
}

impl Look {
    pub fn check(&self) -> Result<()> {
        ensure!((1..=8).contains(&self.colour_level), "colour_level must be 1 to 8, not {}", self.colour_level);
        ensure!((0.0..=1.0).contains(&self.occlusion), "occlusion must be 0 to 1, not {}", self.occlusion);
        ensure!((0.25..=8.0).contains(&self.weight), "weight must be 0.25 to 8, not {}", self.weight);
        ensure!((0.001..=1000.0).contains(&self.density), "density must be 0.001 to 1000, not {}", self.density);
        Ok(())
    }

    pub fn is_dark(&self) -> bool {
        self.background.linear().iter().sum::<f32>() < 0.6
    }
}

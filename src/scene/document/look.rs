//! How a scene is drawn.

use super::palette::{Palette, PaletteName};
use crate::base::{Choice, Choices, Colour, Result, choice, ensure};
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
    /// Uses one calm colour while all maps are on, and colours by map once any is off.
    Auto,
    Map,
    Kind,
    Plain,
    /// Uses the colours and textures of a mesh's file. An object without any is coloured as by `Auto`.
    Model,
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
    /// The number of samples along each side of a pixel.
    pub fn samples(self) -> usize {
        match self {
            Self::Draft => 1,
            Self::Normal => 2,
            Self::High => 4,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Material {
    Paper,
    Matte,
    Glossy,
    Metal,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Look {
    pub style: Style,
    pub colouring: Colouring,
    /// The level of the address whose map gives the colour, counted from the coarsest.
    pub colour_level: u32,
    /// The number of levels, from `colour_level` on, that are mixed into the colour.
    pub colour_blend: u32,
    pub colour_follows_zoom: bool,
    /// The zoom factor that moves the colours one level on. By default it is the factor by which a map shrinks.
    pub colour_step: Option<f64>,
    pub palette: Palette,
    pub material: Material,
    /// The colours of the inside of a surface are multiplied by this.
    pub inside: Colour,
    pub background: Colour,
    pub transparent: bool,
    pub ghost: bool,
    pub ghost_opacity: f64,
    pub cage: bool,
    pub wireframe: bool,
    pub normals: bool,
    /// The key light's direction in degrees: to the right of the camera, and above the camera or the ground.
    pub light_yaw: f64,
    pub light_pitch: f64,
    /// The strength of cast shadows.
    pub shadows: f64,
    /// The key light's radius in degrees.
    pub softness: f64,
    pub ground: bool,
    /// The strength of ambient occlusion.
    pub occlusion: f64,
    /// A factor on the width of lines and the size of points.
    pub weight: f64,
    pub quality: Quality,
    /// The number of chaos game samples per pixel.
    pub density: f64,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            style: Style::Tiles,
            colouring: Colouring::Map,
            colour_level: 1,
            colour_blend: 1,
            colour_follows_zoom: false,
            colour_step: None,
            palette: Palette::Named(PaletteName::Clear),
            material: Material::Paper,
            inside: Colour::hex(0xffffff),
            background: Colour::hex(0xfaf9f6),
            transparent: false,
            ghost: true,
            ghost_opacity: 1.0,
            cage: false,
            wireframe: false,
            normals: false,
            light_yaw: -49.0,
            light_pitch: 37.0,
            shadows: 0.0,
            softness: 1.5,
            ground: false,
            occlusion: 0.6,
            weight: 1.0,
            quality: Quality::Normal,
            density: 8.0,
        }
    }
}

impl Look {
    /// The opacity of a ghost that is to look like glass.
    pub const GLASS: f64 = 0.35;

    pub fn check(&self) -> Result<()> {
        let ranges = [
            ("colour_level", self.colour_level.into(), 1.0, 8.0),
            ("colour_blend", self.colour_blend.into(), 1.0, 8.0),
            ("colour_step", self.colour_step.unwrap_or(2.0), 1.01, 1e6),
            ("ghost_opacity", self.ghost_opacity, 0.0, 1.0),
            ("light_yaw", self.light_yaw, -180.0, 180.0),
            ("light_pitch", self.light_pitch, -90.0, 90.0),
            ("shadows", self.shadows, 0.0, 1.0),
            ("softness", self.softness, 0.0, 10.0),
            ("occlusion", self.occlusion, 0.0, 1.0),
            ("weight", self.weight, 0.25, 8.0),
            ("density", self.density, 0.001, 1000.0),
        ];
        for (key, value, least, most) in ranges {
            ensure!((least..=most).contains(&value), [key], "{key} must be {least} to {most}, not {value}");
        }
        Ok(())
    }

    /// The ghost's opacity, which is 0 if there is none.
    pub fn effective_ghost_opacity(&self) -> f32 {
        if self.ghost { self.ghost_opacity as f32 } else { 0.0 }
    }

    /// Whether the look has no reflections, and so hides the facets of a surface.
    pub fn is_diffuse(&self) -> bool {
        self.material == Material::Paper && self.colouring != Colouring::Zebra
    }

    pub fn is_dark(&self) -> bool {
        self.background.linear().iter().sum::<f32>() < 0.6
    }
}

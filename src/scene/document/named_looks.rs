//! Presets of the keys that set a picture's mood. They leave alone what is drawn, and how finely.

use super::look::{Look, Material};
use super::palette::{Palette, PaletteName};
use crate::base::{Choice, Choices, Colour, choice};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NamedLook {
    Paper,
    Studio,
    Night,
}

impl Choices for NamedLook {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Paper, "paper", "A calm figure for a page"),
        choice(Self::Studio, "studio", "Metal lace that throws its shadow on a pale floor"),
        choice(Self::Night, "night", "Bright enamel on glass, in the dark"),
    ];
}

impl NamedLook {
    pub fn over(self, look: &Look) -> Look {
        let paper = Look {
            style: look.style,
            colouring: look.colouring,
            colour_level: look.colour_level,
            colour_follows_zoom: look.colour_follows_zoom,
            colour_step: look.colour_step,
            transparent: look.transparent,
            cage: look.cage,
            wireframe: look.wireframe,
            normals: look.normals,
            quality: look.quality,
            density: look.density,
            ..Look::default()
        };
        let staged =
            Look { shadows: 1.0, ground: true, softness: 1.0, light_yaw: -62.0, light_pitch: 50.0, ..paper.clone() };
        match self {
            Self::Paper => paper,
            Self::Studio => Look {
                material: Material::Metal,
                palette: Palette::Named(PaletteName::Metals),
                background: Colour::hex(0xe6e9ef),
                inside: Colour::hex(0xc49c84),
                ghost: false,
                weight: 1.8,
                occlusion: 0.4,
                ..staged
            },
            Self::Night => Look {
                material: Material::Glossy,
                palette: Palette::Named(PaletteName::Aurora),
                colour_blend: 3,
                background: Colour::hex(0x0a0d16),
                inside: Colour::hex(0x8088c0),
                weight: 1.3,
                ghost_opacity: Look::GLASS,
                ..staged
            },
        }
    }
}

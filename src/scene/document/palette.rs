//! The colours that a scene gives its maps.

use crate::base::{Choice, Choices, Colour, choice};
use serde::de::value::{SeqAccessDeserializer, StrDeserializer};
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PaletteName {
    Clear,
    Metals,
    Ember,
    Sea,
    Aurora,
}

impl Choices for PaletteName {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Clear, "clear", "Colours that stay distinct under colour blindness"),
        choice(Self::Metals, "metals", "Gold, copper, brass and bronze"),
        choice(Self::Ember, "ember", "Crimson, orange, yellow and plum"),
        choice(Self::Sea, "sea", "Navy, teal, foam and sand"),
        choice(Self::Aurora, "aurora", "Bright colours for a dark background"),
    ];
}

/// The first seven are Okabe and Ito's ("Color Universal Design"), the rest from Paul Tol's muted
/// scheme. Both sets stay distinct under the common forms of colour blindness.
const CLEAR: [u32; 13] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xd9c72e, 0x332288, 0x882255, 0x44aa99, 0x999933,
    0xaa4499, 0x117733,
];
const CLEAR_ALONE: u32 = 0x3f86b5;

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Palette {
    Named(PaletteName),
    /// A list of at least one colour.
    Own(Vec<Colour>),
}

impl Palette {
    pub fn colours(&self) -> Vec<Colour> {
        let listed: &[u32] = match self {
            Self::Own(colours) => return colours.clone(),
            Self::Named(PaletteName::Clear) => &CLEAR,
            Self::Named(PaletteName::Metals) => &[0xdea23c, 0xcf8248, 0xe4bc66, 0xb4863e, 0xc9a07a, 0xa86a3c],
            Self::Named(PaletteName::Ember) => &[0xb5202e, 0xf07a1e, 0xf8c53a, 0x5e1a4a, 0xe04b2a, 0x8c3a1c],
            Self::Named(PaletteName::Sea) => &[0x16528f, 0x12a0a6, 0x8fd6c8, 0xe3c88a, 0x3f86d0, 0x0d3a52],
            Self::Named(PaletteName::Aurora) => &[0x35d6e8, 0xf25fb4, 0xffd05a, 0x8f7bff, 0x5ff0a0, 0xff8a5c],
        };
        listed.iter().copied().map(Colour::hex).collect()
    }

    /// Returns the colour of an object that is drawn in a single colour.
    pub fn plain(&self) -> Colour {
        if *self == Self::Named(PaletteName::Clear) { Colour::hex(CLEAR_ALONE) } else { self.colours()[0] }
    }
}

// This is written by hand, because an untagged enum would hide which name or colour is wrong.
impl<'de> Deserialize<'de> for Palette {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Palette;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("the name of a palette or a list of colours")
            }
            fn visit_str<E: serde::de::Error>(self, name: &str) -> Result<Palette, E> {
                PaletteName::deserialize(StrDeserializer::new(name)).map(Palette::Named)
            }
            fn visit_seq<A: serde::de::SeqAccess<'de>>(self, list: A) -> Result<Palette, A::Error> {
                let colours = Vec::deserialize(SeqAccessDeserializer::new(list))?;
                if colours.is_empty() {
                    return Err(serde::de::Error::custom("a palette needs at least one colour"));
                }
                Ok(Palette::Own(colours))
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

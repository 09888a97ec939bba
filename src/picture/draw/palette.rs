//! The colours that the viewer, the renderers, the diagram and the exports share.

use crate::attractor::ifs::{Letter, MapSet};
use crate::base::{Colour, Linear, mix};
use crate::scene::document::{Look, Palette};

/// The colours of a look's palette.
#[derive(Clone, PartialEq)]
pub struct PaletteColours {
    list: Vec<Linear>,
    /// The colour of an object that has only one.
    pub plain: Linear,
}

impl PaletteColours {
    pub fn of(palette: &Palette) -> Self {
        Self { list: palette.colours().into_iter().map(Colour::linear).collect(), plain: palette.plain().linear() }
    }

    /// Past the end of the list, colours repeat lighter and darker.
    pub fn nth(&self, index: usize) -> Linear {
        let colour = self.list[index % self.list.len()];
        [colour, mix(colour, [1.0; 3], 0.3), mix(colour, [0.0; 3], 0.45)][index / self.list.len() % 3]
    }

    /// A word has the hue of its first letter, and its later letters vary the shade.
    pub fn of_word(&self, word: &[Letter], letters: usize) -> Linear {
        let Some((&first, rest)) = word.split_first() else { return self.plain };
        let shade = |colour: Linear, (i, &letter): (i32, &Letter)| {
            let amount = (letter.index() as f32 / (letters - 1).max(1) as f32 - 0.4) * 0.6f32.powi(i);
            if amount > 0.0 { mix(colour, [1.0; 3], 0.3 * amount) } else { mix(colour, [0.0; 3], -0.7 * amount) }
        };
        (0..).zip(rest).fold(self.nth(first.index()), shade)
    }

    pub fn of_map(&self, maps: &MapSet, index: usize) -> Linear {
        self.of_word(&maps.word(index), maps.letters())
    }
}

/// The colour scale for curvature, which runs from blue at −1 through pale to red at 1.
pub fn of_curvature(value: f32) -> Linear {
    const PALE: Linear = [0.82, 0.82, 0.8];
    let end = if value < 0.0 { [0.015, 0.13, 0.45] } else { [0.5, 0.012, 0.025] };
    let share = if value.is_finite() { value.abs().min(1.0) } else { 0.0 };
    mix(PALE, end, share * (2.0 - share))
}

pub fn cage(look: &Look) -> Linear {
    mix(look.background.linear(), [if look.is_dark() { 0.4 } else { 0.1 }; 3], 0.8)
}

/// The colour of a band behind a curve, which must not be taken for one of its maps.
pub fn overlay(look: &Look) -> Linear {
    mix(look.background.linear(), cage(look), 0.6)
}

/// A ghost's colour is `base + gain · light`.
#[derive(Debug, Clone, Copy)]
pub struct Ghost {
    pub base: Linear,
    pub gain: f32,
}

impl Ghost {
    pub fn of(look: &Look) -> Self {
        let background = look.background.linear();
        if look.is_dark() {
            Self { base: background, gain: 0.035 }
        } else {
            Self { base: mix(background, [0.0; 3], 0.48), gain: 0.35 }
        }
    }
}

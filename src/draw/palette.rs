//! The colours that the viewer, the film, the diagram and the exports share.

use crate::colour::{Colour, Linear, mix};
use crate::document::Look;
use crate::ifs::{Letter, MapSet};

/// The first seven are Okabe and Ito's ("Color Universal Design"), the rest from Paul Tol's muted
/// scheme. Both sets stay distinct under the common kinds of colour blindness.
const MAPS: [u32; 13] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xd9c72e, 0x332288, 0x882255, 0x44aa99, 0x999933,
    0xaa4499, 0x117733,
];

pub const PLAIN: Colour = Colour::hex(0x3f86b5);

/// Past the end of the list, colours repeat lighter and darker.
pub fn nth(index: usize) -> Linear {
    let colour = Colour::hex(MAPS[index % MAPS.len()]).linear();
    [colour, mix(colour, [1.0; 3], 0.3), mix(colour, [0.0; 3], 0.45)][index / MAPS.len() % 3]
}

/// A word has the hue of its first letter, and its later letters vary the shade.
pub fn of_word(word: &[Letter], letters: usize) -> Linear {
    let Some((&first, rest)) = word.split_first() else { return PLAIN.linear() };
    let shade = |colour: Linear, (i, &letter): (i32, &Letter)| {
        let amount = (letter.index() as f32 / (letters - 1).max(1) as f32 - 0.4) * 0.6f32.powi(i);
        if amount > 0.0 { mix(colour, [1.0; 3], 0.3 * amount) } else { mix(colour, [0.0; 3], -0.7 * amount) }
    };
    (0..).zip(rest).fold(nth(first.index()), shade)
}

pub fn of_map(maps: &MapSet, index: usize) -> Linear {
    of_word(&maps.word(index), maps.letters())
}

/// Blue through pale to red, for −1 to 1.
pub fn of_curvature(value: f32) -> Linear {
    const PALE: Linear = [0.82, 0.82, 0.8];
    let end = if value < 0.0 { [0.015, 0.13, 0.45] } else { [0.5, 0.012, 0.025] };
    let share = if value.is_finite() { value.abs().min(1.0) } else { 0.0 };
    mix(PALE, end, share * (2.0 - share))
}

pub fn cage(look: &Look) -> Linear {
    mix(look.background.linear(), [if look.is_dark() { 0.4 } else { 0.1 }; 3], 0.8)
}

/// A band behind a curve, which must not be taken for one of its maps.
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

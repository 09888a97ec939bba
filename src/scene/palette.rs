//! The colours that the viewer, the film, the diagram and the exports share.

use super::{Attractor, Colouring, Look};
use crate::colour::{Colour, Linear, mix};
use crate::ifs::{MapSet, Node};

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
pub fn of_word(word: &[u16], letters: usize) -> Linear {
    let Some((&first, rest)) = word.split_first() else { return PLAIN.linear() };
    let shade = |colour: Linear, (i, &letter): (i32, &u16)| {
        let amount = (f32::from(letter) / (letters - 1).max(1) as f32 - 0.4) * 0.6f32.powi(i);
        if amount > 0.0 { mix(colour, [1.0; 3], 0.3 * amount) } else { mix(colour, [0.0; 3], -0.7 * amount) }
    };
    (0..).zip(rest).fold(nth(first.into()), shade)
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

/// Colours the tiles of one attractor by their addresses.
pub struct Painter<'a> {
    attractor: &'a Attractor,
    colouring: Colouring,
    level: usize,
    plain: Linear,
    /// A map whose image keeps its colour while the rest fades towards the background.
    highlight: Option<(usize, Linear)>,
}

impl<'a> Painter<'a> {
    pub fn new(attractor: &'a Attractor, own: Option<Colour>, look: &Look, highlight: Option<usize>) -> Self {
        let colouring =
            if own.is_some() && look.colouring == Colouring::Map { Colouring::Plain } else { look.colouring };
        let highlight = highlight.map(|map| (map, look.background.linear()));
        Self {
            attractor,
            colouring,
            level: look.colour_level as usize,
            plain: own.unwrap_or(PLAIN).linear(),
            highlight,
        }
    }

    /// How many letters of an address decide its colour.
    pub fn letters(&self) -> usize {
        let power = self.attractor.subset.maps.power() as usize;
        let own = match self.colouring {
            Colouring::Map => self.level * power,
            Colouring::Kind => self.level - 1,
            _ => 0,
        };
        own.max(self.highlight.map_or(0, |_| power))
    }

    pub fn colour(&self, node: &Node) -> Linear {
        let (shape, maps) = (&self.attractor.shape, &self.attractor.subset.maps);
        let mut words = node.address.chunks(maps.power() as usize);
        let colour = match self.colouring {
            // A tile too shallow for the level takes the colour of its last map.
            Colouring::Map => of_word(words.clone().take(self.level).next_back().unwrap_or_default(), maps.letters()),
            Colouring::Kind => {
                let root = shape.roots.list[node.root];
                let below = node.address.iter().take(self.level - 1).skip(root.letter.is_some().into());
                nth(below.fold(root.kind as usize, |kind, &letter| shape.system.kinds[kind].maps[letter as usize].to))
            }
            _ => self.plain,
        };
        match self.highlight {
            Some((map, background)) if words.next().is_none_or(|word| maps.index(word) != map) => {
                mix(colour, background, 0.6)
            }
            _ => colour,
        }
    }
}

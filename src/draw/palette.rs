//! The colours that the viewer, the film, the diagram and the exports share.

use crate::colour::{Colour, Linear, mix};
use crate::document::{Colouring, Look};
use crate::evaluate::Attractor;
use crate::ifs::{Letter, MapSet, Node};

/// The first seven are Okabe and Ito's ("Color Universal Design"), the rest from Paul Tol's muted
/// scheme. Both sets stay distinct under the common kinds of colour blindness.
const MAPS: [u32; 13] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xd9c72e, 0x332288, 0x882255, 0x44aa99, 0x999933,
    0xaa4499, 0x117733,
];

pub const PLAIN: Colour = Colour::hex(0x3f86b5);

/// Coloured pieces this many pixels wide show their own colours, and ones this narrow their mean.
const DISTINCT: f64 = 2.0;
const BLURRED: f64 = 1.0;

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

/// Colours the tiles of one attractor by their addresses.
pub struct Painter<'a> {
    attractor: &'a Attractor,
    colouring: Colouring,
    level: usize,
    plain: Linear,
    /// How far the colours have gone from the plain one to those of the maps, from 0 to 1.
    variety: f32,
    /// Of the maps that are on.
    mean: Linear,
    /// A map whose image keeps its colour while the rest fades towards the background.
    highlight: Option<(usize, Linear)>,
}

impl<'a> Painter<'a> {
    pub fn new(attractor: &'a Attractor, own: Option<Colour>, look: &Look, highlight: Option<usize>) -> Self {
        let maps = &attractor.subset.maps;
        // The colours come in as the first map begins to fade, so that a film does not jump.
        let variety = if look.colouring == Colouring::Auto && highlight.is_none() && look.colour_level == 1 {
            (2.0 - 2.0 * maps.presence().iter().copied().fold(1.0, f64::min)).min(1.0) as f32
        } else {
            1.0
        };
        let colouring = match look.colouring {
            Colouring::Auto | Colouring::Map if own.is_some() || variety == 0.0 => Colouring::Plain,
            Colouring::Auto => Colouring::Map,
            other => other,
        };
        let mean = (1..)
            .zip(maps.active())
            .fold(PLAIN.linear(), |mean, (count, map)| mix(mean, of_map(maps, map), 1.0 / count as f32));
        Self {
            attractor,
            colouring,
            level: look.colour_level as usize,
            plain: own.unwrap_or(PLAIN).linear(),
            variety,
            mean,
            highlight: highlight.map(|map| (map, look.background.linear())),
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
        self.blended(node, 0.0)
    }

    /// The colour of a tile that is `pixels` wide. Where the coloured pieces of a surface are too
    /// small to be told apart, it is their mean.
    pub fn colour_at_size(&self, node: &Node, pixels: f64) -> Linear {
        if !self.attractor.tile().is_surface() {
            return self.colour(node);
        }
        let ratio = (self.attractor.subset.maps.letters() as f64).sqrt();
        let piece = pixels * ratio.powi(node.address.len() as i32 - self.letters() as i32);
        self.blended(node, ((DISTINCT - piece) / (DISTINCT - BLURRED)).clamp(0.0, 1.0) as f32)
    }

    /// The tile's colour, gone some share of the way to the mean of the maps'.
    fn blended(&self, node: &Node, share: f32) -> Linear {
        let (shape, maps) = (&self.attractor.shape, &self.attractor.subset.maps);
        let mut words = node.address.chunks(maps.power() as usize);
        let colour = match self.colouring {
            Colouring::Map => {
                // A tile too shallow for the level takes the colour of its last map.
                let own = of_word(words.clone().take(self.level).next_back().unwrap_or_default(), maps.letters());
                mix(self.plain, mix(own, self.mean, share), self.variety)
            }
            Colouring::Kind => {
                let root = shape.roots.list[node.root];
                let below = node.address.iter().take(self.level - 1).skip(root.letter.is_some().into());
                nth(below.fold(root.kind, |kind, &letter| shape.system.kinds[kind].maps[letter].to).index())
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

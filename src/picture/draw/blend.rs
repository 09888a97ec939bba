//! How the maps of an address mix into its colour.

use super::palette::PaletteColours;
use crate::attractor::ifs::{Letter, MapSet};
use crate::base::{Linear, mix};
use crate::scene::document::Look;
use smallvec::SmallVec;
use std::sync::Arc;

/// Each level that is mixed in counts this much less than the one before.
const FALL: f32 = 0.45;
/// The share of a level's zoom over which the colours go on to the next.
const CROSSING: f32 = 0.7;
/// The levels that a [steady](Blend::steady) blend skips. Pieces that are so much finer than a leaf cannot be seen.
const STEADY_LEVEL: usize = 8;

/// The colour is a weighted sum over the levels of the address, so a tile can be given the part that
/// is decided and leave the rest to its pieces.
#[derive(Clone, PartialEq)]
pub struct Blend {
    maps: MapSet,
    pub palette_colours: PaletteColours,
    /// The colour of each map, and the mean colour of those that are on.
    colours: Vec<Linear>,
    pub mean: Linear,
    /// The number of coarse levels that play no part, and the weights of the next levels, which sum to 1.
    skipped: usize,
    weights: Vec<f32>,
    /// The weights at a whole level, and how far they have gone on to the next.
    steady_weights: Vec<f32>,
    pub onward: f32,
}

/// The state of an address whose colour is not yet decided: its number of whole words, and the letters after them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Undecided {
    words: usize,
    unfinished: SmallVec<[Letter; 8]>,
}

/// The part of a colour that the pieces of a tile decide.
pub struct Tint {
    pub blend: Arc<Blend>,
    pub undecided: Undecided,
}

impl Blend {
    /// `shift` is how many levels finer than the look says the colours are taken.
    pub fn new(maps: &MapSet, look: &Look, shift: f64) -> Self {
        let palette_colours = PaletteColours::of(&look.palette);
        let colours: Vec<Linear> = (0..maps.count()).map(|map| palette_colours.of_map(maps, map)).collect();
        let add = |mean, (count, map): (usize, usize)| mix(mean, colours[map], 1.0 / count as f32);
        let mean = (1..).zip(maps.active()).fold(palette_colours.plain, add);
        let own: Vec<f32> = (0..look.colour_blend as i32).map(|level| FALL.powi(level)).collect();
        // Halfway between two levels the colours are muddy, so they pass there quickly.
        let onward = ((shift.fract() as f32 - 0.5) / CROSSING + 0.5).clamp(0.0, 1.0);
        let onward = onward * onward * (3.0 - 2.0 * onward);
        let weight = |level: usize| own.get(level).map_or(0.0, |weight| weight / own.iter().sum::<f32>());
        let mut weights: Vec<f32> = (0..=own.len())
            .map(|level| weight(level) * (1.0 - onward) + weight(level.wrapping_sub(1)) * onward)
            .collect();
        weights.pop_if(|weight| *weight == 0.0);
        let steady_weights = (0..own.len()).map(weight).collect();
        Self {
            maps: maps.clone(),
            palette_colours,
            colours,
            mean,
            skipped: look.colour_level as usize - 1 + shift as usize,
            weights,
            steady_weights,
            onward,
        }
    }

    /// The blend at one whole level, which is the same throughout a dive.
    pub fn steady(&self) -> Self {
        Self { skipped: STEADY_LEVEL, weights: self.steady_weights.clone(), onward: 0.0, ..self.clone() }
    }

    /// Returns two states of the steady blend. A state's tint is that of the first, gone `onward` to the second's.
    pub fn steady_states(&self, Undecided { words, unfinished }: &Undecided) -> [Undecided; 2] {
        [self.skipped, self.skipped + 1].map(|skipped| Undecided {
            words: (words + STEADY_LEVEL).saturating_sub(skipped),
            unfinished: unfinished.clone(),
        })
    }

    fn power(&self) -> usize {
        self.maps.power() as usize
    }

    /// How many letters decide a colour.
    pub fn letters(&self) -> usize {
        (self.skipped + self.weights.len()) * self.power()
    }

    /// The sum from one level on, over the whole words of an address, and the weight that is left.
    fn sum(&self, first_level: usize, address: &[Letter]) -> (Linear, f32) {
        let (mut weights, mut sum) = (self.weights.iter().skip(first_level.saturating_sub(self.skipped)), [0.0; 3]);
        let words = address.chunks_exact(self.power()).skip(self.skipped.saturating_sub(first_level));
        for (word, &weight) in words.zip(&mut weights) {
            sum = added(sum, self.colours[self.maps.index(word)], weight);
        }
        (sum, weights.sum())
    }

    /// The colour of an address. Levels that the address is too short for take the colour of its last map.
    pub fn colour(&self, address: &[Letter]) -> Linear {
        let (sum, left) = self.sum(0, address);
        if left == 0.0 {
            return sum;
        }
        let last_word = address.chunks(self.power()).next_back().unwrap_or_default();
        added(sum, self.palette_colours.of_word(last_word, self.maps.letters()), left)
    }

    /// The part of the colour that an address decides, and the state that its pieces go on from if that is not all.
    pub fn split(&self, address: &[Letter]) -> (Linear, Option<Undecided>) {
        let (words, (sum, left)) = (address.len() / self.power(), self.sum(0, address));
        (sum, (left > 0.0).then(|| Undecided { words, unfinished: address[words * self.power()..].into() }))
    }
}

impl Tint {
    /// The tint at an address within the tile. Levels that are finer still take the mean colour.
    pub fn below(&self, address: &[Letter]) -> Linear {
        let (sum, left) = self.blend.sum(self.undecided.words, &[&self.undecided.unfinished, address].concat());
        added(sum, self.blend.mean, left)
    }
}

fn added(sum: Linear, colour: Linear, weight: f32) -> Linear {
    [0, 1, 2].map(|i| sum[i] + colour[i] * weight)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tint_in_a_dive_is_a_mix_of_two_steady_ones() {
        let look = Look { colour_blend: 3, ..Look::default() };
        let address = [1, 3, 0, 2, 2, 1, 0, 3, 1, 2, 3, 0, 1, 1, 2, 0].map(Letter::new);
        for (shift, taken) in [(0.4, 0), (2.0, 7), (2.5, 3), (3.7, 12), (3.7, 9)] {
            let blend = Arc::new(Blend::new(&MapSet::new(4, 2, &[]).unwrap(), &look, shift));
            let (undecided, steady) = (blend.split(&address[..taken]).1.unwrap(), Arc::new(blend.steady()));
            let tint =
                |blend: &Arc<Blend>, undecided| Tint { blend: blend.clone(), undecided }.below(&address[taken..]);
            let [first, second] = blend.steady_states(&undecided).map(|state| tint(&steady, state));
            let (found, right) = (mix(first, second, blend.onward), tint(&blend, undecided));
            assert!((0..3).all(|channel| (found[channel] - right[channel]).abs() < 1e-6), "{shift}, {taken}");
        }
    }
}

//! How the maps of an address mix into its colour.

use super::palette::{PLAIN, of_map, of_word};
use crate::colour::{Linear, mix};
use crate::document::Look;
use crate::ifs::{Letter, MapSet};
use smallvec::SmallVec;
use std::sync::Arc;

/// The colour is a weighted sum over the levels of the address, so a tile can be given the part that
/// is decided and leave the rest to its pieces.
#[derive(PartialEq)]
pub struct Blend {
    maps: MapSet,
    /// By map, and the mean of those that are on.
    colours: Vec<Linear>,
    pub mean: Linear,
    /// By level, from the coarsest. They sum to 1.
    weights: Vec<f32>,
}

/// Where an address stands whose colour is not yet decided.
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
    pub fn new(maps: &MapSet, look: &Look) -> Self {
        let colours: Vec<Linear> = (0..maps.count()).map(|map| of_map(maps, map)).collect();
        let mean = (1..)
            .zip(maps.active())
            .fold(PLAIN.linear(), |mean, (count, map)| mix(mean, colours[map], 1.0 / count as f32));
        let mut weights = vec![0.0; look.colour_level as usize - 1];
        weights.push(1.0);
        Self { maps: maps.clone(), colours, mean, weights }
    }

    fn power(&self) -> usize {
        self.maps.power() as usize
    }

    /// How many letters decide a colour.
    pub fn letters(&self) -> usize {
        self.weights.len() * self.power()
    }

    /// The sum from one level on, over the whole words of an address, and the weight that is left.
    fn sum(&self, first_level: usize, address: &[Letter]) -> (Linear, f32) {
        let (mut weights, mut sum) = (self.weights.iter().skip(first_level), [0.0; 3]);
        for (word, &weight) in address.chunks_exact(self.power()).zip(&mut weights) {
            sum = added(sum, self.colours[self.maps.index(word)], weight);
        }
        (sum, weights.sum())
    }

    /// A tile that is too shallow for some levels gives them the colour of its last map.
    pub fn colour(&self, address: &[Letter]) -> Linear {
        let (sum, left) = self.sum(0, address);
        if left == 0.0 {
            return sum;
        }
        added(sum, of_word(address.chunks(self.power()).next_back().unwrap_or_default(), self.maps.letters()), left)
    }

    /// The part that an address decides, and where its pieces must go on if that is not all.
    pub fn split(&self, address: &[Letter]) -> (Linear, Option<Undecided>) {
        let (words, (sum, left)) = (address.len() / self.power(), self.sum(0, address));
        (sum, (left > 0.0).then(|| Undecided { words, unfinished: address[words * self.power()..].into() }))
    }
}

impl Tint {
    /// At an address within the tile. Levels that are finer still take the mean.
    pub fn below(&self, address: &[Letter]) -> Linear {
        let (sum, left) = self.blend.sum(self.undecided.words, &[&self.undecided.unfinished, address].concat());
        added(sum, self.blend.mean, left)
    }
}

fn added(sum: Linear, colour: Linear, weight: f32) -> Linear {
    [0, 1, 2].map(|i| sum[i] + colour[i] * weight)
}

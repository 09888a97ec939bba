//! Reduces many colours to a few: those of a GIF's frame, or the filaments of a print.

use quantette::color_map::{IndexedColorMap, NearestNeighborColorMap};
use quantette::deps::palette::Srgb;
use quantette::kmeans::{Kmeans, KmeansOptions};
use quantette::wu::{BinnerU8x3, WuU8x3};
use quantette::{PaletteBuf, PaletteSize};
use rustc_hash::FxHashSet;

pub struct FewColours(NearestNeighborColorMap<Srgb<u8>, u8, 3>);

impl FewColours {
    /// Finds up to `most` colours for some samples. If those have no more than that, it has just theirs. Otherwise they
    /// are parted after Wu, "Color Quantization by Dynamic Programming and Principal Analysis", and then by k-means.
    pub fn of(samples: impl Iterator<Item = [u8; 3]>, most: u16) -> Self {
        let (samples, mut seen) = (Vec::from_iter(samples.map(Srgb::from)), FxHashSet::default());
        let distinct = samples.iter().filter(|own| seen.insert(own.into_components())).take(usize::from(most) + 1);
        let mut colours: Vec<Srgb<u8>> = distinct.copied().collect();
        if colours.len() > most.into() {
            let parted = WuU8x3::run_slice(&samples, BinnerU8x3::rgb())
                .map(|wu| wu.palette(PaletteSize::from_u16_clamped(most)));
            let refined = parted.and_then(|first| Kmeans::run_slice(&samples, first, KmeansOptions::new()));
            colours = refined.map(|means| means.into_palette().into_vec()).unwrap_or_default();
        }
        Self::new(colours.into_iter().map(Into::into).collect())
    }

    /// A palette without colours gets black.
    pub fn new(colours: Vec<[u8; 3]>) -> Self {
        let colours = PaletteBuf::new(colours.into_iter().map(Srgb::from).collect());
        Self(NearestNeighborColorMap::new(colours.unwrap_or_else(|_| PaletteBuf::from_array([Srgb::new(0, 0, 0)]))))
    }

    pub fn colours(&self) -> Vec<[u8; 3]> {
        self.0.palette().iter().map(|&colour| colour.into()).collect()
    }

    /// The index of the nearest colour.
    #[inline]
    pub fn index_of(&self, colour: [u8; 3]) -> u8 {
        self.0.palette_index(&colour.into())
    }
}

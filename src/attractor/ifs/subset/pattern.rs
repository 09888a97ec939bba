//! Which maps are dropped: always, at some levels, or where they would spell a forbidden word.
//!
//! Forbidden words follow Prusinkiewicz and Hammel, "Language-Restricted Iterated Function Systems, Koch
//! Constructions, and L-systems".

use crate::attractor::ifs::MapSet;
use crate::base::{Error, Result, ensure, limits};

/// Maps by their numbers, counted from 1: a word with its coarsest map first, or a set.
pub type MapNumbers = Vec<usize>;

#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    pub maps: MapSet,
    /// Words that no address contains.
    pub never: Vec<MapNumbers>,
    /// More maps that are off at levels 1, 2 and so on. The list repeats.
    pub off_by_level: Vec<MapNumbers>,
    /// The share by which dropped tiles have shrunk. At 1 they are gone.
    pub strength: f64,
}

impl From<MapSet> for Pattern {
    fn from(maps: MapSet) -> Self {
        Self { maps, never: Vec::new(), off_by_level: Vec::new(), strength: 1.0 }
    }
}

/// A word as it is typed after `--never`.
pub fn word_text(word: &[usize]) -> String {
    word.iter().map(usize::to_string).collect::<Vec<_>>().join("-")
}

pub fn words_text(words: &[MapNumbers]) -> String {
    words.iter().map(|word| word_text(word)).collect::<Vec<_>>().join(",")
}

/// Reads words such as `3-1,2-2-4`, or `none`.
pub fn parse_words(text: &str) -> Result<Vec<MapNumbers>> {
    let words = text.split([',', ' ']).filter(|word| !matches!(*word, "" | "none"));
    let words: Option<_> = words.map(|word| word.split('-').map(|number| number.parse().ok()).collect()).collect();
    words.ok_or_else(|| {
        Error::new("write map numbers with hyphens between them, and commas between words, such as 3-1,2-2-4")
    })
}

/// The least power whose maps can spell those of two others.
pub fn common_power(one: u32, other: u32) -> u32 {
    (1..other).map(|times| one * times).find(|power| power.is_multiple_of(other)).unwrap_or(one * other)
}

impl Pattern {
    pub fn check(&self) -> Result<()> {
        limits::FORBIDDEN.check(self.never.len())?;
        limits::LEVELS.check(self.off_by_level.len())?;
        let check_numbers =
            |numbers: &MapNumbers| numbers.iter().try_for_each(|&number| self.maps.check_number(number));
        for word in &self.never {
            ensure!(!word.is_empty(), ["never"], "a forbidden word needs at least one map");
            limits::WORD.check(word.len())?;
            check_numbers(word).map_err(|error| {
                error.within(format_args!("the forbidden word {}", word_text(word))).about_keys(&["never"])
            })?;
        }
        for (level, off) in (1..).zip(&self.off_by_level) {
            check_numbers(off).map_err(|error| {
                error.within(format_args!("level {level} of off_by_level")).about_keys(&["off_by_level"])
            })?;
        }
        Ok(())
    }

    /// Returns the pattern without the tiles that are fading.
    pub(in crate::attractor::ifs) fn settled(&self) -> Self {
        Self { maps: self.maps.settled(), strength: self.strength.ceil(), ..self.clone() }
    }

    /// Returns the same subset in the maps of another power, or the full set if those cannot spell it.
    pub fn at_power(&self, power: u32) -> Result<Self> {
        self.check()?;
        let (old, all) = (&self.maps, MapSet::new(self.maps.letters(), power, &[])?);
        if !power.is_multiple_of(old.power()) {
            return Ok(all.into());
        }
        let width = (power / old.power()) as usize;
        // The new maps that hold, in some place, an old one that is off there.
        let holding = |is_off: &dyn Fn(usize, usize) -> bool| -> MapNumbers {
            let old_number =
                |index: usize, place: usize| index / old.count().pow((width - 1 - place) as u32) % old.count() + 1;
            let holds = |&index: &usize| (0..width).any(|place| is_off(place, old_number(index, place)));
            (0..all.count()).filter(holds).map(|index| index + 1).collect()
        };
        let off = holding(&|_, number| old.presence()[number - 1] == 0.0);
        let period = self.off_by_level.len();
        let levels = if period == 0 { 0 } else { common_power(period as u32, width as u32) as usize / width };
        let at_level = |level: usize| {
            holding(&|place, number| self.off_by_level[(level * width + place) % period].contains(&number))
        };
        Ok(Self {
            maps: MapSet::new(old.letters(), power, &off)?,
            never: self.words_in_groups(width)?,
            off_by_level: (0..levels).map(at_level).collect(),
            strength: self.strength,
        })
    }

    /// The forbidden words at each place within groups of `width` maps, with any maps filling those groups up.
    fn words_in_groups(&self, width: usize) -> Result<Vec<MapNumbers>> {
        let (count, mut words) = (self.maps.count(), Vec::new());
        for word in &self.never {
            for before in 0..width {
                let free = (before + word.len()).next_multiple_of(width) - word.len();
                limits::FORBIDDEN.check_estimate(words.len() as f64 + (count as f64).powi(free as i32))?;
                for filling in 0..count.pow(free as u32) {
                    let filler = |place: usize| filling / count.pow(place as u32) % count;
                    let own = word.iter().map(|number| number - 1);
                    let filled: Vec<usize> =
                        (0..before).map(filler).chain(own).chain((before..free).map(filler)).collect();
                    let number = |group: &[usize]| group.iter().fold(0, |index, map| index * count + map) + 1;
                    words.push(filled.chunks(width).map(number).collect());
                }
            }
        }
        words.sort_unstable();
        words.dedup();
        Ok(words)
    }
}

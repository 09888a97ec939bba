//! The patterns of an object: its own, and those of its regions. They share one power.

use super::region::{Region, Scope};
use crate::attractor::ifs::subset::pattern::{MapNumbers, common_power};
use crate::attractor::ifs::{MapSet, Pattern};
use crate::base::{Error, Result};
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq)]
pub struct Patterns {
    pub power: u32,
    /// The numbers of the maps that are off, counted from 1.
    pub off: Vec<usize>,
    /// Maps that the timeline has caught between on and off, by number.
    pub fading: BTreeMap<usize, f64>,
    /// Words that no address contains.
    pub never: Vec<MapNumbers>,
    /// More maps that are off at levels 1, 2 and so on, repeating.
    pub off_by_level: Vec<MapNumbers>,
    pub regions: Vec<Region>,
    /// How far the patterns have come, from 0 to 1, and the face that they spread from, if not from all at once.
    pub sweep: f64,
    pub sweep_from: Option<u32>,
}

impl Default for Patterns {
    fn default() -> Self {
        Self {
            power: 1,
            off: Vec::new(),
            fading: BTreeMap::new(),
            never: Vec::new(),
            off_by_level: Vec::new(),
            regions: Vec::new(),
            sweep: 1.0,
            sweep_from: None,
        }
    }
}

impl Patterns {
    pub fn set_presence(&mut self, map: usize, presence: f64) {
        self.off.retain(|&number| number != map);
        self.fading.remove(&map);
        if presence <= 0.0 {
            self.off.insert(self.off.partition_point(|&number| number < map), map);
        } else if presence < 1.0 {
            self.fading.insert(map, presence);
        }
    }

    /// Returns the scope of the rest, and then that of each region.
    pub fn scopes(&self) -> impl Iterator<Item = Scope> + use<> {
        std::iter::once(Scope::Rest).chain((0..self.regions.len()).map(Scope::Region))
    }

    /// Whether `off` is all that drops anything.
    pub fn are_plain(&self) -> bool {
        self.never.is_empty() && self.off_by_level.is_empty() && self.regions.is_empty()
    }

    /// Returns `None` for the rest, and for a region that is gone.
    fn region(&self, scope: Scope) -> Option<&Region> {
        let Scope::Region(index) = scope else { return None };
        self.regions.get(index)
    }

    pub fn off_in(&self, scope: Scope) -> &[usize] {
        self.region(scope).map_or(&self.off, |region| &region.off)
    }

    pub fn never_in(&self, scope: Scope) -> &[MapNumbers] {
        self.region(scope).and_then(|region| region.never.as_ref()).unwrap_or(&self.never)
    }

    pub fn levels_in(&self, scope: Scope) -> &[MapNumbers] {
        self.region(scope).and_then(|region| region.off_by_level.as_ref()).unwrap_or(&self.off_by_level)
    }

    /// Sets a scope's forbidden words. A region does not store words that are the same as the object's.
    pub fn set_never(&mut self, scope: Scope, words: Vec<MapNumbers>) {
        match scope {
            Scope::Rest => self.never = words,
            Scope::Region(index) => self.regions[index].never = (words != self.never).then_some(words),
        }
    }

    pub fn set_levels(&mut self, scope: Scope, levels: Vec<MapNumbers>) {
        match scope {
            Scope::Rest => self.off_by_level = levels,
            Scope::Region(index) => self.regions[index].off_by_level = (levels != self.off_by_level).then_some(levels),
        }
    }

    /// `letters` is the number of maps at power 1.
    pub fn pattern(&self, scope: Scope, letters: usize) -> Result<Pattern> {
        let checked = || {
            let mut maps = MapSet::new(letters, self.power, self.off_in(scope))?;
            if scope == Scope::Rest {
                for (&number, &presence) in &self.fading {
                    maps.set_presence(number, presence)?;
                }
            }
            let (never, off_by_level) = (self.never_in(scope).to_vec(), self.levels_in(scope).to_vec());
            let pattern = Pattern { never, off_by_level, ..maps.into() };
            pattern.check().map(|()| pattern)
        };
        checked().map_err(|error: Error| error.about_keys(&["off"])).map_err(|error| match scope {
            Scope::Rest => error,
            Scope::Region(index) => error.about_region(index),
        })
    }

    /// The pattern must have the object's power.
    fn set_pattern(&mut self, scope: Scope, Pattern { maps, never, off_by_level, .. }: Pattern) {
        match scope {
            Scope::Rest => {
                self.off = maps.off();
                self.fading.clear();
            }
            Scope::Region(index) => self.regions[index].off = maps.off(),
        }
        self.set_never(scope, never);
        self.set_levels(scope, off_by_level);
    }

    /// Changes the power, which renumbers the maps. The subset is kept where the new words can spell it.
    pub fn set_power(&mut self, power: u32, letters: usize) -> Result<()> {
        let respelled = self.scopes().map(|scope| self.pattern(scope, letters)?.at_power(power));
        let respelled: Vec<Pattern> = respelled.collect::<Result<_>>()?;
        self.power = power;
        self.scopes().zip(respelled).for_each(|(scope, pattern)| self.set_pattern(scope, pattern));
        Ok(())
    }

    /// Makes a set of maps the whole pattern of a scope. The others keep theirs, at a higher power if need be.
    pub fn adopt(&mut self, scope: Scope, maps: MapSet) -> Result<()> {
        if self.regions.is_empty() {
            self.power = maps.power();
        } else if !self.power.is_multiple_of(maps.power()) {
            self.set_power(common_power(self.power, maps.power()), maps.letters())?;
        }
        self.set_pattern(scope, Pattern::from(maps).at_power(self.power)?);
        Ok(())
    }

    /// The presence of a map in a scope, whatever the level or the word.
    pub fn presence(&self, scope: Scope, number: usize) -> f64 {
        let fading = if scope == Scope::Rest { self.fading.get(&number) } else { None };
        if self.off_in(scope).contains(&number) { 0.0 } else { fading.copied().unwrap_or(1.0) }
    }

    /// Whether a set of maps is the whole pattern of a scope, at whatever power.
    pub fn has_exactly(&self, scope: Scope, maps: &MapSet) -> bool {
        if !self.power.is_multiple_of(maps.power()) {
            return false;
        }
        let wanted = Pattern::from(maps.clone()).at_power(self.power);
        wanted.is_ok() && wanted == self.pattern(scope, maps.letters())
    }

    pub fn scope_of(&self, face: u32) -> Scope {
        self.regions.iter().rposition(|region| region.faces.contains(&face)).map_or(Scope::Rest, Scope::Region)
    }

    /// Switches every map on at power 1. Regions keep their faces.
    pub fn forget_maps(&mut self) {
        self.power = 1;
        self.scopes().for_each(|scope| self.set_pattern(scope, MapSet::all(1).into()));
    }
}

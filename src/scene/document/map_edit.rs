//! Edits of which maps are on, and where.

use super::edit_target::EditTarget;
use super::timeline::{Property, Value};
use crate::attractor::ifs::{MapNumbers, MapSet};
use crate::base::{Result, limits};
use crate::scene::objects::{Region, Scope};
use std::collections::BTreeSet;
use std::sync::Arc;

/// An edit of an object's pattern. Each is made in one scope, though some affect all scopes.
#[derive(Debug, Clone)]
pub enum MapEdit {
    /// Switches a map on or off, by its number.
    Toggle(usize),
    /// Replaces the scope's whole pattern by this set of maps.
    Adopt(MapSet),
    Never(Vec<MapNumbers>),
    Levels(Vec<MapNumbers>),
    /// Gives some faces to the region, and takes them from any other.
    Paint(BTreeSet<u32>),
    Erase(BTreeSet<u32>),
    RemoveRegion,
    /// Adds a region that has no faces yet.
    AddRegion(MapSet),
    /// Sets the power. `letters` is the number of maps at power 1.
    Power {
        power: u32,
        letters: usize,
    },
    Sweep(f64),
    SweepFrom(Option<u32>),
    /// Switches every map on at power 1. This is needed when a change of rule gives the object other maps.
    Forget,
}

/// Adds an item to a sorted list, or takes it out.
pub fn toggled<T: Ord + Clone>(list: &[T], item: T) -> Vec<T> {
    let mut set: BTreeSet<T> = list.iter().cloned().collect();
    if !set.remove(&item) {
        set.insert(item);
    }
    set.into_iter().collect()
}

impl MapEdit {
    /// Applies the edit in a scope. An edit of a region that is gone does nothing.
    pub(super) fn apply(self, target: &mut EditTarget, scope: Scope) -> Result<()> {
        let object = &mut *target.object;
        match (self, scope) {
            (_, Scope::Region(index)) if index >= object.patterns.regions.len() => {}
            (Self::Toggle(number), Scope::Rest) => {
                target.set_presence(number, if target.presence(number) < 0.5 { 1.0 } else { 0.0 })
            }
            (Self::Toggle(number), Scope::Region(index)) => {
                object.patterns.regions[index].off = toggled(object.patterns.off_in(scope), number)
            }
            (Self::Adopt(maps), _) => target.adopt(scope, maps)?,
            (Self::Never(words), _) => object.patterns.set_never(scope, words),
            (Self::Levels(levels), _) => object.patterns.set_levels(scope, levels),
            (Self::Paint(faces), Scope::Region(index)) => {
                let own: BTreeSet<u32> = object.patterns.regions[index].faces.iter().chain(&faces).copied().collect();
                object.patterns.regions.iter_mut().for_each(|region| erase(region, &faces));
                object.patterns.regions[index].faces = Arc::new(own.into_iter().collect());
            }
            (Self::Erase(faces), Scope::Region(index)) => erase(&mut object.patterns.regions[index], &faces),
            (Self::RemoveRegion, Scope::Region(index)) => drop(object.patterns.regions.remove(index)),
            (Self::Paint(_) | Self::Erase(_) | Self::RemoveRegion, Scope::Rest) => {}
            (Self::AddRegion(maps), _) => {
                let index = object.patterns.regions.len();
                limits::REGIONS.check(index + 1)?;
                object.patterns.regions.push(Region::default());
                target.adopt(Scope::Region(index), maps)?;
            }
            (Self::Power { power, letters }, _) => {
                object.patterns.set_power(power, letters)?;
                target.drop_map_tracks();
            }
            (Self::Sweep(sweep), _) => {
                if !target.key(Property::Sweep, Value::Number(sweep)) {
                    target.object.patterns.sweep = sweep;
                }
            }
            (Self::SweepFrom(face), _) => object.patterns.sweep_from = face,
            (Self::Forget, _) => {
                object.patterns.forget_maps();
                target.drop_map_tracks();
            }
        }
        Ok(())
    }
}

/// Takes faces out of a region. One that loses none goes on sharing its list of faces with the history.
fn erase(region: &mut Region, faces: &BTreeSet<u32>) {
    if region.faces.iter().any(|face| faces.contains(face)) {
        Arc::make_mut(&mut region.faces).retain(|face| !faces.contains(face));
    }
}

impl EditTarget<'_> {
    /// A map's presence at the playhead.
    fn presence(&self, number: usize) -> f64 {
        let track = self.timeline.find(self.index, &Property::Map(number)).map(|track| &self.timeline.tracks[track]);
        match track.map(|track| track.value_at(self.time, &Default::default())) {
            Some(Ok(Value::Number(presence))) => presence,
            _ => self.object.patterns.presence(Scope::Rest, number),
        }
    }

    fn set_presence(&mut self, number: usize, presence: f64) {
        if presence == self.presence(number) {
            return;
        }
        if !self.key(Property::Map(number), Value::Number(presence)) {
            self.object.patterns.set_presence(number, presence);
        }
    }

    fn drop_map_tracks(&mut self) {
        self.timeline.remove(self.index, |property| matches!(property, Property::Map(_)));
    }

    /// Makes `maps` the scope's pattern. A map that has a track gets a key, but a change of power drops those tracks.
    fn adopt(&mut self, scope: Scope, maps: MapSet) -> Result<()> {
        let (power, at_rest) = (self.object.patterns.power, self.object.patterns.off.clone());
        self.object.patterns.adopt(scope, maps)?;
        if self.object.patterns.power != power {
            self.drop_map_tracks();
        } else if scope == Scope::Rest {
            let off = std::mem::replace(&mut self.object.patterns.off, at_rest);
            let tracked = self.timeline.tracks.iter().filter(|track| track.is_of(self.index));
            let tracked =
                tracked.filter_map(|track| if let Property::Map(number) = track.animate { Some(number) } else { None });
            let concerned: BTreeSet<usize> =
                tracked.chain(self.object.patterns.off.iter().chain(&off).copied()).collect();
            for number in concerned {
                self.set_presence(number, if off.contains(&number) { 0.0 } else { 1.0 });
            }
        }
        Ok(())
    }
}

//! The copies and the holes of an attractor with condensation.

use super::Attractor;
use crate::attractor::ifs::{Condensation, Flow, Level, Node, Walk};

impl Attractor {
    /// Returns its condensation, if holes stand in for the start set.
    pub fn holes(&self) -> Option<Condensation> {
        if self.start.is_none() { self.condensation } else { None }
    }

    /// Visits the roots that are holes, because a first step was taken by plain refinement.
    pub fn each_dropped_root(&self, walk: &Walk, mut visit: impl FnMut(&Node)) {
        Walk { subset: &self.whole, ..*walk }.each(|root| {
            if walk.step_to(root.root).is_none() {
                visit(root);
            }
            Flow::Stop
        });
    }

    /// Visits the holes of all levels, until `visit` returns false. `levels` must have a depth.
    pub fn each_hole(&self, levels: Condensation, mut visit: impl FnMut(&Node) -> bool) {
        let (walk, mut goes_on) = (self.walk(), true);
        self.each_dropped_root(&walk, |root| {
            if goes_on {
                goes_on = visit(root);
            }
        });
        walk.each(|node| {
            if !goes_on || !levels.has_holes_in(node) {
                return Flow::Stop;
            }
            levels.each_hole_in(&walk, node, |hole| {
                if goes_on {
                    goes_on = visit(hole);
                }
            });
            Flow::Descend
        });
    }

    /// The level of the copy or the hole that a tile belongs to.
    pub fn condensed_level(&self, node: &Node) -> usize {
        let kept = self.subset.automaton.letters_kept(self.shape.zone(node.root), node.address);
        kept / self.subset.maps().power() as usize
    }

    /// Counts the copies of all levels down to `steps`.
    pub fn condensed_count(&self, steps: u32) -> f64 {
        let (power, first) = (self.subset.maps().power(), self.shape.roots.level);
        let tiles = |steps: u32| Level::tiles(self.walk(), steps).tile_count();
        if self.start.is_some() {
            return (0..=steps).step_by(power as usize).filter(|&own| own >= first).map(tiles).sum();
        }
        let letters = self.shape.system.map_count() as f64;
        let dropped_roots = self.shape.roots.list.len() as f64 - tiles(first);
        dropped_roots + (first..steps + power).map(|own| letters * tiles(own) - tiles(own + 1)).sum::<f64>()
    }
}

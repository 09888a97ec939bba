//! Condensation, F(X) = C ∪ ⋃ fᵢ(X), keeps a copy of the set C at every level.
//!
//! C is the start set. Without one it is the *holes*: the tiles of the maps that are off, each with all that is on it.

use crate::attractor::ifs::{Letter, Level, Node, StateId, Walk};

/// A copy that has grown less than this is not there yet.
const UNBORN: f64 = 1e-9;

/// The levels that have copies.
#[derive(Debug, Clone, Copy)]
pub struct Condensation {
    /// The last level that has copies. Without one they go on for ever.
    pub depth: Option<f64>,
    pub power: u32,
}

impl Condensation {
    /// Returns the condensation that ends at the tiles of a level.
    pub fn down_to(self, level: &Level) -> Self {
        Self { depth: Some((level.steps / self.power).into()), ..self }
    }

    /// How far the copies on a tile have grown, from 0 to 1. Between depths, those of the next level are growing.
    pub fn growth(&self, steps: u32) -> f64 {
        self.depth.map_or(1.0, |depth| (depth + 1.0 - f64::from(steps / self.power)).clamp(0.0, 1.0))
    }

    pub fn has_copy_on(&self, node: &Node) -> bool {
        node.steps.is_multiple_of(self.power) && self.growth(node.steps) > UNBORN
    }

    pub fn has_copies_below(&self, node: &Node) -> bool {
        self.growth((node.steps + 1).next_multiple_of(self.power)) > UNBORN
    }

    pub fn has_holes_in(&self, node: &Node) -> bool {
        self.growth(node.steps) > UNBORN
    }

    /// Visits the holes among a tile's children, as tiles of the whole shape.
    pub fn each_hole_in(&self, walk: &Walk, node: &Node, mut visit: impl FnMut(&Node)) {
        let (automaton, mut net) = (&walk.subset.automaton, Vec::new());
        for letter in Letter::all(walk.shape.system.map_count()).filter(|&letter| automaton.is_off(node.state, letter))
        {
            let kind = walk.child_net(node, letter, self.growth(node.steps), &mut net);
            let address = [node.address, &[letter]].concat();
            visit(&Node { kind, state: StateId::FIRST, steps: node.steps + 1, address: &address, net: &net, ..*node });
        }
    }
}

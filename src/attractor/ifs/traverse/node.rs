//! The tiles that a walk hands to its visitor.

use crate::attractor::ifs::{Homogeneous, KindId, Letter, RootId, StateId};

/// A tile met on a walk.
#[derive(Debug, Clone, Copy)]
pub struct Node<'a> {
    pub root: RootId,
    pub kind: KindId,
    pub state: StateId,
    /// The number of subdivision steps from the input.
    pub steps: u32,
    pub address: &'a [Letter],
    pub net: &'a [Homogeneous],
}

/// A node that owns its data, from which a walk can go on later.
#[derive(Debug, Clone)]
pub struct Seed {
    root: RootId,
    kind: KindId,
    state: StateId,
    pub(super) steps: u32,
    pub(super) address: Vec<Letter>,
    pub(super) net: Vec<Homogeneous>,
}

impl Seed {
    pub fn node(&self) -> Node<'_> {
        let Self { root, kind, state, steps, .. } = *self;
        Node { root, kind, state, steps, address: &self.address, net: &self.net }
    }
}

impl Node<'_> {
    pub fn to_seed(self) -> Seed {
        let Self { root, kind, state, steps, .. } = self;
        Seed { root, kind, state, steps, address: self.address.to_vec(), net: self.net.to_vec() }
    }
}

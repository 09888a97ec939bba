//! The patches that a shape starts from, and how they are glued together.

use crate::attractor::ifs::{KindId, Letter, RootId, Weights};

/// What a side of a root is glued to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    /// An edge that other roots may name too, possibly running the other way.
    Edge { id: u32, reversed: bool },
    /// The whole side is one point: the corner it starts from.
    Collapsed,
}

/// A corner of a root and the side that leaves it, as the welder needs them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Seam {
    pub vertex: u32,
    pub side: Side,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Root {
    pub kind: KindId,
    /// Where its net begins in [`Roots::nets`].
    pub start: u32,
    /// The map that led here, if a first step was taken by plain refinement. The pieces of a face
    /// that is not a quad have none.
    pub letter: Option<Letter>,
    /// The face or patch that it belongs to, after any repairs.
    pub face: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Roots {
    pub list: Vec<Root>,
    /// The roots' nets end to end, as indices into the shape's points.
    pub nets: Vec<u32>,
    /// A seam for each corner of each root, or none at all if the roots are separate.
    pub seams: Vec<Seam>,
    /// The face of the input behind each repaired face, or none at all if they are the same.
    pub input_faces: Vec<u32>,
    /// The stencils that turn control points into the shape's points, where those differ.
    pub stencils: Option<Weights>,
    /// The number of subdivision steps that were taken before the roots: 0 or 1.
    pub level: u32,
    /// If a step was taken, the seams' vertices below this number are the input's own.
    pub coarse_vertices: u32,
}

impl Roots {
    /// Makes one root of the first kind that reads all `size` points.
    pub fn single(size: usize) -> Self {
        let mut roots = Self::default();
        roots.push(KindId::FIRST, 0..size as u32);
        roots
    }

    /// The face or patch of the input that a root belongs to.
    pub fn input_face(&self, root: RootId) -> u32 {
        let face = self.list[root].face;
        self.input_faces.get(face as usize).copied().unwrap_or(face)
    }

    /// The part of an address that comes after a root's own letter.
    #[inline]
    pub fn below<'a>(&self, root: RootId, address: &'a [Letter]) -> &'a [Letter] {
        address.get(usize::from(self.list[root].letter.is_some())..).unwrap_or_default()
    }

    /// Adds other roots, whose kind `k` is `kinds[k]` here.
    pub fn append(&mut self, other: Self, kinds: &[KindId]) {
        let offset = self.nets.len() as u32;
        self.list.extend(other.list.iter().map(|root| Root {
            kind: kinds[root.kind],
            start: root.start + offset,
            ..*root
        }));
        self.nets.extend(other.nets);
        self.seams.extend(other.seams);
    }

    /// Adds a root that is a face of its own.
    pub fn push(&mut self, kind: KindId, net: impl IntoIterator<Item = u32>) -> &mut Root {
        let face = self.list.len() as u32;
        self.list.push(Root { kind, start: self.nets.len() as u32, letter: None, face });
        self.nets.extend(net);
        &mut self.list[face as usize]
    }
}

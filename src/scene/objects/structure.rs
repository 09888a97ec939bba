//! What follows from an object's rule and topology alone.

use super::path::Path;
use crate::attractor::schemes::extraordinary::ExtraordinaryVertices;
use crate::attractor::schemes::{RootedSystem, Rules};
use crate::base::Warnings;
use crate::model::texturing::SurfaceColours;
use std::ops::Range;
use std::sync::Arc;

/// An object without the positions of its control points: all that follows from its rule and topology.
pub struct Structure {
    pub representation: Representation,
    /// The edges of the control cage.
    pub wires: Vec<[u32; 2]>,
    pub warnings: Warnings,
    /// This is set if the cage is a mesh, whose schemes are known to converge.
    pub mesh: Option<MeshFacts>,
}

/// How an object's shape is given.
pub enum Representation {
    Maps(RootedSystem),
    Path(Arc<Path>),
    /// The shape follows from other objects, as an intersection does.
    Derived,
}

pub struct MeshFacts {
    pub rules: Rules,
    pub extraordinary: ExtraordinaryVertices,
    /// How many faces the cage has, with any quads rejoined.
    pub faces: usize,
    /// The model's own colours, if it has any.
    pub colours: Option<Arc<SurfaceColours>>,
    /// Whether it was taken for a machined part, and so got the usual crease angle.
    pub is_creased_by_default: bool,
}

impl Structure {
    pub fn new(representation: Representation, wires: impl IntoIterator<Item = [u32; 2]>) -> Self {
        Self { representation, wires: wires.into_iter().collect(), warnings: Warnings::default(), mesh: None }
    }

    pub fn of_maps(rooted: RootedSystem, wires: impl IntoIterator<Item = [u32; 2]>) -> Self {
        Self::new(Representation::Maps(rooted), wires)
    }

    /// Returns the structure of a system whose cage is the nets of its roots.
    pub fn of_net(rooted: RootedSystem) -> Self {
        let RootedSystem { system, roots, .. } = &rooted;
        let wires = roots.list.iter().flat_map(|root| {
            system.kinds[root.kind].wires.iter().map(|wire| wire.map(|point| roots.nets[(root.start + point) as usize]))
        });
        let wires: Vec<_> = wires.collect();
        Self::of_maps(rooted, wires)
    }
}

/// The wires that join some points in order.
pub fn chain(points: Range<usize>) -> impl Iterator<Item = [u32; 2]> {
    (points.start as u32 + 1..points.end as u32).map(|i| [i - 1, i])
}

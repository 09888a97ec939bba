//! Which vertices of a mesh are extraordinary.

use crate::mesh::{INFINITELY_SHARP, Repaired};
use crate::schemes::{FaceShape, Scheme};
use std::collections::BTreeMap;

/// Those that follow the smooth rule in the end. The middle of a face that is split into quads is one too.
#[derive(Debug)]
pub struct ExtraordinaryVertices {
    /// How many there are of each valence.
    pub counts: BTreeMap<usize, usize>,
    /// Those of the cage itself, by rising number. Only a click needs them.
    #[cfg(feature = "viewer")]
    pub of_cage: Vec<CageVertex>,
}

#[cfg(feature = "viewer")]
#[derive(Debug, Clone, Copy)]
pub struct CageVertex {
    /// Its number in the roots' seams.
    pub vertex: u32,
    pub control_point: u32,
    pub valence: usize,
}

impl ExtraordinaryVertices {
    pub fn of(cage: &Repaired, scheme: Scheme) -> Self {
        let (mesh, regular) = (&cage.mesh, scheme.face_shape().regular_valence());
        let with_valence = |vertex: u32| {
            let spokes = mesh.spokes(vertex);
            let is_sharp = spokes.iter().any(|spoke| spoke.sharpness >= INFINITELY_SHARP)
                || mesh.vertex_sharpness[vertex as usize] >= INFINITELY_SHARP;
            (!is_sharp && !spokes.is_empty() && spokes.len() != regular).then_some((vertex, spokes.len()))
        };
        let of_cage = Vec::from_iter((0..mesh.vertex_count() as u32).filter_map(with_valence));
        let middles = mesh.faces.iter().map(<[u32]>::len).filter(|_| scheme.face_shape() == FaceShape::Quad);
        let mut counts = BTreeMap::new();
        for valence in of_cage.iter().map(|own| own.1).chain(middles.filter(|&sides| sides != regular)) {
            *counts.entry(valence).or_insert(0) += 1;
        }
        #[cfg(feature = "viewer")]
        let of_cage = Vec::from_iter(of_cage.into_iter().map(|(vertex, valence)| CageVertex {
            vertex,
            control_point: cage.point_of[vertex as usize],
            valence,
        }));
        Self {
            counts,
            #[cfg(feature = "viewer")]
            of_cage,
        }
    }
}

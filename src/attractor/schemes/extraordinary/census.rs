//! Which vertices of a mesh are extraordinary.

use crate::attractor::mesh::{INFINITELY_SHARP, Repaired};
use crate::attractor::schemes::{FaceShape, Scheme};
use std::collections::BTreeMap;

/// The extraordinary vertices that end up under the smooth rule, including the centres of faces split into quads.
#[derive(Debug)]
pub struct ExtraordinaryVertices {
    /// The number of such vertices of each valence.
    pub counts: BTreeMap<usize, usize>,
    /// The extraordinary vertices of the cage itself, by rising number. Only picking needs them.
    pub of_cage: Vec<CageVertex>,
}

#[derive(Debug, Clone, Copy)]
pub struct CageVertex {
    /// The vertex's number in the roots' seams.
    pub vertex: u32,
    pub control_point: u32,
    pub valence: usize,
}

impl ExtraordinaryVertices {
    pub fn of(cage: &Repaired, scheme: Scheme) -> Self {
        let (mesh, regular) = (&cage.mesh, scheme.face_shape().regular_valence());
        let extraordinary = |vertex: u32| {
            let spokes = mesh.spokes(vertex);
            let is_sharp = spokes.iter().any(|spoke| spoke.sharpness >= INFINITELY_SHARP)
                || mesh.vertex_sharpness[vertex as usize] >= INFINITELY_SHARP;
            if is_sharp || spokes.is_empty() || spokes.len() == regular {
                return None;
            }
            Some(CageVertex { vertex, control_point: cage.point_of[vertex as usize], valence: spokes.len() })
        };
        let of_cage = Vec::from_iter((0..mesh.vertex_count() as u32).filter_map(extraordinary));
        let mut valences = Vec::from_iter(of_cage.iter().map(|own| own.valence));
        if scheme.face_shape() == FaceShape::Quad {
            valences.extend(mesh.faces.iter().map(<[u32]>::len).filter(|&sides| sides != regular));
        }
        let mut counts = BTreeMap::new();
        for valence in valences {
            *counts.entry(valence).or_insert(0) += 1;
        }
        Self { counts, of_cage }
    }
}

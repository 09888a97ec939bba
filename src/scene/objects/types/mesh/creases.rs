//! The sharpness of a mesh's edges, as the viewer reads and sets it.

use super::MeshObject;
use crate::attractor::mesh::{Crease, undirected};
use crate::scene::objects::Editable;

impl Editable for MeshObject {
    fn sharpness(&self, edge: [u32; 2]) -> Option<f64> {
        let is_on_edge = |crease: &&Crease| crease.edge == edge || crease.edge == [edge[1], edge[0]];
        let found = match self.fitted() {
            Some(cage) => cage.creases.iter().rfind(is_on_edge),
            None => self.loaded.iter().flat_map(|file| &file.tags.creases).chain(&self.creases).rfind(is_on_edge),
        };
        Some(found.map_or(0.0, |crease| crease.sharpness))
    }

    fn set_sharpness(&mut self, edges: &[[u32; 2]], sharpness: f64) {
        let is_fitted = self.fitted().is_some();
        // A smooth edge needs no entry, unless something else would make it sharp.
        let has_other_creases = self.crease_angle.is_some()
            || self.may_be_creased()
            || self.loaded.iter().any(|file| !file.tags.creases.is_empty());
        let creases = match &mut self.cage {
            Some(cage) if is_fitted => &mut cage.creases,
            _ => &mut self.creases,
        };
        let changed: rustc_hash::FxHashSet<[u32; 2]> = edges.iter().copied().map(undirected).collect();
        creases.retain(|crease| !changed.contains(&undirected(crease.edge)));
        if sharpness > 0.0 || has_other_creases && !is_fitted {
            creases.extend(edges.iter().map(|&edge| Crease { edge, sharpness }));
        }
    }
}

//! The first stage: an object's system, roots and wires. It does not change when points only move.

use super::convergence;
use crate::attractor::ifs::Subset;
use crate::base::Result;
use crate::scene::objects::{Geometry, Object, Representation, Structure};
use std::sync::Arc;

/// A structure with what decides whether it can be kept. It dereferences to the structure.
pub struct CachedStructure {
    /// The geometry, without what the structure does not depend on.
    key: Geometry,
    structure: Structure,
    /// The system with all its maps on, and their tables. A shape without maps has none.
    pub whole: Option<Arc<Subset>>,
}

impl std::ops::Deref for CachedStructure {
    type Target = Structure;

    fn deref(&self) -> &Structure {
        &self.structure
    }
}

fn key_of(object: &Object) -> Geometry {
    let mut key = object.geometry_at_depth();
    key.forget_positions();
    key
}

impl CachedStructure {
    pub fn serves(&self, object: &Object) -> bool {
        self.key == key_of(object)
    }

    /// Returns the empty structure of a shape that only stands in an object's place.
    pub fn derived(object: &Object) -> Self {
        Self { key: (*object.geometry).clone(), structure: Structure::new(Representation::Derived, []), whole: None }
    }

    /// Builds an object's structure, or returns the earlier one if that still serves.
    pub fn of(object: &Object, earlier: Option<&Arc<Self>>) -> Result<Arc<Self>> {
        let mut key = key_of(object);
        if let Some(earlier) = earlier.filter(|earlier| earlier.key == key) {
            return Ok(earlier.clone());
        }
        // Only a shape with generations depends on its depth. Any other, such as a large mesh, needs no second copy.
        let structure = match key.generations() {
            Some(_) => object.geometry_at_depth().structure()?,
            None => object.geometry.structure()?,
        };
        let Representation::Maps(rooted) = &structure.representation else {
            return Ok(Arc::new(Self { key, structure, whole: None }));
        };

        // Another rule or topology may still give the same system, whose tables are then kept.
        let known = earlier.and_then(|earlier| earlier.whole.clone()).filter(|whole| whole.system == rooted.system);
        let whole = match known {
            Some(whole) => whole,
            None => {
                let whole = Subset::full(rooted.system.clone());
                if structure.mesh.is_none() {
                    convergence::check(&whole)?;
                }
                Arc::new(whole)
            }
        };
        Ok(Arc::new(Self { key, structure, whole: Some(whole) }))
    }
}

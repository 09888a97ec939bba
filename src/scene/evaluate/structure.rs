//! The first stage: an object's system, roots and wires. It does not change when points only move.

use super::convergence;
use crate::attractor::ifs::Subset;
use crate::base::error::Result;
use crate::scene::objects::{Geometry, Object, Representation, Structure};
use std::sync::Arc;

pub struct CachedStructure {
    /// The geometry, without what the layout does not depend on.
    key: Geometry,
    pub plan: Structure,
    /// The system with all its maps on, and their tables. A path has none.
    pub whole: Option<Arc<Subset>>,
}

impl CachedStructure {
    /// Wraps a representation that is already built. The object only supplies the key.
    pub fn of_representation(object: &Object, body: Representation) -> Self {
        Self { key: (*object.geometry).clone(), plan: Structure::new(body, []), whole: None }
    }

    /// Builds an object's structure, or returns the earlier one if that still serves.
    pub fn of(object: &Object, earlier: Option<&Arc<Self>>) -> Result<Arc<Self>> {
        let mut key = object.geometry_at_depth();
        key.forget_positions();
        if let Some(earlier) = earlier.filter(|earlier| earlier.key == key) {
            return Ok(earlier.clone());
        }
        let plan = object.geometry_at_depth().structure()?;
        let Representation::Maps(layout) = &plan.representation else {
            return Ok(Arc::new(Self { key, plan, whole: None }));
        };

        // Another rule or topology may still give the same system, whose tables are then kept.
        let known = earlier.and_then(|earlier| earlier.whole.clone()).filter(|whole| whole.system == layout.system);
        let whole = match known {
            Some(whole) => whole,
            None => {
                let whole = Subset::full(layout.system.clone());
                if plan.mesh.is_none() {
                    convergence::check(&whole)?;
                }
                Arc::new(whole)
            }
        };
        Ok(Arc::new(Self { key, plan, whole: Some(whole) }))
    }
}

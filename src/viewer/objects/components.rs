//! The stages of an object: control mesh → system of maps → the maps that are on → limit set.

use crate::attractor::ifs::Subset;
use crate::base::{Bounds, Error, Point};
use crate::scene::evaluate::{CachedStructure, Figure, Stages};
use crate::scene::objects::{Object, ParameterValue};
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use std::sync::Arc;

/// The object at the playhead. It is always up to date, while the later stages may lag or fail.
#[derive(Component, Clone)]
pub struct ControlMesh {
    pub object: Object,
    pub points: Arc<[Point]>,
    /// The points that can be dragged: the control points, and then the vertices of the start set if they are given.
    pub handles: Arc<[Point]>,
    pub bounds: Bounds,
    pub readings: Vec<ParameterValue>,
    /// Whether a visible intersection names the object, which is then built and can be dragged even while hidden.
    pub is_operand: bool,
}

impl ControlMesh {
    pub fn of(object: Object, is_operand: bool) -> Self {
        // An error here is dropped, since evaluation reports it.
        let points: Arc<[Point]> = object.geometry.control_points().unwrap_or_default().into();
        let handles = if object.start.points.is_empty() {
            points.clone()
        } else {
            [&points[..], &object.start.points].concat().into()
        };
        Self {
            bounds: Bounds::of(points.iter()),
            points,
            handles,
            readings: object.geometry.parameter_values(),
            is_operand,
            object,
        }
    }

    pub fn is_needed(&self) -> bool {
        !self.object.hidden || self.is_operand
    }

    pub fn follow(&mut self, object: Object, is_operand: bool) {
        if (&object.geometry, &object.start.points) == (&self.object.geometry, &self.object.start.points) {
            (self.object, self.is_operand) = (object, is_operand);
        } else {
            *self = Self::of(object, is_operand);
        }
    }
}

/// The maps, roots and wires. They are replaced when the object's rule or topology changes.
#[derive(Component)]
pub struct MapSystem(pub Arc<CachedStructure>);

/// The maps that are on, with their stencil tables. Toggling a map replaces them, and a path has none.
#[derive(Component)]
pub struct ActiveMaps(pub Arc<Subset>);

/// The attractor with its points in place. Moving a point replaces it, as does a change to an earlier stage.
#[derive(Component)]
pub struct LimitSet(pub Arc<Figure>);

/// The reason why the object cannot be built. The later stages stay as they last were.
#[derive(Component)]
pub struct BuildError(pub Error);

/// The stages that have been built so far.
#[derive(QueryData)]
pub struct Built {
    system: Option<&'static MapSystem>,
    maps: Option<&'static ActiveMaps>,
    pub limit_set: Option<&'static LimitSet>,
}

impl BuiltItem<'_, '_> {
    pub fn to_stages(&self) -> Stages {
        Stages {
            structure: self.system.map(|system| system.0.clone()),
            subset: self.maps.map(|maps| maps.0.clone()),
            figure: self.limit_set.map(|limit_set| limit_set.0.clone()),
        }
    }

    /// Replaces those components whose stage is a new one.
    pub fn update(&self, entity: &mut EntityCommands, new: Stages) {
        let old = self.to_stages();
        replace(entity, old.structure, new.structure, MapSystem);
        replace(entity, old.subset, new.subset, ActiveMaps);
        replace(entity, old.figure, new.figure, LimitSet);
        entity.remove::<BuildError>();
    }
}

fn replace<T, C: Component>(
    entity: &mut EntityCommands,
    old: Option<Arc<T>>,
    new: Option<Arc<T>>,
    wrap: fn(Arc<T>) -> C,
) {
    match new {
        Some(new) if old.is_some_and(|old| Arc::ptr_eq(&old, &new)) => entity,
        Some(new) => entity.insert(wrap(new)),
        None => entity.remove::<C>(),
    };
}

//! Evaluates whole scenes, and keeps the stages of their objects from call to call.

use super::snapshot::Snapshot;
use super::stages::Stages;
use crate::attractor::ifs::System;
use crate::base::Result;
use crate::scene::document::Scene;
use crate::scene::objects::Object;
use std::sync::Arc;

/// A new object is compared with this many before it that are unlike each other.
const MOST_COMPARED: usize = 16;

#[derive(Clone, Default)]
pub struct Evaluator {
    /// The stages of each object, by its index.
    pub stages: Vec<Stages>,
}

impl Evaluator {
    pub fn snapshot(&mut self, scene: &Scene, time: f64) -> Result<Snapshot> {
        let Scene { objects, look, camera, .. } = scene.at(time)?;
        look.check()?;
        camera.check()?;
        self.stages.resize_with(objects.len(), Stages::default);
        let (mut figures, mut unlike) = (Vec::with_capacity(objects.len()), Vec::<Stages>::new());
        for (index, (object, stages)) in objects.iter().zip(&mut self.stages).enumerate() {
            // Objects that differ only in their points share their system and its tables.
            let is_new = stages.structure.is_none() && !object.hidden;
            let serves = |other: &&Stages| other.structure.as_ref().is_some_and(|structure| structure.serves(object));
            let like = if is_new { unlike.iter().rev().take(MOST_COMPARED).find(serves).cloned() } else { None };
            let is_unlike = is_new && like.is_none();
            if let Some(like) = like {
                *stages = Stages { figure: None, ..like };
            }
            let figure = (!object.hidden).then(|| stages.update(object)).transpose();
            if is_unlike {
                unlike.push(stages.clone());
            }
            figures.push(figure.map_err(|error| error.about_object(index, objects.len()))?);
        }
        Ok(Snapshot::new(figures, look, camera))
    }

    /// Returns the system of the object at an index. A path has none.
    pub fn system(&mut self, index: usize, object: &Object) -> Result<Option<Arc<System>>> {
        self.stages.resize_with(self.stages.len().max(index + 1), Stages::default);
        Ok(self.stages[index].update_structure(object)?.whole.as_ref().map(|whole| whole.system.clone()))
    }
}

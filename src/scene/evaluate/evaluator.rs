//! Evaluates whole scenes, and keeps the stages of their objects from call to call.

use super::snapshot::Snapshot;
use super::stages::Stages;
use crate::attractor::ifs::System;
use crate::base::Result;
use crate::scene::document::Scene;
use crate::scene::objects::Object;
use std::sync::Arc;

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
        let mut figures = Vec::with_capacity(objects.len());
        for (index, (object, stages)) in objects.iter().zip(&mut self.stages).enumerate() {
            let figure = (!object.hidden).then(|| stages.update(object)).transpose();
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

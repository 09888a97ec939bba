//! The document, and the geometry it gives at a time.
//!
//! The viewer, the film and the exporters all start from the [`Frame`] that an [`Evaluator`] makes.

pub mod advice;
pub mod animations;
mod build;
mod camera;
mod curvature;
pub mod draw;
mod evaluate;
pub mod export;
mod file;
mod framing;
pub mod gallery;
pub mod geometry;
mod handles;
pub mod input;
mod look;
mod mesh;
mod object;
pub mod overrides;
pub mod palette;
mod parameters;
pub mod pick;
mod pose;
pub mod presets;
pub mod report;
mod save;
pub mod settings;
mod start;
#[cfg(test)]
mod tests;
pub mod timeline;
mod topology;
mod values;

pub use camera::{Camera, Up, View};
pub use evaluate::{Attractor, Body, Evaluator, Figure, Frame};
pub use geometry::Geometry;
pub use look::{Colouring, Look, Quality, Style};
pub use object::{Object, Start};
pub use timeline::Timeline;

use serde::{Deserialize, Serialize};
use values::is_default;

/// The version of the scene format that is written.
const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    version: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub about: String,
    #[serde(default, rename = "object", skip_serializing_if = "is_default")]
    pub objects: Vec<Object>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub look: Look,
    #[serde(default, skip_serializing_if = "is_default")]
    pub camera: Camera,
    #[serde(default, skip_serializing_if = "is_default")]
    pub timeline: Timeline,
}

impl Scene {
    pub fn of(objects: Vec<Object>) -> Self {
        let (look, camera, timeline) = Default::default();
        Self { version: VERSION, title: String::new(), about: String::new(), objects, look, camera, timeline }
    }

    /// Makes every fitted cage that is asked for and not there yet.
    pub fn fit_cages(&mut self, watcher: crate::fit::Watcher) -> crate::error::Result<()> {
        let count = self.objects.len();
        for (index, object) in self.objects.iter_mut().enumerate() {
            if let Geometry::Mesh(mesh) = &mut object.geometry {
                mesh.fit_cage(watcher).map_err(|error| error.about_object(index, count))?;
            }
        }
        Ok(())
    }

    /// Removes an object with its tracks.
    pub fn remove_object(&mut self, index: usize) {
        self.objects.remove(index);
        self.timeline.forget_object(index);
    }
}

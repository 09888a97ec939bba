//! A scene. Its copies share their geometry until one is changed, so history and background tasks cost little.

use super::timeline::Timeline;
use super::{Camera, Look};
use crate::base::list;
use crate::scene::objects::Object;
use crate::scene::objects::values::is_default;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The version of the scene format that is written.
pub(super) const VERSION: i64 = 2;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    version: i64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub about: String,
    #[serde(default, rename = "object", skip_serializing_if = "is_default", deserialize_with = "list")]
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
        Self {
            version: VERSION,
            title: String::new(),
            about: String::new(),
            objects,
            look: Look::default(),
            camera: Camera::default(),
            timeline: Timeline::default(),
        }
    }

    /// The files that the scene reads.
    pub fn files(&self) -> Vec<PathBuf> {
        self.objects.iter().flat_map(Object::files).cloned().collect()
    }

    /// The files that the scene reads, with the materials and textures that its meshes name.
    pub fn files_with_textures(&self) -> Vec<PathBuf> {
        let companions = self.objects.iter().flat_map(Object::mesh_files).flat_map(|mesh| &mesh.companions);
        self.files().into_iter().chain(companions.cloned()).collect()
    }
}

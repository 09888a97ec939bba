//! The file that a mesh object names.

use super::MeshObject;
use crate::attractor::mesh::{Tags, USUAL_CREASE_ANGLE};
use crate::base::platform::file_exists;
use crate::base::{Result, Warnings, ensure};
use crate::model::io::extension;
use crate::model::io::read::{self, Interpretation, MESH_EXTENSIONS, MeshFile};
use crate::model::texturing::ModelColours;
use crate::scene::objects::{FromDataFile, Loaded, OnByDefault, Shared};
use std::sync::Arc;

/// A picture carries a mesh of up to this many faces and bytes of textures, and only the path of a larger one.
const MOST_EMBEDDED_FACES: usize = 50_000;
const MOST_EMBEDDED_BYTES: usize = 4 << 20;

impl MeshObject {
    /// Whether the file's format is one that holds parts for machining or printing.
    pub(super) fn is_part(&self) -> bool {
        self.file.as_deref().is_some_and(|file| matches!(extension(file).as_str(), "stl" | "3mf"))
    }
}

impl FromDataFile for MeshObject {
    const EXTENSIONS: &[&str] = &MESH_EXTENSIONS;

    /// A fitted cage opens without the model that it was made from, whether that is missing or damaged.
    fn read_file(&mut self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        ensure!(
            self.points.is_empty() && self.faces.is_empty(),
            ["file"],
            "a mesh has either a file, or points and faces"
        );
        let interpretation = match Interpretation::of(self.as_shown.0) {
            Interpretation::AsShown if !self.alpha.0 => Interpretation::Opaque,
            other => other,
        };
        (self.loaded, self.model_fault) = match read::mesh(file, interpretation) {
            Ok(mesh) => (Some(Loaded::new(mesh)), None),
            Err(fault) if self.fitted().is_some() => (None, file_exists(file).then_some(fault)),
            Err(fault) => return Err(fault),
        };
        Ok(())
    }

    /// Triangles and crease angles follow the file's points, so moves stay moves.
    fn embed_file(&mut self) -> Result<()> {
        let texture_bytes = self.colours().map_or(0, ModelColours::texture_bytes);
        if self.fit.is_none() && self.polygons().len() <= MOST_EMBEDDED_FACES && texture_bytes <= MOST_EMBEDDED_BYTES {
            let Tags { creases, corners, holes, boundary, .. } = self.tags();
            let (points, faces) = (self.rest().to_vec(), Arc::new(self.polygons().clone()));
            let is_creased = self.may_be_creased() && self.prepared(&mut Warnings::default())?.1;
            *self = Self {
                crease_angle: if is_creased { Some(USUAL_CREASE_ANGLE) } else { self.crease_angle },
                points,
                faces,
                creases,
                corners,
                holes,
                boundary: Some(boundary),
                colours: self.colours().map(ModelColours::in_common_formats).transpose()?.map(Shared::from),
                as_shown: OnByDefault::default(),
                alpha: OnByDefault::default(),
                auto_crease: OnByDefault::default(),
                file: None,
                loaded: None,
                ..self.clone()
            };
        }
        Ok(())
    }

    fn mesh_file(&self) -> Option<&MeshFile> {
        self.loaded.as_deref()
    }
}

//! Long work is done on the thread of the task that asks for it.

use crate::base::{ProgressMonitor, Result};
use crate::model::io::write::Picture;
use crate::model::io::write::atomic::keep_inputs;
use crate::model::io::write::ffmpeg::Container;
use crate::scene::document::gallery::BuiltIn;
use crate::scene::document::{Input, Scene};
use crate::scene::objects::ObjectType;
use crate::scene::objects::types::mesh::MeshObject;
use crate::viewer::work::{self, MadeSolid, SolidRequest, WriteRequest, Written};
use std::path::PathBuf;

/// Every container is offered. If ffmpeg is missing, the recording reports that.
pub fn can_encode(_: Container) -> bool {
    true
}

/// Writes a still, a video or an export, and refuses to replace any of the input's files.
pub async fn write(input: &Input, request: &WriteRequest, progress: ProgressMonitor<'_>) -> Result<Written> {
    keep_inputs(&request.path, input.files().iter().map(PathBuf::as_path))?;
    request.write(&input.scene, progress)
}

/// Makes the fit that a mesh asks for.
pub async fn fit(mut mesh: MeshObject, progress: ProgressMonitor<'_>) -> Result<MeshObject> {
    mesh.finish(progress).map(|()| mesh)
}

pub async fn solid(scene: &Scene, request: SolidRequest, progress: ProgressMonitor<'_>) -> Result<MadeSolid> {
    request.make(scene, progress)
}

pub async fn thumbnail(entry: &BuiltIn, progress: ProgressMonitor<'_>) -> Result<Picture> {
    work::thumbnail(entry, progress.cancel)
}

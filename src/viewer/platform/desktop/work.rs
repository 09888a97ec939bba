//! Long work is done on the thread of the task that asks for it.

use crate::cancel::Watcher;
use crate::document::Scene;
use crate::document::gallery::BuiltIn;
use crate::error::Result;
use crate::io::write::Picture;
use crate::io::write::atomic::keep_inputs;
use crate::io::write::ffmpeg::Container;
use crate::objects::ObjectKind;
use crate::objects::kinds::mesh::MeshObject;
use crate::viewer::work::{self, MadeSolid, SolidRequest, WriteRequest, Written};
use std::path::PathBuf;

/// Every container is offered. If ffmpeg is missing, the recording reports that.
pub fn can_encode(_: Container) -> bool {
    true
}

/// Writes a still, a video or an export, and refuses to replace any of `inputs`.
pub async fn write(scene: &Scene, inputs: &[PathBuf], request: &WriteRequest, watcher: Watcher<'_>) -> Result<Written> {
    keep_inputs(&request.path, inputs.iter().map(PathBuf::as_path))?;
    request.write(scene, watcher)
}

/// Makes the fit that a mesh asks for.
pub async fn fit(mut mesh: MeshObject, watcher: Watcher<'_>) -> Result<MeshObject> {
    mesh.finish(watcher).map(|()| mesh)
}

pub async fn solid(scene: &Scene, request: SolidRequest, watcher: Watcher<'_>) -> Result<MadeSolid> {
    request.make(scene, watcher)
}

pub async fn thumbnail(entry: &BuiltIn, watcher: Watcher<'_>) -> Result<Picture> {
    work::thumbnail(entry, watcher.cancel)
}

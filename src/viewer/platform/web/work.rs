//! Hands long work, as a request in JSON, to a Web Worker with its own instance of the module and its own canvas.
//! Ending the worker cancels the work and frees its memory.

use super::host::{error_of, from_json, to_json};
use super::worker::WorkerRequest;
use crate::base::{ProgressMonitor, Result};
use crate::model::io::write::Picture;
use crate::scene::document::gallery::BuiltIn;
use crate::scene::document::{Input, Scene};
use crate::scene::objects::types::mesh::MeshObject;
use crate::viewer::work::{MadeSolid, SolidRequest, THUMBNAIL_SIZE, WriteRequest, Written};
use serde::de::DeserializeOwned;
use std::path::Path;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// A `Job` of `assets/web/jobs.js`.
    type WorkerJob;
    #[wasm_bindgen(js_namespace = limitsetHost, js_name = startJob)]
    fn start_job(request: &str, is_minor: bool) -> WorkerJob;
    /// Resolves to the answer, or to nothing if that does not come within a moment.
    #[wasm_bindgen(method, catch)]
    async fn poll(this: &WorkerJob) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter)]
    fn share(this: &WorkerJob) -> f64;
    #[wasm_bindgen(method)]
    fn cancel(this: &WorkerJob);
}

async fn ask<T: DeserializeOwned>(request: &WorkerRequest, progress: ProgressMonitor<'_>) -> Result<T> {
    let job = start_job(&to_json(request)?, matches!(request, WorkerRequest::Thumbnail { .. }));
    loop {
        if let Some(answer) = job.poll().await.map_err(error_of)?.as_string() {
            return from_json(&answer);
        }
        if let Err(cancelled) = progress.cancel.check() {
            job.cancel();
            return Err(cancelled);
        }
        if job.share() > 0.0 {
            (progress.report)(job.share());
        }
    }
}

/// Writes a download, which can replace none of the inputs.
pub async fn write(input: &Input, request: &WriteRequest, progress: ProgressMonitor<'_>) -> Result<Written> {
    let scene = input.scene.to_text(Path::new(""), None)?;
    ask(&WorkerRequest::Write { scene, request: request.clone() }, progress).await
}

/// Makes the fit that a mesh asks for.
pub async fn fit(mesh: MeshObject, progress: ProgressMonitor<'_>) -> Result<MeshObject> {
    Ok(mesh.with_the_fit_of(ask(&WorkerRequest::Fit { mesh: Box::new(mesh.clone()) }, progress).await?))
}

pub async fn solid(scene: &Scene, request: SolidRequest, progress: ProgressMonitor<'_>) -> Result<MadeSolid> {
    ask(&WorkerRequest::Solid { scene: scene.to_text(Path::new(""), None)?, request }, progress).await
}

pub async fn thumbnail(entry: &BuiltIn, progress: ProgressMonitor<'_>) -> Result<Picture> {
    let pixels = ask(&WorkerRequest::Thumbnail { name: entry.name.into() }, progress).await?;
    Ok(Picture { width: THUMBNAIL_SIZE[0], height: THUMBNAIL_SIZE[1], pixels })
}

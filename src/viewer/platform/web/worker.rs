//! The entry point of a Web Worker, which `assets/web/worker.js` calls.

use super::host::{from_json, pass_on_panics, to_json};
use super::video;
use crate::base::{Cancel, Error, ProgressMonitor, Result};
use crate::scene::document::{Scene, gallery};
use crate::scene::objects::types::mesh::MeshObject;
use crate::scene::objects::{FromDataFile, ObjectType};
use crate::viewer::work::{self, SolidRequest, Work, WriteRequest};
use serde::{Deserialize, Serialize};
use std::path::Path;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = limitsetHost)]
extern "C" {
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(share: f64);
}

/// The worker has copies of the page's files, and reads those that a scene or a mesh names.
#[derive(Serialize, Deserialize)]
pub enum WorkerRequest {
    Write { scene: String, request: WriteRequest },
    Fit { mesh: Box<MeshObject> },
    Solid { scene: String, request: SolidRequest },
    Thumbnail { name: String },
}

/// Takes a request and gives its answer, both in JSON.
#[wasm_bindgen(js_name = answerRequest)]
pub async fn answer_request(request: String) -> std::result::Result<String, JsError> {
    pass_on_panics();
    let progress = ProgressMonitor { cancel: &Cancel::default(), report: &report_progress };
    Ok(answer(from_json(&request)?, progress).await?)
}

async fn answer(request: WorkerRequest, progress: ProgressMonitor<'_>) -> Result<String> {
    match request {
        WorkerRequest::Write { scene, request } => {
            let scene = Scene::load(&scene, Path::new(""))?;
            to_json(&match request.work {
                Work::Video { size } => video::record(&scene, size, &request, progress)
                    .await
                    .map_err(|error| error.in_file(&request.path))?,
                _ => request.write(&scene, progress)?,
            })
        }
        WorkerRequest::Fit { mut mesh } => {
            mesh.read_file()?;
            mesh.finish(progress)?;
            to_json(&mesh)
        }
        WorkerRequest::Solid { scene, request } => {
            to_json(&request.make(&Scene::load(&scene, Path::new(""))?, progress)?)
        }
        WorkerRequest::Thumbnail { name } => {
            let entry = gallery::find(&name).ok_or_else(|| Error::new("there is no such scene").in_file(name))?;
            to_json(&work::thumbnail(entry, progress.cancel)?.pixels)
        }
    }
}

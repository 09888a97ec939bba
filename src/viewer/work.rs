//! Long work that needs nothing of the window, so that a page can hand it to a worker.

use crate::base::{Cancel, ProgressMonitor, Result, Warnings, bail, counted};
use crate::model::io::write::Picture;
use crate::model::solid::Solid;
use crate::output::export::{self, Printable};
use crate::output::record::{FrameProgress, Recording, Renderer, Still};
use crate::picture::cpu::CpuRenderer;
use crate::picture::{RendererChoice, Shot};
use crate::scene::document::Scene;
use crate::scene::document::gallery::BuiltIn;
use crate::scene::evaluate::Evaluator;
use crate::scene::objects::triangles::ColouredTriangles;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The width and height of a thumbnail, in pixels.
pub const THUMBNAIL_SIZE: [u32; 2] = [132, 114];
/// Thinner lines would vanish in a thumbnail.
const LINE_WEIGHT: f64 = 1.8;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Work {
    Still { size: [u32; 2], time: f64 },
    Video { size: [u32; 2] },
    Export { options: export::Options, time: f64 },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct WriteRequest {
    pub work: Work,
    pub path: PathBuf,
    pub renderer: RendererChoice,
}

#[derive(Serialize, Deserialize)]
pub struct Written {
    /// What was written, such as "240 frames".
    pub content: String,
    pub warnings: Vec<String>,
}

impl WriteRequest {
    pub fn write(&self, scene: &Scene, ProgressMonitor { cancel, report }: ProgressMonitor) -> Result<Written> {
        let (path, evaluator) = (self.path.as_path(), &mut Evaluator::default());
        let mut warnings = Warnings::default();
        let content = match self.work {
            Work::Still { size, time } => {
                let mut renderer = Renderer::open_or_fall_back(self.renderer);
                Still { path, size, time }.write(scene, evaluator, &mut renderer, cancel)?;
                warnings.extend(renderer.warning);
                "a still".into()
            }
            Work::Video { size } => {
                let report = |FrameProgress { done, total }| report(done as f64 / total as f64);
                let recording = Recording { path: path.to_owned(), size, frames: None, resume: false };
                recording.warn(scene, &mut warnings);
                let mut renderer = Renderer::open_or_fall_back(self.renderer);
                let frames = recording.run(scene, evaluator, &mut renderer, cancel, &report)?;
                warnings.extend(renderer.warning);
                counted(frames, "frame", "frames")
            }
            Work::Export { options, time } => {
                let snapshot = evaluator.framed_snapshot(scene, time)?;
                export::export(
                    &snapshot,
                    &scene.title,
                    path,
                    options,
                    ProgressMonitor { cancel, report },
                    true,
                    &mut warnings,
                )?
                .to_string()
            }
        };
        Ok(Written { content, warnings: warnings.sentences() })
    }
}

/// Asks for the solid that an export would write.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SolidRequest {
    pub options: export::Options,
    pub time: f64,
}

#[derive(Serialize, Deserialize)]
pub struct MadeSolid {
    /// The solid's triangles, at the position and scale of the scene's objects.
    pub triangles: ColouredTriangles,
    pub summary: String,
    pub warnings: Vec<String>,
}

impl SolidRequest {
    pub fn make(&self, scene: &Scene, progress: ProgressMonitor) -> Result<MadeSolid> {
        let Some(sizes) = self.options.solid_sizes() else { bail!("a solid needs a thickness") };
        let snapshot = Evaluator::default().framed_snapshot(scene, self.time)?;
        let mut warnings = Warnings::default();
        let printable = Printable::new(&snapshot, self.options, &sizes, progress, &mut warnings)?;
        let Solid { model, scale, .. } = &printable.solid;
        let triangles = ColouredTriangles {
            points: model.vertices.iter().map(|vertex| (vertex.position / *scale).into()).collect(),
            corners: model.elements.fans().collect(),
            colours: model.elements.fans().map(|corners| model.colour_of(corners)).collect(),
        };
        Ok(MadeSolid { triangles, summary: printable.to_string(), warnings: warnings.sentences() })
    }
}

pub fn thumbnail(entry: &BuiltIn, cancel: &Cancel) -> Result<Picture> {
    let (mut scene, mut evaluator) = (entry.scene(), Evaluator::default());
    let is_surface = evaluator.snapshot(&scene, 0.0)?.attractors().any(|attractor| attractor.tile_shape().is_surface());
    scene.look.weight = if is_surface { 1.0 } else { LINE_WEIGHT };
    scene.look.cage = false;
    Ok(CpuRenderer::default().picture(&Shot::of(&evaluator.framed_snapshot(&scene, 0.0)?, THUMBNAIL_SIZE, cancel))?.0)
}

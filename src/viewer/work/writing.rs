//! Writes a still, a video or an export.

use crate::base::{ProgressMonitor, Result, Warnings, counted};
use crate::output::export;
use crate::output::record::{FrameProgress, Recording, Renderer, Still};
use crate::picture::RendererChoice;
use crate::scene::document::Scene;
use crate::scene::evaluate::Evaluator;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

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
    pub fn write(&self, scene: &Scene, progress: ProgressMonitor) -> Result<Written> {
        let (path, evaluator) = (self.path.as_path(), &mut Evaluator::default());
        let mut warnings = Warnings::default();
        let content = match self.work {
            Work::Still { size, time } => {
                let mut renderer = Renderer::open_or_fall_back(self.renderer);
                Still { path, size, time }.write(scene, evaluator, &mut renderer, progress.cancel)?;
                warnings.extend(renderer.warning);
                "a still".into()
            }
            Work::Video { size } => {
                let report = |FrameProgress { done, total }| (progress.report)(done as f64 / total as f64);
                let recording = Recording { path: path.to_owned(), size, frames: None, resume: false };
                recording.warn(scene, &mut warnings);
                let mut renderer = Renderer::open_or_fall_back(self.renderer);
                let frames = recording.run(scene, evaluator, &mut renderer, progress.cancel, &report)?;
                warnings.extend(renderer.warning);
                counted(frames, "frame", "frames")
            }
            Work::Export { options, time } => {
                let snapshot = evaluator.framed_snapshot(scene, time)?;
                export::export(&snapshot, &scene.title, path, options, progress, &mut warnings)?
            }
        };
        Ok(Written { content, warnings: warnings.sentences() })
    }
}

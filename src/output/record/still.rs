//! Writes a still.

use super::Renderer;
use crate::base::{Cancel, Result};
use crate::model::io::read::png::SCENE;
use crate::model::io::real_folder_of;
use crate::model::io::write::{atomic, png};
use crate::picture::{Delivery, Outlook, check_size};
use crate::scene::document::Scene;
use crate::scene::evaluate::Evaluator;
use std::path::Path;

pub struct Still<'a> {
    pub path: &'a Path,
    pub size: [u32; 2],
    /// The time on the timeline, in seconds.
    pub time: f64,
}

impl Still<'_> {
    /// Writes a PNG that carries the scene.
    pub fn write(
        &self,
        scene: &Scene,
        evaluator: &mut Evaluator,
        renderer: &mut Renderer,
        cancel: &Cancel,
    ) -> Result<()> {
        check_size(self.size)?;
        let mut scene = scene.clone();
        scene.camera = evaluator.framed(&scene)?;
        let snapshot = evaluator.snapshot(&scene, self.time)?;
        let text = scene.to_embedded_text(&real_folder_of(self.path))?;
        atomic::write(self.path, cancel, |out| {
            let started = renderer.start(
                snapshot,
                self.size,
                Delivery::Picture,
                |own| Outlook::of_still(own, self.size),
                cancel,
            )?;
            let picture = renderer.finish(started, cancel)?.into_picture();
            png::write(&picture, &png::Note { keyword: SCENE, text: &text }, png::PngCompression::Small, out)
        })
    }
}

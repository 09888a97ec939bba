//! Writes a still.

use crate::cancel::Cancel;
use crate::document::Scene;
use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::io::folder_of;
use crate::io::read::png::SCENE;
use crate::io::write::{atomic, png};
use crate::render::cpu::Film;
use crate::render::{Shot, check_size};
use std::path::Path;

/// Draws a scene at a time, and writes it as a PNG that carries the scene.
pub fn write_still(
    scene: &Scene,
    evaluator: &mut Evaluator,
    time: f64,
    size: [u32; 2],
    path: &Path,
    cancel: &Cancel,
) -> Result<()> {
    check_size(size)?;
    let mut scene = scene.clone();
    scene.camera = evaluator.framed(&scene)?;
    let snapshot = evaluator.snapshot(&scene, time)?;
    let text = scene.to_embedded_text(folder_of(path))?;
    atomic::write(path, cancel, |out| {
        let picture = Film::default().picture(&Shot::of(&snapshot, size, cancel))?.0;
        png::write(&picture, &png::Note { keyword: SCENE, text: &text }, png::Packing::Small, out)
    })
}

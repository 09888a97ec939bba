//! Draws the gallery's thumbnails.

use crate::base::{Cancel, Result};
use crate::model::io::write::Picture;
use crate::picture::Shot;
use crate::picture::cpu::CpuRenderer;
use crate::scene::document::gallery::BuiltIn;
use crate::scene::evaluate::Evaluator;

/// The width and height of a thumbnail, in pixels.
pub const THUMBNAIL_SIZE: [u32; 2] = [132, 114];
/// Thinner lines would vanish in a thumbnail.
const LINE_WEIGHT: f64 = 1.8;

pub fn thumbnail(entry: &BuiltIn, cancel: &Cancel) -> Result<Picture> {
    let (mut scene, mut evaluator) = (entry.scene(), Evaluator::default());
    let is_surface = evaluator.snapshot(&scene, 0.0)?.attractors().any(|attractor| attractor.tile_shape().is_surface());
    scene.look.weight = if is_surface { 1.0 } else { LINE_WEIGHT };
    scene.look.cage = false;
    Ok(CpuRenderer::default().picture(&Shot::of(&evaluator.framed_snapshot(&scene, 0.0)?, THUMBNAIL_SIZE, cancel))?.0)
}

//! The processor renderer for stills and video.
//!
//! Batches are rasterised as they are made, into a depth buffer that keeps the greatest value
//! offered at each sample. The order of the batches cannot change that, so the picture has the same
//! bytes for any number of threads.

mod occlusion;
mod raster;
pub mod record;
mod resolve;
mod samples;
#[cfg(test)]
mod tests;

use crate::cancel::Cancel;
use crate::error::{Result, ensure};
use crate::io::folder_of;
use crate::io::read::png::SCENE;
use crate::io::write::{Picture, atomic, png};
use crate::limits;
use crate::scene::draw::{Detail, Drawing, Highlight, Lens, Tally};
use crate::scene::{Evaluator, Frame, Scene, View};
use occlusion::Occlusion;
use raster::Raster;
use samples::Samples;
use std::path::Path;

/// A picture with more samples than this is drawn in bands of rows.
const MOST_SAMPLES: usize = 24_000_000;

pub fn check_size(size: [u32; 2]) -> Result<()> {
    ensure!(size[0] > 0 && size[1] > 0, "a picture needs at least one pixel");
    size.iter().try_for_each(|&side| limits::SIDE.check(side))
}

/// Keeps its buffer from picture to picture.
pub struct Film {
    samples: Samples,
    most_samples: usize,
}

impl Default for Film {
    fn default() -> Self {
        Self { samples: Samples::default(), most_samples: MOST_SAMPLES }
    }
}

/// What to draw.
#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub frame: &'a Frame,
    pub view: View,
    pub highlight: Option<Highlight>,
    pub cancel: &'a Cancel,
}

impl<'a> Shot<'a> {
    /// The frame through its own camera.
    pub fn of(frame: &'a Frame, size: [u32; 2], cancel: &'a Cancel) -> Self {
        Self { frame, view: frame.camera.view(size), highlight: None, cancel }
    }
}

impl Film {
    pub fn picture(&mut self, shot: &Shot) -> Result<(Picture, Tally)> {
        let size = shot.view.size.map(|side| side as u32);
        check_size(size.into())?;
        let (width, height, look) = (size.x as usize, size.y as usize, &shot.frame.look);
        let per_pixel = look.quality.samples();
        let band = (self.most_samples / (width * per_pixel * per_pixel)).clamp(1, height);
        let mut occlusion = None;
        if band < height && look.occlusion > 0.0 {
            // Shadows reach across bands, so they come from a small picture of the whole.
            let small = (shot.view.size / Occlusion::cell(height) as f64).map(f64::ceil);
            self.expose(&Shot { view: View { size: small, ..shot.view }, ..*shot }, 0..small.y as usize, 1);
            occlusion = Some(Occlusion::new(&self.samples, 1, look.occlusion));
            self.samples.clear();
        }
        let mut picture = Picture { width: size.x, height: size.y, pixels: vec![[0; 4]; width * height] };
        let mut tally = Tally::default();
        for (index, pixels) in picture.pixels.chunks_mut(band * width).enumerate() {
            let rows = index * band..index * band + pixels.len() / width;
            tally = self.expose(shot, rows.clone(), per_pixel);
            if band == height && look.occlusion > 0.0 {
                occlusion = Some(Occlusion::new(&self.samples, Occlusion::cell(height) * per_pixel, look.occlusion));
            }
            resolve::Resolver::new(shot, occlusion.as_ref()).develop(&mut self.samples, rows.start, pixels);
            shot.cancel.check()?;
        }
        Ok((picture, tally))
    }

    fn expose(&mut self, shot: &Shot, rows: std::ops::Range<usize>, per_pixel: usize) -> Tally {
        let Shot { frame, view, highlight, .. } = *shot;
        self.samples.reshape(view.size.x as usize * per_pixel, rows.start * per_pixel..rows.end * per_pixel);
        let lens = Lens::Picture { view, rows: [rows.start as f64, rows.end as f64] };
        Drawing {
            frame,
            lens,
            detail: Detail::finest(&view, frame),
            highlight,
            canvas: &Raster::new(&self.samples, shot, per_pixel),
        }
        .run()
    }
}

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
    let frame = evaluator.frame(&scene, time)?;
    let text = scene.to_embedded_text(folder_of(path))?;
    atomic::write(path, cancel, |out| {
        let picture = Film::default().picture(&Shot::of(&frame, size, cancel))?.0;
        png::write(&picture, &png::Note { keyword: SCENE, text: &text }, png::Packing::Small, out)
    })
}

//! Draws one picture, in bands if it is large.

use super::occlusion::{GhostDip, Occlusion};
use super::raster::Raster;
use super::samples::Samples;
use super::{Shot, resolve};
use crate::document::{Look, View};
use crate::draw::{self, Culler, Detail, Drawing, Tally};
use crate::error::{Result, ensure};
use crate::io::write::Picture;
use crate::limits;

/// A picture with more samples than this is drawn in bands of rows.
const MOST_SAMPLES: usize = 24_000_000;

pub fn check_size(size: [u32; 2]) -> Result<()> {
    ensure!(size[0] > 0 && size[1] > 0, "a picture needs at least one pixel");
    size.iter().try_for_each(|&side| limits::SIDE.check(side))
}

/// Keeps its buffer from picture to picture.
pub struct Film {
    pub(super) samples: Samples,
    pub(super) most_samples: usize,
}

impl Default for Film {
    fn default() -> Self {
        Self { samples: Samples::default(), most_samples: MOST_SAMPLES }
    }
}

impl Film {
    pub fn picture(&mut self, shot: &Shot) -> Result<(Picture, Tally)> {
        let size = shot.view.size.map(|side| side as u32);
        check_size(size.into())?;
        let (width, height, look) = (size.x as usize, size.y as usize, &shot.snapshot.look);
        let per_pixel = shot.quality.samples();
        let band = (self.most_samples / (width * per_pixel * per_pixel)).clamp(1, height);
        let mut occlusion = None;
        if band < height && look.occlusion > 0.0 {
            // Shadows reach across bands, so they come from a small picture of the whole.
            let view = View { size: (shot.view.size / Occlusion::cell(height) as f64).map(f64::ceil), ..shot.view };
            let tally = self.expose(&Shot { view, ..*shot }, 0..view.size.y as usize, 1);
            occlusion = Some(Occlusion::new(&self.samples, 1, look.occlusion, GhostDip::of(&tally, &view)));
        }
        let mut picture = Picture { width: size.x, height: size.y, pixels: vec![[0; 4]; width * height] };
        let mut tally = Tally::default();
        for (index, pixels) in picture.pixels.chunks_mut(band * width).enumerate() {
            let rows = index * band..index * band + pixels.len() / width;
            tally = self.expose(shot, rows.clone(), per_pixel);
            if band == height && look.occlusion > 0.0 {
                let (cell, dip) = (Occlusion::cell(height) * per_pixel, GhostDip::of(&tally, &shot.view));
                occlusion = Some(Occlusion::new(&self.samples, cell, look.occlusion, dip));
            }
            resolve::Resolver::new(shot, occlusion.as_ref()).develop(&mut self.samples, rows.start, pixels);
            shot.cancel.check()?;
        }
        Ok((picture, tally))
    }

    fn expose(&mut self, shot: &Shot, rows: std::ops::Range<usize>, per_pixel: usize) -> Tally {
        let Shot { snapshot, view, highlight, .. } = *shot;
        self.samples.reshape(view.size.x as usize * per_pixel, rows.start * per_pixel..rows.end * per_pixel);
        let culler = Culler::Picture { view, rows: [rows.start as f64, rows.end as f64] };
        let tally = Tally::default();
        let look = &Look { quality: shot.quality, ..snapshot.look.clone() };
        let drawing = Drawing {
            look,
            curvature_range: if snapshot.look.colouring.is_curvature() { snapshot.curvature_range() } else { 1.0 },
            culler,
            detail: Detail::finest(&view, look),
            canvas: &Raster::new(&self.samples, shot, per_pixel),
            tally: &tally,
        };
        for (index, figure) in snapshot.numbered() {
            draw::figure(
                &drawing,
                figure,
                highlight.filter(|highlight| highlight.object == index).map(|highlight| highlight.map),
            );
        }
        tally
    }
}

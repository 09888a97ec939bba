//! Draws one picture, in bands if it is large.

use super::occlusion::Occlusion;
use super::raster::{Optics, Raster};
use super::relief::{Relief, ReliefStrip};
use super::resolve::Resolver;
use super::samples::{STRIP_ROWS, Samples};
use super::shading::Lighting;
use super::shadow::{Casters, Floor, ShadowMap};
use crate::document::{Look, View};
use crate::draw::stencil::StencilCache;
use crate::draw::{self, Culler, Detail, Drawing, FigurePart, Tally};
use crate::error::Result;
use crate::evaluate::Stage;
use crate::io::write::Picture;
use crate::render::light::{Lamps, LightView};
use crate::render::{Highlight, Shot, check_size};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// A picture with more samples than this is drawn in bands of rows.
const MOST_SAMPLES: usize = 24_000_000;

/// Keeps its buffers and stencils from picture to picture.
pub struct CpuRenderer {
    pub(super) samples: Samples,
    pub(super) most_samples: usize,
    pub(super) detail: fn(&View, &Look) -> Detail,
    pub(super) stencils: StencilCache,
    /// Memory for the next picture.
    pub spare_pixels: Vec<[u8; 4]>,
}

/// What surrounds the shapes.
struct Set {
    lighting: Arc<Lighting>,
    floor: Option<Floor>,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self {
            samples: Samples::default(),
            most_samples: MOST_SAMPLES,
            detail: Detail::finest,
            stencils: StencilCache::default(),
            spare_pixels: Vec::new(),
        }
    }
}

impl CpuRenderer {
    pub fn picture(&mut self, shot: &Shot) -> Result<(Picture, Tally)> {
        let size = shot.view.size.map(|side| side as u32);
        check_size(size.into())?;
        let (width, height, look) = (size.x as usize, size.y as usize, &shot.snapshot.look);
        self.stencils.start_picture();
        let per_pixel = shot.quality.samples();
        let rows_per_strip = STRIP_ROWS / per_pixel;
        let band = (self.most_samples / (width * per_pixel * STRIP_ROWS)).max(1) * rows_per_strip;
        let mut picture = Picture { width: size.x, height: size.y, pixels: std::mem::take(&mut self.spare_pixels) };
        picture.pixels.resize(width * height, [0; 4]);
        let mut relief = Relief { size: [width, height], rows_per_strip, strips: Vec::new() };
        let set = self.set_up(shot);
        let mut tally = Tally::default();
        for (index, pixels) in picture.pixels.chunks_mut(band * width).enumerate() {
            tally = Tally::default();
            let rows = index * band..index * band + pixels.len() / width;
            relief.strips.extend(self.expose(shot, &set, rows, pixels, &tally));
            shot.cancel.check()?;
        }
        if look.occlusion > 0.0 {
            Occlusion::new(&relief, look.occlusion).darken(&relief, &mut picture.pixels);
        }
        Ok((picture, tally))
    }

    /// Works out the light and the shadows, which serve all bands.
    fn set_up(&mut self, shot: &Shot) -> Set {
        let Shot { snapshot, view, .. } = shot;
        let look = &snapshot.look;
        let stage = Stage::new(look, &view.rotation, snapshot.ground(&view.up));
        let light = (look.shadows > 0.0).then(|| LightView::new(look, view, &stage, snapshot.outline())).flatten();
        let casters = light.as_ref().map(|light| self.casters(shot, light).blurred(1));
        let seen = light.as_ref().zip(casters.as_ref());
        let (shadows, floor) = rayon::join(
            || seen.map(|(light, casters)| ShadowMap::new(light, casters, look.shadows)),
            || stage.ground.and_then(|ground| Floor::new(snapshot, view, &ground, seen)),
        );
        Set { lighting: Arc::new(Lighting::new(Lamps::new(look, view, &stage), view, shadows)), floor }
    }

    /// Draws the scene as the light sees it.
    fn casters(&mut self, shot: &Shot, light: &LightView) -> Casters {
        let (look, side) = (light.look(&shot.snapshot.look, &shot.view), light.side());
        self.samples.reshape(side, 0..side);
        let raster = Raster::new(&self.samples, Optics::new(&light.view, 1, None), shot.cancel);
        let shot = Shot { view: light.view, highlight: None, ..*shot };
        self.draw(&shot, &look, 0..side, &raster, &Tally::default(), &[FigurePart::Shape]);
        let mut casters = Casters::new(side);
        casters.strips(STRIP_ROWS).into_par_iter().with_max_len(1).enumerate().for_each(|(index, rows)| {
            let strip = &mut self.samples.lock(index);
            raster.finish_casters(index, strip, rows);
            self.samples.take_back(strip);
        });
        casters
    }

    fn draw(&self, shot: &Shot, look: &Look, rows: Range<usize>, raster: &Raster, tally: &Tally, parts: &[FigurePart]) {
        let drawing = Drawing {
            look,
            curvature_range: if look.colouring.is_curvature() { shot.snapshot.curvature_range() } else { 1.0 },
            culler: Culler::Picture { view: shot.view, rows: [rows.start as f64, rows.end as f64] },
            detail: (self.detail)(&shot.view, look),
            canvas: raster,
            stencils: &self.stencils,
            tally,
        };
        for (index, figure) in shot.snapshot.numbered() {
            for &part in parts {
                draw::figure(&drawing, figure, part, Highlight::map_of(shot.highlight, index));
            }
        }
    }

    /// Draws some rows into their pixels.
    fn expose(
        &mut self,
        shot: &Shot,
        set: &Set,
        rows: Range<usize>,
        pixels: &mut [[u8; 4]],
        tally: &Tally,
    ) -> Vec<ReliefStrip> {
        let Shot { snapshot, view, .. } = *shot;
        let (width, per_pixel) = (view.size.x as usize, shot.quality.samples());
        self.samples.reshape(width * per_pixel, rows.start * per_pixel..rows.end * per_pixel);
        let (samples, look) = (&self.samples, &Look { quality: shot.quality, ..snapshot.look.clone() });
        let raster = Raster::new(samples, Optics::new(&view, per_pixel, Some(set.lighting.clone())), shot.cancel);
        self.draw(shot, look, rows.clone(), &raster, tally, &[FigurePart::Shape, FigurePart::Guides]);
        let resolver = Resolver::new(shot, tally, set.floor.as_ref());
        let develop = |(index, pixels)| {
            let strip = &mut samples.lock(index);
            if !shot.cancel.is_requested() {
                raster.finish(index, strip);
            }
            let relief = resolver.develop(strip, rows.start + index * STRIP_ROWS / per_pixel, pixels);
            samples.take_back(strip);
            relief
        };
        pixels.par_chunks_mut(width * STRIP_ROWS / per_pixel).with_max_len(1).enumerate().map(develop).collect()
    }
}

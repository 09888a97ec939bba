//! Draws one picture, in bands if it is large.

use super::depth_map::{DepthMap, DepthMapStrip};
use super::occlusion::Occlusion;
use super::raster::{Raster, SampleProjection};
use super::resolve::Resolver;
use super::samples::{STRIP_ROWS, Samples};
use super::shading::Illumination;
use super::shadow::{Casters, Floor, ShadowMap};
use crate::base::Result;
use crate::model::io::write::Picture;
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::draw::{self, Culler, DrawStats, Drawing, FigurePart, TileSizes};
use crate::picture::light::{Lamps, LightView};
use crate::picture::{Highlight, Shot, check_size};
use crate::scene::document::{Look, View};
use crate::scene::evaluate::Lighting;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// A picture with more samples than this is drawn in bands of rows.
const MOST_SAMPLES: usize = 24_000_000;

/// Keeps its buffers and coverage maps from picture to picture.
pub struct CpuRenderer {
    pub(super) samples: Samples,
    pub(super) most_samples: usize,
    pub(super) tile_sizes: fn(&View, &Look) -> TileSizes,
    pub(super) coverages: CoverageCache,
    /// Memory for the next picture.
    pub spare_pixels: Vec<[u8; 4]>,
}

/// What surrounds the shapes.
struct Surroundings {
    illumination: Arc<Illumination>,
    floor: Option<Floor>,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self {
            samples: Samples::default(),
            most_samples: MOST_SAMPLES,
            tile_sizes: TileSizes::finest,
            coverages: CoverageCache::default(),
            spare_pixels: Vec::new(),
        }
    }
}

impl CpuRenderer {
    pub fn picture(&mut self, shot: &Shot) -> Result<(Picture, DrawStats)> {
        let size = shot.view.size.map(|side| side as u32);
        check_size(size.into())?;
        let (width, height, look) = (size.x as usize, size.y as usize, &shot.snapshot.look);
        self.coverages.start_picture();
        let per_pixel = shot.quality.samples();
        let rows_per_strip = STRIP_ROWS / per_pixel;
        let band = (self.most_samples / (width * per_pixel * STRIP_ROWS)).max(1) * rows_per_strip;
        let mut picture = Picture { width: size.x, height: size.y, pixels: std::mem::take(&mut self.spare_pixels) };
        picture.pixels.resize(width * height, [0; 4]);
        let mut depth_map = DepthMap { size: [width, height], rows_per_strip, strips: Vec::new() };
        let surroundings = self.set_up(shot);
        let mut stats = DrawStats::default();
        for (index, pixels) in picture.pixels.chunks_mut(band * width).enumerate() {
            stats = DrawStats::default();
            let rows = index * band..index * band + pixels.len() / width;
            depth_map.strips.extend(self.draw_band(shot, &surroundings, rows, pixels, &stats));
            shot.cancel.check()?;
        }
        if look.occlusion > 0.0 {
            Occlusion::new(&depth_map, look.occlusion).darken(&depth_map, &mut picture.pixels);
        }
        Ok((picture, stats))
    }

    /// Works out the light and the shadows, which serve all bands.
    fn set_up(&mut self, shot: &Shot) -> Surroundings {
        let Shot { snapshot, view, .. } = shot;
        let look = &snapshot.look;
        let lighting = Lighting::new(look, &view.rotation, snapshot.ground(&view.up));
        let light = LightView::new(snapshot, look, view, &lighting);
        let casters = light.as_ref().map(|light| self.casters(shot, light).blurred(1));
        let seen = light.as_ref().zip(casters.as_ref());
        let (shadows, floor) = rayon::join(
            || seen.map(|(light, casters)| ShadowMap::new(light, casters, look.shadows)),
            || lighting.ground.and_then(|ground| Floor::new(snapshot, view, &ground, seen)),
        );
        Surroundings {
            illumination: Arc::new(Illumination::new(Lamps::new(look, view, &lighting), view, shadows)),
            floor,
        }
    }

    /// Draws the scene as the light sees it.
    fn casters(&mut self, shot: &Shot, light: &LightView) -> Casters {
        let (look, side) = (light.look(&shot.snapshot.look, &shot.view), light.side());
        self.samples.reshape(side, 0..side);
        let raster = Raster::new(&self.samples, SampleProjection::new(&light.view, 1, None), shot.cancel);
        let shot = Shot { view: light.view, highlight: None, ..*shot };
        self.draw(&shot, &look, 0..side, &raster, &DrawStats::default(), &[FigurePart::Shape]);
        let mut casters = Casters::new(side);
        casters.strips(STRIP_ROWS).into_par_iter().with_max_len(1).enumerate().for_each(|(index, rows)| {
            let strip = &mut self.samples.lock(index);
            raster.finish(index, strip, Some(rows));
            self.samples.take_back(strip);
        });
        casters
    }

    fn draw(
        &self,
        shot: &Shot,
        look: &Look,
        rows: Range<usize>,
        raster: &Raster,
        stats: &DrawStats,
        parts: &[FigurePart],
    ) {
        let drawing = Drawing {
            look,
            curvature_range: if look.colouring.is_curvature() { shot.snapshot.curvature_range() } else { 1.0 },
            culler: Culler::Picture { view: shot.view, rows: [rows.start as f64, rows.end as f64] },
            tile_sizes: (self.tile_sizes)(&shot.view, look),
            canvas: raster,
            coverages: &self.coverages,
            stats,
        };
        for (index, figure) in shot.snapshot.numbered() {
            for &part in parts {
                draw::figure(&drawing, figure, part, Highlight::map_of(shot.highlight, index));
            }
        }
    }

    /// Draws one band of rows into its pixels, and returns the band's depth map.
    fn draw_band(
        &mut self,
        shot: &Shot,
        surroundings: &Surroundings,
        rows: Range<usize>,
        pixels: &mut [[u8; 4]],
        stats: &DrawStats,
    ) -> Vec<DepthMapStrip> {
        let Shot { snapshot, view, .. } = *shot;
        let (width, per_pixel) = (view.size.x as usize, shot.quality.samples());
        self.samples.reshape(width * per_pixel, rows.start * per_pixel..rows.end * per_pixel);
        let (samples, look) = (&self.samples, &Look { quality: shot.quality, ..snapshot.look.clone() });
        let projection = SampleProjection::new(&view, per_pixel, Some(surroundings.illumination.clone()));
        let raster = Raster::new(samples, projection, shot.cancel);
        self.draw(shot, look, rows.clone(), &raster, stats, &[FigurePart::Shape, FigurePart::Guides]);
        let resolver = Resolver::new(shot, stats, surroundings.floor.as_ref());
        let resolve_strip = |(index, pixels)| {
            let strip = &mut samples.lock(index);
            if !shot.cancel.is_requested() {
                raster.finish(index, strip, None);
            }
            let depth_map = resolver.resolve_strip(strip, rows.start + index * STRIP_ROWS / per_pixel, pixels);
            samples.take_back(strip);
            depth_map
        };
        pixels.par_chunks_mut(width * STRIP_ROWS / per_pixel).with_max_len(1).enumerate().map(resolve_strip).collect()
    }
}

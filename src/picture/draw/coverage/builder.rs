//! Paints a coverage map by walking the automaton in the domain.

use super::chart::Chart;
use super::image::{CoverageImage, UnfilteredImage};
use crate::attractor::ifs::{Letter, Piece, StateId, Subset, Uv, ZoneId};
use crate::picture::draw::blend::Tint;
use std::sync::Arc;

/// How many times a dense pattern's opacity is applied. A sparse pattern's is applied more often.
const STRENGTH: f64 = 1.7;
/// Holes can be seen to be half there if the grain is wider than this many pixels, so they then fade in sooner.
const UNSEEN: f64 = 1.5;

/// The pattern below one tile.
pub struct TilePattern {
    pub subset: Arc<Subset>,
    pub zone: ZoneId,
    pub state: StateId,
    /// The steps that are left to a set depth.
    pub steps: Option<f64>,
    /// Pieces up to this many pixels wide are solid.
    pub grain: f64,
    /// The colours of the pieces, if the tile is not of one colour.
    pub tint: Option<Tint>,
}

struct CoverageBuilder<'a> {
    pattern: &'a TilePattern,
    chart: Chart<'a>,
    painting: UnfilteredImage,
    /// The size of the whole tile in pixels, weighted for comparison with the grain.
    pixels: f64,
    /// How much one step shrinks a piece.
    ratio: f64,
    address: Vec<Letter>,
}

impl TilePattern {
    /// Paints the image for a tile whose sides are `pixels` long.
    pub fn rasterise(&self, pixels: f64) -> CoverageImage {
        let domain = &self.subset.system.domain;
        let chart = Chart::of(domain);
        let painting = UnfilteredImage::new(&chart.size, pixels);
        let ratio = size_of(&domain.pieces[0]);
        let outline: Vec<Uv> = domain.tile_shape.outline().iter().map(|corner| chart.at(corner)).collect();
        let area =
            outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| from.perp(to)).sum::<f64>() / 2.0;
        let sparseness = sparseness(&self.subset, self.zone);
        let pixels = pixels * area.sqrt() / sparseness;
        let mut builder = CoverageBuilder { pattern: self, chart, painting, pixels, ratio, address: Vec::new() };
        builder.paint(self.state, &Piece::whole(), 1.0);
        // Where tiles overlap, the neighbour fades in as this one fades out.
        let outline = domain.overlap.is_none().then_some(outline);
        builder.painting.finish(outline, (STRENGTH * sparseness) as f32, self.tint.is_some())
    }
}

/// A sparse pattern needs larger solid pieces and stronger colour to be seen as well as a dense one.
fn sparseness(subset: &Subset, zone: ZoneId) -> f64 {
    const MOST: f64 = 2.0;
    let (maps, kept) = (subset.maps(), subset.language.zone(zone).density);
    // Overlapping tiles cover much of what their neighbours leave.
    if subset.system.domain.overlap.is_some() { 1.0 } else { kept.powf(-2.0 / f64::from(maps.power())).min(MOST) }
}

fn size_of(piece: &Piece) -> f64 {
    piece.linear.determinant().abs().sqrt()
}

impl CoverageBuilder<'_> {
    /// How far a piece counts as solid. Its holes fade in while it grows by one step from the grain, so the
    /// pattern has no jumps at any size.
    fn solidity(&self, piece: &Piece) -> f64 {
        let steps = (self.pixels * size_of(piece) / self.pattern.grain).log(1.0 / self.ratio);
        let by_size = 0.5 + (0.5 - steps) * (self.pattern.grain / UNSEEN).max(1.0);
        let by_depth = self.pattern.steps.map_or(0.0, |steps| 1.0 - (steps - self.address.len() as f64));
        // A patch with a single map never gets smaller.
        if self.ratio < 1.0 { by_size.max(by_depth).clamp(0.0, 1.0) } else { 1.0 }
    }

    fn paint(&mut self, state: StateId, piece: &Piece, weight: f64) {
        let (subset, solidity) = (&self.pattern.subset, self.solidity(piece));
        let (domain, tile_shape) = (&subset.system.domain, subset.system.domain.tile_shape);
        if solidity > 0.0 {
            let [r, g, b] = self.pattern.tint.as_ref().map_or([0.0; 3], |tint| tint.below(&self.address));
            let colour = nalgebra::vector![r, g, b, 1.0] * (weight * solidity) as f32;
            let faces = tile_shape.faces().chunks(tile_shape.face_size());
            for face in faces.filter(|face| subset.automaton.owns_face(state, tile_shape, face)) {
                let corners =
                    face.iter().map(|&corner| self.chart.at(&piece.at(&tile_shape.corners()[corner as usize])));
                self.painting.add(corners, &colour);
            }
        }
        if solidity >= 1.0 || solidity.is_nan() {
            return;
        }
        for (letter, step) in subset.automaton.onward(state) {
            let fading = Piece::shrinking(&tile_shape.centre(), step.scale);
            self.address.push(letter);
            self.paint(step.to, &piece.then(&domain.pieces[letter]).then(&fading), weight * (1.0 - solidity));
            self.address.pop();
        }
    }
}

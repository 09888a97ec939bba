//! Paints a coverage map by walking the automaton in the domain.

use super::area::{Areas, Premultiplied};
use super::chart::Chart;
use super::image::{CoverageImage, ImageFrame};
use crate::attractor::ifs::{Domain, Letter, Piece, StateId, Subset, TileShape, Uv, ZoneId};
use crate::base::lock;
use crate::picture::draw::blend::Tint;
use nalgebra::Matrix2;
use std::sync::{Arc, Mutex};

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

struct CoverageBuilder<'a, const CHANNELS: usize> {
    pattern: &'a TilePattern,
    areas: Areas<CHANNELS>,
    /// How much one step shrinks a piece.
    ratio: f64,
    address: Vec<Letter>,
}

/// Returns the frame of a domain's images of one size. There are few, and a fade needs them anew for every picture.
fn frame_of(domain: &Domain, outline: &[Uv], pixels: f64) -> Arc<ImageFrame> {
    type Key = (TileShape, bool, bool, f64);
    static FRAMES: Mutex<Vec<(Key, Arc<ImageFrame>)>> = Mutex::new(Vec::new());
    let (key, mut frames) = ((domain.tile_shape, domain.skewed, domain.overlap.is_some(), pixels), lock(&FRAMES));
    if let Some((_, frame)) = frames.iter().find(|(own, _)| *own == key) {
        return frame.clone();
    }
    // Where tiles overlap, the neighbour fades in as this one fades out.
    let frame = Arc::new(ImageFrame::new(&Chart::of(domain).size, pixels, domain.overlap.is_none().then_some(outline)));
    frames.push((key, frame.clone()));
    frame
}

impl TilePattern {
    /// Paints the image for a tile whose sides are `pixels` long.
    pub fn rasterise(&self, pixels: f64) -> CoverageImage {
        if self.tint.is_some() { self.with_channels::<4>(pixels) } else { self.with_channels::<1>(pixels) }
    }

    fn with_channels<const CHANNELS: usize>(&self, pixels: f64) -> CoverageImage {
        let domain = &self.subset.system.domain;
        let (chart, ratio) = (Chart::of(domain), domain.pieces[0].linear.determinant().abs().sqrt());
        let outline: Vec<Uv> = domain.tile_shape.outline().iter().map(|corner| chart.at(corner)).collect();
        let area =
            outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| from.perp(to)).sum::<f64>() / 2.0;
        let (frame, sparseness) = (frame_of(domain, &outline, pixels), sparseness(&self.subset, self.zone));
        let [origin, along, across] = [Uv::zeros(), Uv::x(), Uv::y()].map(|uv| frame.in_texels(&chart.at(&uv)));
        let whole = Piece { linear: Matrix2::from_columns(&[along - origin, across - origin]), shift: origin };
        let mut builder =
            CoverageBuilder::<CHANNELS> { pattern: self, areas: frame.areas(), ratio, address: Vec::new() };
        builder.paint(self.state, &whole, (pixels * area.sqrt() / sparseness / self.grain).log(1.0 / ratio), 1.0);
        frame.finish(&builder.areas, (STRENGTH * sparseness) as f32)
    }
}

/// A sparse pattern needs larger solid pieces and stronger colour to be seen as well as a dense one.
fn sparseness(subset: &Subset, zone: ZoneId) -> f64 {
    const MOST: f64 = 2.0;
    let (maps, kept) = (subset.maps(), subset.language.zone(zone).density);
    // Overlapping tiles cover much of what their neighbours leave.
    if subset.system.domain.overlap.is_some() { 1.0 } else { kept.powf(-2.0 / f64::from(maps.power())).min(MOST) }
}

impl<const CHANNELS: usize> CoverageBuilder<'_, CHANNELS> {
    /// How far a piece counts as solid that is so many `steps` larger than the grain. Its holes fade in while it grows
    /// by one step from there, so the pattern has no jumps at any size.
    fn solidity(&self, steps: f64) -> f64 {
        let by_size = 0.5 + (0.5 - steps) * (self.pattern.grain / UNSEEN).max(1.0);
        let by_depth = self.pattern.steps.map_or(0.0, |steps| 1.0 - (steps - self.address.len() as f64));
        // A patch with a single map never gets smaller.
        if self.ratio < 1.0 { by_size.max(by_depth).clamp(0.0, 1.0) } else { 1.0 }
    }

    /// `piece` maps the domain to texels.
    fn paint(&mut self, state: StateId, piece: &Piece, steps: f64, weight: f64) {
        let (subset, solidity) = (&self.pattern.subset, self.solidity(steps));
        let (domain, tile_shape) = (&subset.system.domain, subset.system.domain.tile_shape);
        if solidity > 0.0 {
            let tint = self.pattern.tint.as_ref().map_or([0.0; 3], |tint| tint.below(&self.address));
            let channel = |channel: usize, _| if channel + 1 == CHANNELS { 1.0 } else { tint[channel] };
            let (colour, mut corners) =
                (Premultiplied::from_fn(channel) * (weight * solidity) as f32, [Uv::zeros(); 6]);
            let faces = tile_shape.faces().chunks(tile_shape.face_size());
            for face in faces.filter(|face| subset.automaton.owns_face(state, tile_shape, face)) {
                corners
                    .iter_mut()
                    .zip(face)
                    .for_each(|(own, &corner)| *own = piece.at(&tile_shape.corners()[corner as usize]));
                self.areas.add(&corners[..face.len()], &colour);
            }
        }
        if solidity >= 1.0 || solidity.is_nan() {
            return;
        }
        for (letter, step) in subset.automaton.onward(state) {
            let (mut child, mut steps) = (piece.then(&domain.pieces[letter]), steps - 1.0);
            if step.scale < 1.0 {
                child = child.then(&Piece::shrinking(&tile_shape.centre(), step.scale));
                steps += step.scale.log(1.0 / self.ratio);
            }
            self.address.push(letter);
            self.paint(step.to, &child, steps, weight * (1.0 - solidity));
            self.address.pop();
        }
    }
}

//! Samples an intersection as finely as a view needs. Samples of all of it serve every direction of view.

use super::Drawing;
use crate::attractor::ifs::{Ball, CameraRelativeFrame};
use crate::attractor::intersect::{Chord, CommonForm, Contact, Curves, Resolution, Scale, affordable_size};
use crate::base::{Bounds, Point};
use crate::scene::evaluate::{CommonSet, SampledSet, SamplingGrain};
use nalgebra::Vector3;
use rayon::prelude::*;
use std::sync::Arc;

/// A curve strays from its lines by at most this many pixels.
const CHORDAL_ERROR: f64 = 0.1;
/// A line has at least the first of these lengths in pixels, and at most the second, which single precision can place.
const LINE_LENGTHS: [f64; 2] = [1.5, 2000.0];
/// The tiles of a sketch are this many times as large.
const COARSENESS_OF_A_SKETCH: f64 = 3.0;
/// The contacts of dust are shared among threads once they are this many.
const SHARED_CONTACTS: usize = 1500;
/// The contacts' nets may have this many points per pixel. A small picture counts as having the least pixels.
const NET_POINTS_PER_PIXEL: f64 = 5.0;
const LEAST_PIXELS: f64 = 3e5;
/// All of a set is sampled if it lies within this share of the picture's diagonal from the focus.
const WHOLE_REACH: f64 = 0.6;
/// The samples of a larger picture would take too much memory, and are made band by band.
const MOST_PIXELS: f64 = 9e6;
/// The size of a pixel is rounded down to one of this many in an octave, so that a pan or a slight zoom keeps it.
const SIZES_PER_OCTAVE: f64 = 8.0;

pub fn sampled(drawing: &Drawing, set: &CommonSet) -> Arc<SampledSet> {
    let (view, is_cancelled) = (drawing.view(), || drawing.canvas.is_done());
    let tile =
        drawing.dot_width().max(drawing.tile_sizes.grain) * if set.is_sketch { COARSENESS_OF_A_SKETCH } else { 1.0 };
    let most_tiles = NET_POINTS_PER_PIXEL * view.size.product().max(LEAST_PIXELS) / set.net_size() as f64;
    let reach = set.samples().iter().map(|point| view.frame.to_local(point).norm()).fold(0.0, f64::max);
    let is_whole = reach <= WHOLE_REACH * view.size.norm() / view.size.y && view.size.product() <= MOST_PIXELS;
    if is_whole && !drawing.culler.is_range() {
        let pixel = 1.0 / (view.frame.scale * view.size.y * view.magnification(reach));
        let pixel = ((pixel.log2() * SIZES_PER_OCTAVE).floor() / SIZES_PER_OCTAVE).exp2();
        let frame = CameraRelativeFrame { origin: Bounds::of(set.samples()).centre(), scale: 1.0 / pixel };
        let scale = |_: &Ball| if is_cancelled() { None } else { Some(1.0) };
        let sampler = Sampler { set, frame, scale: &scale, is_in_band: &|_| true, tile, most_tiles };
        return set.sampled.get_unless_cancelled(
            SamplingGrain { pixel, tile, most_tiles },
            || sampler.run(),
            is_cancelled,
        );
    }
    // Every band of a large picture must choose the same size.
    let whole = drawing.culler.over_all_rows();
    let scale = |ball: &Ball| if is_cancelled() { None } else { whole.see_ball(&ball.centre, ball.radius) };
    let is_in_band = |ball: &Ball| drawing.culler.see_ball(&ball.centre, ball.radius).is_some();
    Arc::new(Sampler { set, frame: view.frame, scale: &scale, is_in_band: &is_in_band, tile, most_tiles }.run())
}

struct Sampler<'a> {
    set: &'a CommonSet,
    frame: CameraRelativeFrame,
    /// The pixels per unit of that frame.
    scale: Scale<'a>,
    is_in_band: &'a (dyn Fn(&Ball) -> bool + Sync),
    tile: f64,
    most_tiles: f64,
}

impl Sampler<'_> {
    fn run(&self) -> SampledSet {
        let (points, tile) = match self.set.form() {
            Some(CommonForm::Curves(curves)) => (self.lines(curves), self.tile),
            form => self.tiles(matches!(form, Some(CommonForm::Area))),
        };
        SampledSet { frame: self.frame, points, tile }
    }

    fn lines(&self, curves: &Curves) -> Vec<Vector3<f32>> {
        let ball_of = |[from, to]: [&Point; 2]| Ball {
            centre: self.frame.to_local(&((from + to) / 2.0)),
            radius: (to - from).norm() * self.frame.scale,
        };
        let is_coarse = |chord: &Chord, _| {
            let pixels = (self.scale)(&ball_of(chord.ends.each_ref())).unwrap_or(0.0) * self.frame.scale;
            let length = pixels * chord.length();
            length > LINE_LENGTHS[1] || length > LINE_LENGTHS[0] && pixels * chord.sag > CHORDAL_ERROR
        };
        let polylines = curves.polylines(is_coarse);
        let lines = polylines.iter().flat_map(|polyline| polyline.segments());
        lines
            .filter(|ends| (self.is_in_band)(&ball_of(*ends)))
            .flatten()
            .map(|end| self.frame.to_local(end).cast())
            .collect()
    }

    /// Returns the middles of the contacts, or their corners, and their size in pixels.
    fn tiles(&self, has_corners: bool) -> (Vec<Vector3<f32>>, f64) {
        let descent = self.set.descent(self.frame, self.scale);
        let front = descent.advance(descent.roots(), Resolution::of_size(self.tile), SHARED_CONTACTS);
        let size = affordable_size(&descent, &front, self.tile, self.most_tiles);
        let points_of = |contact: &Contact| {
            let (walk, mut points) = (self.set.followed().walk(), Vec::new());
            descent.each_within(contact.detached(), size, &mut |tile, middle| {
                if has_corners {
                    points.extend(walk.corners(tile.kind, tile.net).into_iter().map(Point::cast));
                } else {
                    points.push(middle.cast());
                }
            });
            points
        };
        let in_band = front.contacts.par_iter().filter(|contact| (self.is_in_band)(&contact.ball()));
        (in_band.flat_map_iter(points_of).collect(), size)
    }
}

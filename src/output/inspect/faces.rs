//! Which faces of a surface are seen where, for a brush.

use crate::attractor::ifs::{Flow, Walk};
use crate::base::Point;
use crate::picture::draw::Culler;
use crate::scene::document::View;
use crate::scene::evaluate::Attractor;
use nalgebra::Vector2;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The surface is sampled at least this finely, in pixels, and its front is found in squares of that size.
const SPACING: f64 = 8.0;
/// A sample that is this many pixels behind the front still counts as on it, as happens on a steep slope.
const DEPTH_TOLERANCE: f64 = 6.0 * SPACING;

#[derive(Clone, Copy)]
struct FaceSample {
    pixel: Vector2<f64>,
    /// The depth in pixels, which grows towards the eye.
    depth: f64,
    is_front_face: bool,
    face: u32,
}

/// The samples of a surface that the surface itself does not hide.
pub struct FacesInView(Vec<FaceSample>);

impl FacesInView {
    pub fn new(attractor: &Attractor, view: &View) -> Self {
        let walk = Walk { frame: view.frame, ..Walk::new(&attractor.shape, &attractor.whole) };
        let (culler, mut samples) = (Culler::of_picture(*view), Vec::new());
        walk.each(|node| {
            let tile = walk.measure(node);
            if !tile.size.is_finite() {
                return Flow::Stop;
            }
            let Some(scale) = culler.see(&tile) else { return Flow::Stop };
            if tile.size * scale > SPACING {
                return Flow::Descend;
            }
            let corners: Vec<Point> =
                walk.corners(node.kind, node.net).iter().map(|corner| view.project(corner)).collect();
            if let [first, second, .., last] = &corners[..] {
                let middle = corners.iter().sum::<Point>() / corners.len() as f64;
                let is_front_face = (second - first).xy().perp(&(last - first).xy()) < 0.0;
                let face = walk.shape.roots.input_face(node.root);
                samples.push(FaceSample { pixel: middle.xy(), depth: middle.z * view.size.y, is_front_face, face });
            }
            Flow::Stop
        });
        let square = |sample: &FaceSample| sample.pixel.map(|along| (along / SPACING).floor() as i32);
        let mut fronts = FxHashMap::default();
        for sample in &samples {
            let front = fronts.entry(square(sample)).or_insert(*sample);
            if sample.depth > front.depth {
                *front = *sample;
            }
        }
        // A square can miss the front by chance, so those beside it have a say.
        samples.retain(|sample| {
            let around = [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]]
                .map(|step| fronts.get(&(square(sample) + Vector2::from(step))));
            let hides = |front: &&FaceSample| {
                front.depth > sample.depth + DEPTH_TOLERANCE
                    || front.depth > sample.depth && front.is_front_face != sample.is_front_face
            };
            !around[0].as_ref().is_some_and(hides) && around.into_iter().flatten().filter(hides).count() < 3
        });
        Self(samples)
    }

    /// Returns the faces within a radius of a stroke between two pixels.
    pub fn along(&self, from: Vector2<f64>, to: Vector2<f64>, radius: f64) -> BTreeSet<u32> {
        let stroke = to - from;
        let is_near = |sample: &&FaceSample| {
            let share = ((sample.pixel - from).dot(&stroke) / stroke.norm_squared().max(1e-9)).clamp(0.0, 1.0);
            (sample.pixel - from - stroke * share).norm() <= radius.max(0.75 * SPACING)
        };
        self.0.iter().filter(is_near).map(|sample| sample.face).collect()
    }
}

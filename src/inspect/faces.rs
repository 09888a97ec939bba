//! Which faces of a surface are seen where, for a brush.

use crate::document::View;
use crate::draw::Culler;
use crate::evaluate::Attractor;
use crate::ifs::{Flow, Point, Walk};
use nalgebra::Vector2;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The surface is sampled at least this finely, in pixels, and its front is found in squares of that size.
const SPACING: f64 = 8.0;
/// A spot that is this many pixels behind the front is still on it, on a steep slope.
const LAYER: f64 = 6.0 * SPACING;

#[derive(Clone, Copy)]
struct FaceSample {
    pixel: Vector2<f64>,
    /// In pixels.
    depth: f64,
    faces_the_eye: bool,
    face: u32,
}

/// The spots of a surface that nothing of it hides.
pub struct FacesInView(Vec<FaceSample>);

impl FacesInView {
    pub fn new(attractor: &Attractor, view: &View) -> Self {
        let walk = Walk { placement: view.placement, ..Walk::new(&attractor.shape, &attractor.whole) };
        let (culler, mut spots) = (Culler::of_picture(*view), Vec::new());
        walk.each(|node| {
            let tile = walk.measure(node);
            let Some(scale) = culler.see(&tile).filter(|_| tile.size.is_finite()) else { return Flow::Stop };
            if tile.size * scale > SPACING {
                return Flow::Descend;
            }
            let corners: Vec<Point> =
                walk.corners(node.kind, node.net).iter().map(|corner| view.project(corner)).collect();
            if let [first, second, .., last] = &corners[..] {
                let middle = corners.iter().sum::<Point>() / corners.len() as f64;
                let faces_the_eye = (second - first).xy().perp(&(last - first).xy()) < 0.0;
                let face = walk.shape.roots.input_face(node.root);
                spots.push(FaceSample { pixel: middle.xy(), depth: middle.z * view.size.y, faces_the_eye, face });
            }
            Flow::Stop
        });
        let square = |spot: &FaceSample| spot.pixel.map(|along| (along / SPACING).floor() as i32);
        let mut fronts = FxHashMap::default();
        for spot in &spots {
            let front = fronts.entry(square(spot)).or_insert(*spot);
            if spot.depth > front.depth {
                *front = *spot;
            }
        }
        // A square can miss the front by chance, so those beside it have a say.
        spots.retain(|spot| {
            let around = [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]]
                .map(|step| fronts.get(&(square(spot) + Vector2::from(step))));
            let hides = |front: &&FaceSample| {
                front.depth > spot.depth + LAYER
                    || front.depth > spot.depth && front.faces_the_eye != spot.faces_the_eye
            };
            !around[0].as_ref().is_some_and(hides) && around.into_iter().flatten().filter(hides).count() < 3
        });
        Self(spots)
    }

    /// The faces within a radius of a stroke between two pixels.
    pub fn along(&self, from: Vector2<f64>, to: Vector2<f64>, radius: f64) -> BTreeSet<u32> {
        let stroke = to - from;
        let is_near = |spot: &&FaceSample| {
            let share = ((spot.pixel - from).dot(&stroke) / stroke.norm_squared().max(1e-9)).clamp(0.0, 1.0);
            (spot.pixel - from - stroke * share).norm() <= radius.max(0.75 * SPACING)
        };
        self.0.iter().filter(is_near).map(|spot| spot.face).collect()
    }
}

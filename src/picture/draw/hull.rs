//! A tile's net as the camera sees it. For a long thin tile that says much more than its ball does.

use super::Culler;
use crate::attractor::ifs::{Homogeneous, Measure, project};
use crate::base::Point;
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64;

/// Tiles are alike if they agree to this share of their length, and across to their own width or these pixels.
const ALIKE_ALONG: f64 = 0.25;
const ALIKE_PIXELS: f64 = 1.0;

/// A tile's net, rotated into the camera's frame.
pub struct Hull {
    centre: Point,
    /// The offsets of the net's points from the centre, and the longest of them.
    offsets: SmallVec<[Point; 32]>,
    long: Point,
}

/// A key that is equal for tiles that would look much the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AppearanceKey(u64);

impl Hull {
    pub fn of(net: &[Homogeneous], tile: &Measure, culler: &Culler) -> Self {
        let rotation = culler.view().rotation;
        let offsets: SmallVec<[Point; 32]> =
            net.iter().map(|point| rotation * (project(point) - tile.centre)).collect();
        let long =
            offsets.iter().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).copied().unwrap_or_default();
        Self { centre: rotation * tile.centre, offsets, long }
    }

    /// How far the net goes from its centre in a direction.
    fn spread(&self, direction: &Point) -> f64 {
        self.offsets.iter().map(|offset| offset.dot(direction)).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// By what factor the net would have to grow to meet the view. Past the system's `reach` the tile cannot be seen.
    pub fn remoteness(&self, culler: &Culler, reach: f64) -> f64 {
        // Without negative weights the tile is within its net's hull. With them it can stray to either side.
        let spread = |towards: &Point| {
            if reach > 1.0 { self.spread(towards).max(self.spread(&-towards)) } else { self.spread(towards) }
        };
        let half_box = culler.half_box(reach * spread(&-Point::z()) - self.centre.z);
        let along = |direction: &Point| {
            let away = self.centre.dot(direction);
            (away.abs() - half_box.dot(&direction.abs())) / spread(&(direction * -away.signum()))
        };
        let across = [self.long.cross(&Point::z()), self.long.cross(&self.centre).cross(&self.long)];
        [Point::x(), Point::y(), Point::z()].iter().chain(&across).map(along).fold(0.0, f64::max)
    }

    pub fn appearance_key(&self, culler: &Culler) -> AppearanceKey {
        let axis = self.long.try_normalize(0.0).unwrap_or_else(Point::x);
        let across = |point: &Point| point - axis * point.dot(&axis);
        let width =
            self.offsets.iter().map(|offset| across(offset).norm()).fold(ALIKE_PIXELS / culler.view().size.y, f64::max);
        let length = self.long.norm() * ALIKE_ALONG;
        let cells = [cell(&self.centre, length), cell(&self.long.abs(), length), cell(&across(&self.centre), width)];
        AppearanceKey(xxh3_64(bytemuck::cast_slice(&cells)))
    }
}

/// A point's cell in a grid whose spacing is the largest power of two up to `size`.
fn cell(point: &Point, size: f64) -> [i64; 4] {
    let octave = size.log2().floor();
    let [x, y, z] = (point / octave.exp2()).into();
    [octave, x, y, z].map(|number| number.round() as i64)
}

//! Projects points from the camera's frame onto the grid of samples.

use super::scan;
use crate::attractor::ifs::Coordinates;
use crate::picture::cpu::lanes::{greater, lesser};
use crate::picture::cpu::samples::{Extent, Samples};
use crate::picture::cpu::shading::Illumination;
use crate::scene::document::View;
use nalgebra::{Matrix3, Vector3};
use std::sync::Arc;

/// A bound on how far `f32` rounding can move a vertex out of its ball, in heights of the picture.
const ROUNDING: f32 = 1e-4;

pub struct SampleProjection {
    pub rotation: Matrix3<f32>,
    pub inverse_eye_distance: f32,
    pub near_plane: f32,
    /// The middle of the picture and its height, in samples.
    pub middle: [f32; 2],
    pub height: f32,
    pub per_pixel: f32,
    /// The light's own view has none: only depth and cover count there.
    pub illumination: Option<Arc<Illumination>>,
}

impl SampleProjection {
    pub fn new(view: &View, per_pixel: usize, illumination: Option<Arc<Illumination>>) -> Self {
        let size = view.size.cast::<f32>() * per_pixel as f32;
        Self {
            rotation: view.rotation.cast(),
            inverse_eye_distance: view.inverse_eye_distance as f32,
            near_plane: view.near_plane() as f32,
            middle: (size / 2.0).into(),
            height: size.y,
            per_pixel: per_pixel as f32,
            illumination,
        }
    }

    /// Converts a length from pixels to heights of the picture.
    #[inline(always)]
    pub fn in_heights(&self, pixels: f32) -> f32 {
        pixels * self.per_pixel / self.height
    }

    /// Returns the column, the row and the depth. A point in front of the near plane has a column of NaN.
    /// The depth z/(1 − z/eye) is linear across the screen, so it can be interpolated there.
    #[inline(always)]
    pub fn project(&self, [x, y, z]: [f32; 3], depth_bias: f32) -> [f32; 3] {
        let scale = 1.0 / (1.0 - z * self.inverse_eye_distance);
        let column = if z <= self.near_plane { self.middle[0] + x * scale * self.height } else { f32::NAN };
        [column, self.middle[1] - y * scale * self.height, (z + depth_bias * scale) * scale]
    }

    /// The shares of a segment between which it is behind the near plane.
    #[inline(always)]
    pub fn clip_to_near_plane(&self, [a, b]: [Vector3<f32>; 2]) -> Option<[f32; 2]> {
        let crossing = (self.near_plane - a.z) / (b.z - a.z);
        match [a.z, b.z].map(|z| z <= self.near_plane) {
            [true, true] => Some([0.0, 1.0]),
            [true, false] => Some([0.0, crossing]),
            [false, true] => Some([crossing, 1.0]),
            [false, false] => None,
        }
    }

    /// Projects the point at a share of a segment that was clipped to the near plane.
    #[inline(always)]
    pub fn project_along(&self, [a, b]: [Vector3<f32>; 2], share: f32, depth_bias: f32) -> [f32; 3] {
        let point = a.lerp(&b, share);
        self.project([point.x, point.y, point.z.min(self.near_plane)], depth_bias)
    }

    /// What a ball can cover, with lines or dots `width` pixels wide in it. `None` if the near plane cuts it.
    #[inline(always)]
    pub fn extent_of_ball(&self, samples: &Samples, at: Vector3<f32>, radius: f32, width: f32) -> Option<Extent> {
        let radius = radius + ROUNDING;
        // The cube around the ball is seen within the box of its corners. No mark's depth bias exceeds its width.
        let corner =
            |side: f32, depth: f32| self.project([at.x + side, at.y - side, at.z + depth], self.in_heights(width));
        let [low, near_low, high, near_high] =
            [corner(-radius, -radius), corner(-radius, radius), corner(radius, -radius), corner(radius, radius)];
        let margin = width * self.per_pixel / 2.0 + 1.0;
        let [left, top] = [lesser(low[0], near_low[0]) - margin, lesser(low[1], near_low[1]) - margin];
        let [right, bottom] = [greater(high[0], near_high[0]) + margin, greater(high[1], near_high[1]) + margin];
        let columns = scan::covered(left, right, 0..samples.width);
        let rows = scan::covered(top, bottom, samples.rows.clone());
        (at.z + radius <= self.near_plane).then_some(Extent { columns, rows, nearest: near_high[2] })
    }
}

/// What some projected vertices can cover, with `margin` samples around each. `None` if that is nothing.
#[inline(always)]
pub fn extent_of(samples: &Samples, screen: &Coordinates, margin: f32) -> Option<Extent> {
    let [columns, rows, depths] = screen.axes();
    let ([left, right], [top, bottom], [_, nearest]) = (range_of(columns), range_of(rows), range_of(depths));
    if !(left + right).is_finite() {
        // A primitive that is cut by the near plane can reach anywhere.
        return Some(Extent { columns: 0..samples.width, rows: samples.rows.clone(), nearest: f32::INFINITY });
    }
    let columns = scan::covered(left - margin, right + margin, 0..samples.width);
    let rows = scan::covered(top - margin, bottom + margin, samples.rows.clone());
    (!columns.is_empty() && !rows.is_empty()).then_some(Extent { columns, rows, nearest })
}

/// The least and the greatest value. A NaN counts as beyond one end or the other.
#[inline(always)]
fn range_of(values: &[f32]) -> [f32; 2] {
    // In this form the bits order as the numbers do, and whole numbers vectorise where floats do not.
    let ordered = |bits: i32| bits ^ ((bits >> 31) as u32 >> 1) as i32;
    let (mut least, mut most) = (i32::MAX, i32::MIN);
    for value in values {
        least = least.min(ordered(value.to_bits() as i32));
        most = most.max(ordered(value.to_bits() as i32));
    }
    [f32::from_bits(ordered(least) as u32), f32::from_bits(ordered(most) as u32)]
}

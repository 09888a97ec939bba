//! What the light sees.

use super::plane::{Gauge, Plane};
use crate::document::{Look, View};
use crate::evaluate::Stage;
use crate::ifs::{Bounds, Placement, Point};
use nalgebra::{Matrix3, Vector2};

/// Texels along the side, for each pixel of the picture's height, and at least and at most.
const FINENESS: f64 = 0.6;
const SIDES: [f64; 2] = [256.0, 2048.0];
/// It looks no further to the side than this from the focus, in sides of the picture. So in a deep zoom the shadows
/// are those of what is near, and stay as fine as ever.
const REACH: f64 = 1.0;
/// The share of the side that is kept clear for the fading border.
const BORDER: f64 = 0.05;

/// The light's own projection, and how it lies in the camera's.
pub struct LightView {
    pub view: View,
    /// From a point in the camera's frame to its column and its row, and to its depth in sides.
    pub(super) column: Gauge,
    pub(super) row: Gauge,
    pub(super) depth: Gauge,
    /// The depths between which there is anything.
    pub(super) depths: [f32; 2],
    /// How fast a penumbra grows with distance.
    pub(super) spread: f32,
    /// The height of the camera's picture, in sides.
    pub picture_height: f64,
}

impl LightView {
    /// `outline` is of all that casts a shadow. `None` if nothing of it is near.
    pub fn new(look: &Look, camera: &View, stage: &Stage, outline: &[Point]) -> Option<Self> {
        let least_alike = (0..2)
            .map(|row| camera.rotation.row(row).transpose())
            .min_by(|a, b| a.dot(&stage.light).abs().total_cmp(&b.dot(&stage.light).abs()))?;
        let right = least_alike.cross(&stage.light).normalize();
        let rotation = Matrix3::from_columns(&[right, stage.light.cross(&right), stage.light]).transpose();
        let seen: Vec<Point> = outline.iter().map(|point| rotation * camera.placement.place(point)).collect();
        let all = Bounds::of(&seen);
        let spread = look.softness.to_radians().tan();
        let reach = REACH * (camera.size.x / camera.size.y).max(1.5);
        // The outline is only some points of the shape, and its penumbra is wider still.
        let room = all.diagonal() * (0.02 + 1.5 * spread);
        let low = all.min.xy().add_scalar(-room).sup(&Vector2::repeat(-reach));
        let high = all.max.xy().add_scalar(room).inf(&Vector2::repeat(reach));
        if all.is_empty() || (high - low).min() <= 0.0 {
            return None;
        }
        let side = (high - low).max().max(all.size().z.min(reach) / 8.0) / (1.0 - 2.0 * BORDER);
        let depth = 0f64.clamp(all.min.z, all.max.z);
        let origin = camera.placement.to_world(&(rotation.transpose() * ((low + high) / 2.0).push(depth)));
        let texels = (FINENESS * camera.size.y).clamp(SIDES[0], SIDES[1]).round();
        let placement = Placement { origin, scale: camera.placement.scale / side };
        let gauge = |axis: usize, scale: f64, at_origin: f64| {
            let slope = camera.rotation * rotation.row(axis).transpose() * scale / side;
            Gauge::new(slope, &(camera.rotation * camera.placement.place(&origin)), at_origin)
        };
        Some(Self {
            view: View { placement, rotation, nearness: 0.0, size: Vector2::repeat(texels), ..*camera },
            column: gauge(0, texels, texels / 2.0 - 0.5),
            row: gauge(1, -texels, texels / 2.0 - 0.5),
            depth: gauge(2, 1.0, 0.0),
            depths: [all.min.z - room, all.max.z + room]
                .map(|z| ((z - depth) / side).clamp(-View::DEPTH, View::DEPTH) as f32),
            spread: spread as f32,
            picture_height: 1.0 / side,
        })
    }

    pub fn side(&self) -> usize {
        self.view.size.x as usize
    }
}

/// By texel: the share of the light that is stopped, and that times the mean depth and the mean square of the depth.
pub struct Casters(pub(super) [Plane; 3]);

impl Casters {
    pub fn new(side: usize) -> Self {
        Self([(); 3].map(|()| Plane::new(side)))
    }

    /// The three planes in runs of rows.
    pub fn strips(&mut self, rows: usize) -> Vec<[&mut [f32]; 3]> {
        let [a, b, c] = self.0.each_mut().map(|plane| plane.values.chunks_mut(rows * plane.side));
        a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]).collect()
    }

    pub fn blurred(&self, step: usize) -> Self {
        Self(self.0.each_ref().map(|plane| plane.blurred(step)))
    }
}

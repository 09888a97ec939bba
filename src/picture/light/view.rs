//! The scene as the key light sees it, which is what its shadows are made from.

use super::image::LinearForm;
use crate::attractor::ifs::CameraRelativeFrame;
use crate::base::{Bounds, Point};
use crate::picture::draw;
use crate::scene::document::{Colouring, Look, Quality, View};
use crate::scene::evaluate::{Ground, Lighting, Snapshot};
use nalgebra::{Matrix3, Vector2};

/// The texels along the shadow map's side for each pixel of the picture's height, and the limits on that side.
const FINENESS: f64 = 0.6;
const SIDES: [f64; 2] = [256.0, 2048.0];
/// The light looks no further to the side than this from the focus, in sides of the picture. So in a deep zoom the
/// shadows are those of what is near, and stay as fine as ever.
const REACH: f64 = 1.0;
/// The share of the side that is kept clear for the fading border.
const BORDER: f64 = 0.05;
/// The casters' weight goes in steps, so that their coverage maps serve many frames, and is capped at so many octaves.
const WEIGHTS_PER_OCTAVE: f64 = 16.0;
const HEAVIEST_CASTERS: f64 = 3.0;
/// On the shape itself the penumbra is that of a caster this many sides away.
const USUAL_DISTANCE: f32 = 0.2;
/// A spot is tested this many blurs off its surface, so that it does not lie in its own shadow.
const OFFSET: f32 = 2.2;

/// The light's own projection, and how it lies in the camera's.
pub struct LightView {
    pub view: View,
    /// These take a point in the camera's frame to its column, its row, and its depth in sides of the shadow map.
    pub column: LinearForm,
    pub row: LinearForm,
    pub depth: LinearForm,
    /// The depths between which there is anything.
    pub depths: [f32; 2],
    /// How fast a penumbra grows with distance.
    spread: f32,
    /// The height of the camera's picture, in sides.
    picture_height: f64,
}

/// How the shadows on the shape itself are softened and tested.
pub struct ShadowFilter {
    /// The steps of the blurs that follow two of one step.
    pub steps: Vec<usize>,
    /// How far off its surface a spot is tested, in heights of the picture.
    pub offset: f32,
    /// The standard deviation of all the blurs, in sides.
    pub blur: f32,
}

impl LightView {
    /// Returns `None` if the look has no shadows, or if nothing that casts one is near.
    pub fn new(snapshot: &Snapshot, look: &Look, camera: &View, lighting: &Lighting) -> Option<Self> {
        let outline = if look.shadows > 0.0 { snapshot.framing_samples() } else { return None };
        let least_alike = (0..2)
            .map(|row| camera.rotation.row(row).transpose())
            .min_by(|a, b| a.dot(&lighting.light).abs().total_cmp(&b.dot(&lighting.light).abs()))?;
        let right = least_alike.cross(&lighting.light).normalize();
        let rotation = Matrix3::from_columns(&[right, lighting.light.cross(&right), lighting.light]).transpose();
        let seen: Vec<Point> = outline.iter().map(|point| rotation * camera.frame.to_local(point)).collect();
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
        let origin = camera.frame.to_world(&(rotation.transpose() * ((low + high) / 2.0).push(depth)));
        let texels = (FINENESS * camera.size.y).clamp(SIDES[0], SIDES[1]).round();
        let frame = CameraRelativeFrame { origin, scale: camera.frame.scale / side };
        let linear_form = |axis: usize, scale: f64, at_origin: f64| {
            let slope = camera.rotation * rotation.row(axis).transpose() * scale / side;
            LinearForm::new(slope, &(camera.rotation * camera.frame.to_local(&origin)), at_origin)
        };
        Some(Self {
            view: View { frame, rotation, inverse_eye_distance: 0.0, size: Vector2::repeat(texels), ..*camera },
            column: linear_form(0, texels, texels / 2.0 - 0.5),
            row: linear_form(1, -texels, texels / 2.0 - 0.5),
            depth: linear_form(2, 1.0, 0.0),
            depths: [all.min.z - room, all.max.z + room]
                .map(|z| ((z - depth) / side).clamp(-View::DEPTH, View::DEPTH) as f32),
            spread: spread as f32,
            picture_height: 1.0 / side,
        })
    }

    pub fn side(&self) -> usize {
        self.view.size.x as usize
    }

    /// The look in which the light sees a scene. Lines and lace are as thick in the world as they are in the picture.
    pub fn look(&self, own: &Look, camera: &View) -> Look {
        let texels_per_pixel = self.picture_height * self.view.size.y / camera.size.y;
        let octaves = (draw::pen(camera, own) * texels_per_pixel / draw::pen(&self.view, own)).log2();
        let factor = ((octaves.min(HEAVIEST_CASTERS) * WEIGHTS_PER_OCTAVE).round() / WEIGHTS_PER_OCTAVE).exp2();
        Look { quality: Quality::Draft, colouring: Colouring::Plain, weight: own.weight * factor, ..own.clone() }
    }

    /// How many of its texels a line or a lace is wide, for each pixel that it is wide in the picture.
    pub fn thickness(&self, own: &Look, camera: &View) -> f64 {
        draw::dot_width(&self.view, &self.look(own, camera)) / draw::dot_width(camera, own)
    }

    /// The standard deviation of a shadow's blur in texels, for each side that it is from its caster.
    /// A disc of light blurs by half its radius.
    pub fn blur_per_distance(&self) -> f32 {
        self.spread * self.side() as f32 / 2.0
    }

    pub fn filter(&self) -> ShadowFilter {
        let wanted = USUAL_DISTANCE * self.blur_per_distance();
        let steps: Vec<usize> = [2, 4, 8].into_iter().take_while(|&step| step as f32 <= wanted).collect();
        let variance = 1.0 + steps.iter().map(|step| (step * step) as f32 / 2.0).sum::<f32>();
        let blur = variance.sqrt() / self.side() as f32;
        ShadowFilter { steps, offset: OFFSET * blur / self.picture_height as f32, blur }
    }

    /// The steps of the ever wider blurs that a shadow on the ground may go through, after two of one step.
    pub fn ground_steps(&self) -> impl Iterator<Item = usize> + use<> {
        let side = self.side();
        (1..).map(|octave| 1 << octave).take_while(move |&step| step < side / 8)
    }

    /// The ground's depth as a function of a texel's column and row.
    pub fn depth_of(&self, ground: &Ground) -> LinearForm {
        let (normal, side) = (self.view.rotation * ground.normal, self.view.size.x);
        let level = ground.normal.dot(&self.view.frame.to_local(&ground.origin));
        let middle = Point::new(side / 2.0 - 0.5, side / 2.0 - 0.5, 0.0);
        LinearForm::new(Point::new(-normal.x, normal.y, 0.0) / (normal.z * side), &middle, level / normal.z)
    }
}

//! All that a frame sends: the twins of the structures in `assets/shaders/uniforms.wgsl`.
//! Directions and points are in the camera's frame, and lengths in heights of its picture.

use super::frame::Frame;
use crate::attractor::ifs::CameraRelativeFrame;
use crate::picture::light::constants::{FOG, OCCLUSION_ROWS};
use crate::picture::light::{FloorPlan, Lamps, LightView, LinearForm};
use crate::scene::document::View;
use crate::scene::evaluate::Lighting;
use bevy::prelude::*;
use bevy::render::render_resource::ShaderType;

/// Small dots grow with the zoom until they are built anew, so that no gaps open between them, but only this far.
const MOST_GROWN: f64 = 3.0;
/// The share of the shadow map's range of depth that rounding may hide.
const DEPTH_ROUNDING: f32 = 1.0 / 16_000.0;

/// The light, as `Lamps` has it.
#[derive(ShaderType)]
pub struct SceneUniform {
    key: Vec3,
    glint: Vec3,
    zenith: Vec3,
    floor_light: Vec3,
    ceiling_light: Vec3,
    rim_light: Vec3,
    inside: Vec3,
    ghost_base: Vec3,
    ghost_gain: f32,
    background: Vec3,
    /// The strength of the occlusion, and the pixels along a cell of its map.
    occlusion: f32,
    occlusion_cell: i32,
    shadow: ShadowUniform,
    ground: GroundUniform,
}

/// The shadows, as `LightView` and its `ShadowFilter` have them.
#[derive(ShaderType, Default)]
struct ShadowUniform {
    column: Vec4,
    row: Vec4,
    depth: Vec4,
    ground_depth: Vec4,
    offset: f32,
    bias: f32,
    strength: f32,
    blur_per_distance: f32,
}

/// The ground, as `FloorPlan` has it.
#[derive(ShaderType, Default)]
struct GroundUniform {
    contact_column: Vec4,
    contact_row: Vec4,
    normal: Vec3,
    level: f32,
    middle: Vec3,
    diagonal: f32,
    depths: Vec2,
    /// 1 if there is a pool of light, and 0 if not.
    pool: f32,
}

fn vector(linear_form: LinearForm) -> Vec4 {
    Vec3::from(linear_form.slope).extend(linear_form.offset)
}

pub fn occlusion_cell(view: &View) -> u32 {
    (view.size.y as u32).div_ceil(OCCLUSION_ROWS as u32)
}

impl SceneUniform {
    pub fn new(frame: &Frame, lighting: &Lighting, light: Option<&LightView>, floor: Option<&FloorPlan>) -> Self {
        let lamps = Lamps::new(&frame.look, &frame.view, lighting);
        let shadow = light.map(|light| ShadowUniform {
            column: vector(light.column),
            row: vector(light.row),
            depth: vector(light.depth),
            ground_depth: lighting.ground.map_or(Vec4::ZERO, |ground| vector(light.depth_of(&ground))),
            offset: light.filter().offset,
            bias: light.filter().blur + (light.depths[1] - light.depths[0]) * DEPTH_ROUNDING,
            strength: frame.look.shadows as f32,
            blur_per_distance: light.blur_per_distance(),
        });
        let ground = floor.map(|floor| GroundUniform {
            contact_column: vector(floor.contact_column),
            contact_row: vector(floor.contact_row),
            normal: floor.normal.into(),
            level: floor.level,
            middle: floor.middle.into(),
            diagonal: floor.diagonal,
            depths: floor.depths.into(),
            pool: floor.has_pool.into(),
        });
        Self {
            key: lamps.key.into(),
            glint: lamps.glint.into(),
            zenith: lamps.zenith.into(),
            floor_light: lamps.floor.into(),
            ceiling_light: lamps.ceiling.into(),
            rim_light: lamps.rim_light.into(),
            inside: lamps.inside.into(),
            ghost_base: lamps.ghost.base.into(),
            ghost_gain: lamps.ghost.gain,
            background: frame.look.background.linear().into(),
            occlusion: frame.look.occlusion as f32,
            occlusion_cell: occlusion_cell(&frame.view) as i32,
            shadow: shadow.unwrap_or_default(),
            ground: ground.unwrap_or_default(),
        }
    }
}

/// The camera's view, or the light's.
#[derive(ShaderType, Clone, Copy)]
pub struct ProjectionUniform {
    /// The map from the coordinates of the meshes to the camera's frame.
    pub transform: Mat4,
    /// The size of the view, in pixels.
    pub size: Vec2,
    /// The ends of the depth buffer and of the fog, from the far one, as depths that are linear across the screen.
    depths: Vec2,
    fog: Vec2,
    pub inverse_eye_distance: f32,
    pub near_plane: f32,
    /// The pixels of this view that a line or a lace takes for each pixel of the picture, and the least for a line.
    pub thickness: f32,
    least_width: f32,
    /// The factor by which small dots are enlarged.
    dot_scale: f32,
}

impl ProjectionUniform {
    /// Projects meshes that were built in the camera-relative frame `built`.
    pub fn new(view: &View, built: &CameraRelativeFrame) -> Self {
        // The product is taken in `f64`, so only the small difference between the two foci reaches the adapter.
        let zoom = view.frame.scale / built.scale;
        let mut transform = (view.rotation * zoom).to_homogeneous();
        transform.fixed_view_mut::<3, 1>(0, 3).copy_from(&(view.rotation * view.frame.to_local(&built.origin)));
        let on_screen = |z: f64| (z * view.magnification(z)) as f32;
        Self {
            transform: Mat4::from_cols_slice(transform.cast::<f32>().as_slice()),
            size: Vec2::new(view.size.x as f32, view.size.y as f32),
            depths: [-View::DEPTH, view.near_plane()].map(on_screen).into(),
            fog: FOG.map(|share| on_screen(share * View::DEPTH)).into(),
            inverse_eye_distance: view.inverse_eye_distance as f32,
            near_plane: view.near_plane() as f32,
            thickness: 1.0,
            least_width: 0.0,
            dot_scale: zoom.clamp(1.0, MOST_GROWN) as f32,
        }
    }

    /// The light's projection of the same meshes, in which nothing is thinner than a texel and there is no fog.
    pub fn of_light(self, light: &LightView, frame: &Frame) -> Self {
        let own = Self::new(&light.view, &frame.meshes.request.range.view.frame);
        let thickness = light.thickness(&frame.look, &frame.view) as f32;
        Self { fog: own.depths.x + Vec2::new(-1.0, 0.0), thickness, least_width: 1.0, dot_scale: self.dot_scale, ..own }
    }
}

/// The part of a picture that a pass works on. It is the same from frame to frame, and so is not sent again.
#[derive(ShaderType, Clone, Copy, Default)]
pub struct AreaUniform {
    /// The corner and the size are in pixels of the view.
    corner: IVec2,
    size: IVec2,
    /// Where that corner is in the target.
    target_corner: IVec2,
    /// The samples along a pixel, or the texels between the taps of a blur.
    step: i32,
}

impl AreaUniform {
    pub fn new(area: URect, target_corner: UVec2, step: u32) -> Self {
        let [corner, size, target_corner] = [area.min, area.size(), target_corner].map(|part| part.as_ivec2());
        Self { corner, size, target_corner, step: step as i32 }
    }
}

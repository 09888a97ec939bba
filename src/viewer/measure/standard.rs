//! The yardstick: the same triangles in Bevy's standard material, with one light and four samples.

use crate::cancel::Cancel;
use crate::document::{self, View};
use crate::draw::coverage::CoverageCache;
use crate::gpu::Tolerance;
use crate::viewer::camera::Viewport;
use crate::viewer::streaming::{GpuFrames, Meshes};
use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;

/// The window's own camera must not see the shape, or it would draw it behind the panels in every frame.
const LAYER: RenderLayers = RenderLayers::layer(1);

/// It draws into the image that the view shows, so all else in a frame costs the same.
#[derive(Component)]
pub struct StandardCamera;

#[derive(Component)]
pub struct StandardShape;

/// Does nothing for a scene of lines and dots.
pub fn spawn(
    mut commands: Commands,
    (meshes, frames): (Res<Meshes>, Res<GpuFrames>),
    (mut mesh_assets, mut materials): (ResMut<Assets<Mesh>>, ResMut<Assets<StandardMaterial>>),
) {
    let Some((built, target)) = meshes.present.as_ref().zip(frames.target.clone()) else { return };
    let request = built.geometry.request.clone();
    let again = request.build(None, Tolerance::NONE, &mut CoverageCache::default(), &Cancel::default());
    let Some(plain) = again.map(|geometry| geometry.into_plain_meshes()).filter(|plain| !plain.is_empty()) else {
        return;
    };
    let material = materials.add(StandardMaterial { cull_mode: None, double_sided: true, ..default() });
    commands.spawn((StandardShape, Transform::default(), Visibility::default())).with_children(|shape| {
        for mesh in plain {
            shape.spawn((Mesh3d(mesh_assets.add(mesh)), MeshMaterial3d(material.clone()), LAYER));
        }
    });
    commands.spawn((DirectionalLight { illuminance: light_consts::lux::OVERCAST_DAY, ..default() }, LAYER));
    commands.spawn((
        (StandardCamera, Camera3d::default(), Camera { order: -1, is_active: false, ..default() }),
        (RenderTarget::Image(target.into()), LAYER),
        Projection::Perspective(PerspectiveProjection { fov: 2.0 * (0.5 / View::EYE as f32).atan(), ..default() }),
        Transform::from_xyz(0.0, 0.0, View::EYE as f32),
        (Msaa::Sample4, Tonemapping::None, DebandDither::Disabled, ClusterConfig::Single, NoIndirectDrawing),
    ));
}

/// The turn of the shape that a camera shows, with the standard camera at rest.
pub fn rotation(viewport: &Viewport, yaw: f64) -> Quat {
    let camera = document::Camera { yaw: Some(yaw), ..viewport.camera };
    Quat::from_mat3(&Mat3::from_cols_slice(camera.rotation().cast::<f32>().as_slice()))
}

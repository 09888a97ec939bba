//! `bevy_panorbit_camera` turns drags into angles. They are added to a camera in `f64` here,
//! because the plugin's own `f32` focus could not hold a deep zoom.

use super::viewport::Viewport;
use crate::scene::document::Camera;
use crate::viewer::{Phase, ShownScene};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::input::mouse::MouseMotion;
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;
use bevy_panorbit_camera::{ActiveCameraData, PanOrbitCamera, PanOrbitCameraPlugin, PanOrbitCameraSystemSet};

/// A button that is always held. The plugin orbits only under a mouse button, which a finger or a pen does not press.
const ANY_POINTER: MouseButton = MouseButton::Other(u16::MAX);

pub fn plugin(app: &mut App) {
    let around_the_orbit = (steer.before(PanOrbitCameraSystemSet), take_motion.after(PanOrbitCameraSystemSet));
    app.add_plugins(PanOrbitCameraPlugin)
        .add_systems(Startup, spawn)
        .add_systems(PostUpdate, around_the_orbit.in_set(Phase::Steer))
        .add_systems(PostUpdate, set_background.run_if(resource_changed::<ShownScene>).in_set(Phase::Show));
}

fn spawn(mut commands: Commands) {
    let orbit = PanOrbitCamera {
        button_orbit: ANY_POINTER,
        orbit_smoothness: 0.0,
        pan_sensitivity: 0.0,
        zoom_sensitivity: 0.0,
        radius: Some(1.0),
        touch_enabled: false,
        ..default()
    };
    // This camera draws only the panels, with the view's picture among them.
    commands.spawn((
        Camera3d::default(),
        orbit,
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
        NoIndirectDrawing,
    ));
}

fn angles(camera: &Camera) -> [f32; 2] {
    [camera.yaw.unwrap_or(0.0) % 360.0, camera.pitch.unwrap_or(0.0).clamp(-90.0, 90.0)]
        .map(|degrees| degrees.to_radians() as f32)
}

/// The view's own drags replace the mouse's raw motion. So input over a panel never moves the
/// camera, and pointers without raw motion, as on tablets and remote desktops, work too.
fn steer(
    mut viewport: ResMut<Viewport>,
    camera: Single<(Entity, &mut PanOrbitCamera)>,
    mut active: ResMut<ActiveCameraData>,
    (mut motion, mut buttons): (ResMut<Messages<MouseMotion>>, ResMut<ButtonInput<MouseButton>>),
) {
    buttons.press(ANY_POINTER);
    let (entity, mut orbit) = camera.into_inner();
    let size = Some(Vec2::new(viewport.rect.width(), viewport.rect.height()).max(Vec2::ONE));
    *active = ActiveCameraData { entity: Some(entity), viewport_size: size, window_size: size, manual: true };
    let drag = std::mem::take(&mut viewport.drag);
    motion.clear();
    motion.write(MouseMotion { delta: Vec2::new(drag.x, drag.y) });

    let [yaw, pitch] = angles(&viewport.camera);
    orbit.yaw = Some(yaw);
    orbit.target_yaw = yaw;
    orbit.pitch = Some(pitch);
    orbit.target_pitch = pitch;
}

fn take_motion(mut viewport: ResMut<Viewport>, orbit: Single<&PanOrbitCamera>) {
    let [yaw, pitch] = angles(&viewport.camera);
    if (orbit.target_yaw, orbit.target_pitch) != (yaw, pitch) {
        let yaw = viewport.camera.yaw.unwrap_or(0.0) + f64::from(orbit.target_yaw - yaw).to_degrees();
        viewport.turn(yaw, f64::from(orbit.target_pitch).to_degrees().clamp(-90.0, 90.0));
    }
}

fn set_background(shown: Res<ShownScene>, mut clear: ResMut<ClearColor>) {
    let [r, g, b] = shown.snapshot.look.background.0;
    clear.0 = Color::srgb_u8(r, g, b);
}

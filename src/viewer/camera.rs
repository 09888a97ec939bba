//! The live camera. `bevy_panorbit_camera` turns drags into angles and pans; they are added to a
//! camera in `f64` here, because its own `f32` focus could not hold a deep zoom.

use super::Stage;
use super::document::Document;
use super::evaluation::Evaluated;
use super::playback::Playhead;
use crate::ifs::Point;
use crate::limits;
use crate::scene::pick::{Target, pick};
use crate::scene::timeline::Property;
use crate::scene::{self, Frame, Scene, View};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::input::mouse::MouseMotion;
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;
use bevy_egui::egui;
use bevy_panorbit_camera::{ActiveCameraData, PanOrbitCamera};
use nalgebra::Vector2;

pub fn plugin(app: &mut App) {
    app.init_resource::<Lookout>().add_systems(Startup, spawn).add_systems(
        PostUpdate,
        ((follow_track, steer).chain().in_set(Stage::Steer), (take_motion, set_background).in_set(Stage::Request)),
    );
}

#[derive(Resource)]
pub struct Lookout {
    pub camera: scene::Camera,
    /// The camera as it was asked for, with gaps, and as it was framed.
    asked: scene::Camera,
    framed: scene::Camera,
    /// The part of the window that the view fills, in points, and the pixels per point.
    pub rect: egui::Rect,
    pub scale: f32,
    /// How far the pointer has been dragged over the view in this frame.
    pub drag: egui::Vec2,
}

impl Default for Lookout {
    fn default() -> Self {
        let (camera, asked, framed, drag) = default();
        Self { camera, asked, framed, rect: egui::Rect::ZERO, scale: 1.0, drag }
    }
}

impl Lookout {
    pub fn view(&self) -> View {
        self.camera
            .view([self.rect.width(), self.rect.height()].map(|side| ((side * self.scale).round() as u32).max(1)))
    }

    /// The view's pixel under a position of the window.
    pub fn pixel(&self, position: egui::Pos2) -> Vector2<f64> {
        Vector2::new(position.x - self.rect.left(), position.y - self.rect.top()).cast::<f64>() * f64::from(self.scale)
    }

    /// Where a point of the world is in the window.
    pub fn position(&self, view: &View, world: &Point) -> Option<egui::Pos2> {
        view.pixel_of(world).map(|pixel| self.rect.min + egui::vec2(pixel.x as f32, pixel.y as f32) / self.scale)
    }

    pub fn set_framing(&mut self, asked: scene::Camera, framed: scene::Camera) {
        (self.camera, self.asked, self.framed) = (framed, asked, framed);
    }

    /// The same direction, with the framing left open.
    pub fn unframed(&self) -> scene::Camera {
        scene::Camera { zoom: None, look_at: None, span: None, ..self.camera }
    }

    /// Whether it has only been turned since it was framed.
    pub fn is_framed(&self) -> bool {
        (self.camera.zoom(), self.camera.look_at) == (self.framed.zoom(), self.framed.look_at)
    }

    /// The camera that a saved scene gets. One that was not touched stays as it was written.
    pub fn to_save(&self, scene: &Scene) -> scene::Camera {
        let animated = scene.timeline.find(0, &Property::Camera).is_some();
        let kept = scene::Camera {
            up: self.camera.up.filter(|_| self.camera.up != self.framed.up).or(self.asked.up),
            orthographic: self.camera.orthographic,
            ..self.asked
        };
        if animated || self.camera == self.framed { kept } else { self.camera }
    }

    /// The camera that a film starts from. Unless it was zoomed or panned, the film frames itself.
    pub fn to_record(&self, scene: &Scene) -> scene::Camera {
        let saved = self.to_save(scene);
        let scene::Camera { zoom, look_at, span, .. } = self.asked;
        if self.is_framed() { scene::Camera { zoom, look_at, span, ..saved } } else { saved }
    }

    /// Zooms by a factor, keeping the point under the pointer where it is.
    pub fn zoom(&mut self, factor: f64, pointer: egui::Pos2, frame: Option<&Frame>) {
        let (view, pixel) = (self.view(), self.pixel(pointer));
        let hit = frame.and_then(|frame| {
            pick(frame, &view, pixel, Target::Subset).or_else(|| pick(frame, &view, pixel, Target::Ghost))
        });
        let anchor = hit.map_or_else(|| view.world_at(&pixel.push(0.0)), |hit| hit.position);
        let mut seen = view.project(&view.placement.place(&anchor));
        // Far from the origin a coordinate has fewer digits left for detail.
        let deepest = (limits::ZOOM * (self.camera.zoom() / view.placement.scale / anchor.amax()).min(1.0)).max(1.0);
        let zoom = (self.camera.zoom() * factor).clamp(scene::Camera::LEAST_ZOOM, deepest);
        // The focus closes in on the surface, so that orbiting turns about what is being looked at.
        seen.z *= (self.camera.zoom() / zoom).min(1.0);
        self.camera.zoom = Some(zoom);
        let view = self.view();
        self.camera.look_at(anchor - view.unproject(&seen) / view.placement.scale);
    }
}

fn spawn(mut commands: Commands, mut clusters: ResMut<GlobalClusterSettings>) {
    // There are no lights to sort into clusters, and a software adapter would spend time on it.
    clusters.gpu_clustering = None;
    let orbit = PanOrbitCamera {
        orbit_smoothness: 0.0,
        pan_smoothness: 0.0,
        zoom_sensitivity: 0.0,
        radius: Some(1.0),
        touch_enabled: false,
        ..default()
    };
    // The film supplies smooth edges at rest, and multisampling would quarter a software adapter's rate.
    commands.spawn((
        Camera3d::default(),
        orbit,
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
        ClusterConfig::Single,
        NoIndirectDrawing,
    ));
}

/// A camera track takes over whenever the playhead or the track moves.
fn follow_track(
    mut lookout: ResMut<Lookout>,
    document: Res<Document>,
    playhead: Res<Playhead>,
    mut last: Local<Option<scene::Camera>>,
) {
    let rest = scene::Camera { orthographic: lookout.camera.orthographic, ..lookout.framed };
    let now = document.scene().timeline.camera_at(playhead.time, &rest);
    if std::mem::replace(&mut *last, now) != now {
        lookout.camera = now.unwrap_or(lookout.camera);
    }
}

fn angles(camera: &scene::Camera) -> [f32; 2] {
    [camera.yaw.unwrap_or(0.0) % 360.0, camera.pitch.unwrap_or(0.0).clamp(-90.0, 90.0)]
        .map(|degrees| degrees.to_radians() as f32)
}

/// The view's own drags replace the mouse's raw motion. So input over a panel never moves the
/// camera, and pointers without raw motion, as on tablets and remote desktops, work too.
fn steer(
    mut lookout: ResMut<Lookout>,
    camera: Single<(Entity, &mut PanOrbitCamera, &mut Transform)>,
    mut active: ResMut<ActiveCameraData>,
    mut motion: ResMut<Messages<MouseMotion>>,
) {
    let (entity, mut orbit, mut transform) = camera.into_inner();
    let size = Some(Vec2::new(lookout.rect.width(), lookout.rect.height()).max(Vec2::ONE));
    *active = ActiveCameraData { entity: Some(entity), viewport_size: size, window_size: size, manual: true };
    let drag = std::mem::take(&mut lookout.drag);
    motion.clear();
    motion.write(MouseMotion { delta: Vec2::new(drag.x, drag.y) });

    let [yaw, pitch] = angles(&lookout.camera);
    (orbit.yaw, orbit.pitch, orbit.target_yaw, orbit.target_pitch) = (Some(yaw), Some(pitch), yaw, pitch);
    (orbit.focus, orbit.target_focus) = (Vec3::ZERO, Vec3::ZERO);
    transform.rotation = Quat::from_rotation_y(yaw) * Quat::from_rotation_x(-pitch);
}

fn take_motion(mut lookout: ResMut<Lookout>, camera: Single<(&PanOrbitCamera, &Projection)>) {
    let (orbit, projection) = *camera;
    let [yaw, pitch] = angles(&lookout.camera);
    if (orbit.target_yaw, orbit.target_pitch) != (yaw, pitch) {
        lookout.camera.yaw = Some(lookout.camera.yaw.unwrap_or(0.0) + f64::from(orbit.target_yaw - yaw).to_degrees());
        lookout.camera.pitch = Some(f64::from(orbit.target_pitch).to_degrees().clamp(-90.0, 90.0));
    }
    if let (true, Projection::Perspective(lens)) = (orbit.target_focus != Vec3::ZERO, projection) {
        // It scales a sideways pan by the window's shape, where ours is the view's.
        let (view, turn) = (lookout.view(), lookout.camera.rotation() * lookout.camera.upright().transpose());
        let mut heights =
            turn * nalgebra::Vector3::from(orbit.target_focus.to_array()).cast::<f64>() / f64::from(lens.fov);
        heights.x *= view.size.x / view.size.y / f64::from(lens.aspect_ratio);
        lookout.camera.look_at(view.placement.to_world(&(view.rotation.transpose() * heights)));
    }
}

fn set_background(evaluated: Res<Evaluated>, mut clear: ResMut<ClearColor>) {
    let [r, g, b] = evaluated.frame.as_ref().map_or(scene::Look::default().background, |frame| frame.look.background).0;
    clear.0 = Color::srgb_u8(r, g, b);
}

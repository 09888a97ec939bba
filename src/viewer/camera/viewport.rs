//! The part of the window that shows the scene, and the camera that it is seen through.

use crate::base::{Point, limits};
use crate::scene::document::{Camera, Property, Scene, View};
use bevy::prelude::*;
use bevy_egui::egui;
use nalgebra::Vector2;

#[derive(Resource, Clone)]
pub struct Viewport {
    pub camera: Camera,
    /// The camera as it was asked for, with fields unset, and as framing completed it.
    asked: Camera,
    framed: Camera,
    /// The part of the window that the view fills, and the window's size, in points.
    pub rect: egui::Rect,
    pub window: egui::Vec2,
    /// The number of pixels per point.
    pub scale: f32,
    /// How far the pointer has been dragged over the view in this frame.
    pub drag: egui::Vec2,
    /// The point of the world that an orbit turns about, in place of the focus.
    pub pivot: Option<Point>,
}

impl Default for Viewport {
    fn default() -> Self {
        let camera = Camera::default();
        Self {
            camera,
            asked: camera,
            framed: camera,
            rect: egui::Rect::ZERO,
            window: default(),
            scale: 1.0,
            drag: default(),
            pivot: None,
        }
    }
}

impl Viewport {
    pub fn view(&self) -> View {
        self.camera
            .view([self.rect.width(), self.rect.height()].map(|side| ((side * self.scale).round() as u32).max(1)))
    }

    /// Returns everything that decides where a point of the world appears in the window.
    pub fn layout(&self) -> (View, egui::Rect) {
        (self.view(), self.rect)
    }

    /// Returns the view's pixel under a position in the window.
    pub fn pixel(&self, position: egui::Pos2) -> Vector2<f64> {
        Vector2::new(position.x - self.rect.left(), position.y - self.rect.top()).cast::<f64>() * f64::from(self.scale)
    }

    /// Projects a point of the world into the window.
    pub fn position(&self, view: &View, world: &Point) -> Option<egui::Pos2> {
        view.pixel_of(world).map(|pixel| self.rect.min + egui::vec2(pixel.x as f32, pixel.y as f32) / self.scale)
    }

    pub fn set_framing(&mut self, asked: Camera, framed: Camera) {
        self.camera = framed;
        self.asked = asked;
        self.framed = framed;
    }

    /// Returns a camera that looks in the same direction, with its framing unset.
    pub fn unframed(&self) -> Camera {
        Camera { roll: None, zoom: None, look_at: None, span: None, ..self.camera }
    }

    /// Whether the camera has been neither zoomed nor panned since it was framed.
    pub fn is_framed(&self) -> bool {
        (self.camera.zoom(), self.camera.look_at) == (self.framed.zoom(), self.framed.look_at)
    }

    /// Returns the camera to save with the scene. A camera that was not touched stays as it was written.
    pub fn to_save(&self, scene: &Scene) -> Camera {
        let is_animated = scene.timeline.find(0, &Property::Camera).is_some();
        let kept = Camera {
            up: if self.camera.up == self.framed.up { self.asked.up } else { self.camera.up.or(self.asked.up) },
            orthographic: self.camera.orthographic,
            ..self.asked
        };
        if is_animated || self.camera == self.framed { kept } else { self.camera }
    }

    /// Returns the camera that an animation starts from. Unless it was zoomed or panned, the animation frames itself.
    pub fn to_animate(&self, scene: &Scene) -> Camera {
        let saved = self.to_save(scene);
        let Camera { zoom, look_at, span, .. } = self.asked;
        if self.is_framed() { Camera { zoom, look_at, span, ..saved } } else { saved }
    }

    /// Returns the camera that supplies whatever the keys of a camera track leave unset.
    pub fn rest(&self) -> Camera {
        Camera { orthographic: self.camera.orthographic, ..self.framed }
    }

    pub fn look_from(&mut self, side: Direction) {
        self.camera.roll = None;
        self.camera.yaw = Some(if side == Direction::Right { 90.0 } else { 0.0 });
        self.camera.pitch = Some(if side == Direction::Top { 90.0 } else { 0.0 });
    }

    /// Moves the picture along with the pointer.
    pub fn pan(&mut self, by: egui::Vec2) {
        if by != egui::Vec2::ZERO {
            self.camera.look_at(self.view().world_at(&self.pixel(self.rect.center() - by).push(0.0)));
        }
    }

    /// Turns to new angles, and keeps the pivot where it is in the picture.
    pub fn turn(&mut self, yaw: f64, pitch: f64) {
        let before = self.camera.rotation();
        (self.camera.yaw, self.camera.pitch) = (Some(yaw), Some(pitch));
        if let Some(pivot) = self.pivot {
            self.camera.look_at(pivot - self.camera.rotation().transpose() * before * (pivot - self.camera.focus()));
        }
    }

    /// Zooms by a factor, and keeps a point of the world where it is in the picture.
    pub fn zoom(&mut self, factor: f64, anchor: Point) {
        let view = self.view();
        let mut seen = view.project(&view.frame.to_local(&anchor));
        // Far from the origin a coordinate has fewer digits left for detail.
        let deepest = (limits::ZOOM * (self.camera.zoom() / view.frame.scale / anchor.amax()).min(1.0)).max(1.0);
        let zoom = (self.camera.zoom() * factor).clamp(Camera::LEAST_ZOOM, deepest);
        // The focus closes in on the surface, so that orbiting turns about what is being looked at.
        seen.z *= (self.camera.zoom() / zoom).min(1.0);
        self.camera.zoom = Some(zoom);
        let view = self.view();
        self.camera.look_at(anchor - view.unproject(&seen) / view.frame.scale);
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Front,
    Right,
    Top,
}

impl Direction {
    /// Returns the side from which one looks along an axis of the world, counted from 0.
    pub fn along(axis: usize, camera: &Camera) -> Self {
        [Self::Right, Self::Top, Self::Front][camera.upright().column(axis).iamax()]
    }
}

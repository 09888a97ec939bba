//! The camera of a scene, and the projection that both renderers take from it.

use super::values::{Position, is_default};
use crate::error::{Result, ensure};
use crate::ifs::{Placement, Point};
use crate::limits;
use nalgebra::{Matrix3, Rotation3, Vector2};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Up {
    X,
    Y,
    Z,
}

/// Whatever is left out is chosen to frame the scene.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Camera {
    pub up: Option<Up>,
    /// Degrees about the up axis.
    pub yaw: Option<f64>,
    /// Degrees above the horizon.
    pub pitch: Option<f64>,
    pub zoom: Option<f64>,
    pub look_at: Option<Position>,
    /// The width and height that are in view at zoom 1.
    pub span: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "is_default")]
    pub orthographic: bool,
}

impl Camera {
    pub const LEAST_ZOOM: f64 = 1e-3;

    pub fn check(&self) -> Result<()> {
        let (zoom, least, most) = (self.zoom(), Self::LEAST_ZOOM, limits::ZOOM);
        ensure!(
            (least..=most).contains(&zoom),
            "a zoom of {zoom:e} is past the limits of {least} and {most:e}: choose one between them"
        );
        ensure!(self.span.iter().flatten().all(|&side| side > 1e-100), "the span must be positive");
        Ok(())
    }

    pub fn zoom(&self) -> f64 {
        self.zoom.unwrap_or(1.0)
    }

    pub fn focus(&self) -> Point {
        self.look_at.map_or_else(Point::zeros, |position| position.0)
    }

    pub fn look_at(&mut self, focus: Point) {
        self.look_at = Some(Position(focus));
    }

    /// This camera, with its gaps filled from another.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            up: self.up.or(other.up),
            yaw: self.yaw.or(other.yaw),
            pitch: self.pitch.or(other.pitch),
            zoom: self.zoom.or(other.zoom),
            look_at: self.look_at.or(other.look_at),
            span: self.span.or(other.span),
            orthographic: self.orthographic || other.orthographic,
        }
    }

    /// Turns the world so that its up axis is y.
    pub fn upright(&self) -> Matrix3<f64> {
        match self.up {
            Some(Up::X) => Matrix3::new(0., -1., 0., 1., 0., 0., 0., 0., 1.),
            Some(Up::Y) | None => Matrix3::identity(),
            Some(Up::Z) => Matrix3::new(1., 0., 0., 0., 0., 1., 0., -1., 0.),
        }
    }

    /// Rows: the directions that are right, up and towards the eye.
    pub fn rotation(&self) -> Matrix3<f64> {
        let turn = |axis, degrees: Option<f64>, sign: f64| {
            Rotation3::from_axis_angle(&axis, sign * degrees.unwrap_or(0.0).rem_euclid(360.0).to_radians())
        };
        (turn(Point::x_axis(), self.pitch, 1.0) * turn(Point::y_axis(), self.yaw, -1.0)).matrix() * self.upright()
    }

    /// The projection onto a picture of `size` pixels.
    pub fn view(&self, size: [u32; 2]) -> View {
        let size = Vector2::from(size).cast::<f64>();
        let [width, height] = self.span.unwrap_or([2.0; 2]);
        // Zooming narrows the view rather than walking into the model, until the eye is as far away,
        // in heights, as anything that is drawn.
        let eye = (View::EYE * self.zoom()).clamp(View::EYE, View::DEPTH);
        View {
            placement: Placement { origin: self.focus(), scale: self.zoom() / height.max(width * size.y / size.x) },
            rotation: self.rotation(),
            nearness: if self.orthographic { 0.0 } else { 1.0 / eye },
            size,
        }
    }
}

/// A projection. *Placed* coordinates keep the world's axes, have the focus as their origin, and
/// have the picture's height as their unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    pub placement: Placement,
    pub rotation: Matrix3<f64>,
    /// One over the eye's distance from the focus. It is 0 for an orthographic view.
    pub nearness: f64,
    /// In pixels.
    pub size: Vector2<f64>,
}

impl View {
    /// The eye's distance at zoom 1.
    pub const EYE: f64 = 3.0;
    /// Nothing further than this behind or before the focus is drawn. That bounds the cost of a deep
    /// zoom along a grazing surface, and keeps depth precise.
    pub const DEPTH: f64 = 16.0;

    /// How far before the focus things are drawn.
    pub fn front(&self) -> f64 {
        (0.9 / self.nearness).min(Self::DEPTH)
    }

    /// How much larger things look at a distance before the focus.
    pub fn magnification(&self, z: f64) -> f64 {
        1.0 / (1.0 - z.min(self.front()) * self.nearness)
    }

    /// The pixel of a placed point, from the top left, and its distance before the focus.
    pub fn project(&self, placed: &Point) -> Point {
        let turned = self.rotation * placed;
        let scale = self.magnification(turned.z) * self.size.y;
        Point::new(self.size.x / 2.0 + turned.x * scale, self.size.y / 2.0 - turned.y * scale, turned.z)
    }

    /// The inverse of [`project`](Self::project).
    pub fn unproject(&self, pixel: &Point) -> Point {
        let scale = self.magnification(pixel.z) * self.size.y;
        self.rotation.transpose()
            * Point::new((pixel.x - self.size.x / 2.0) / scale, (self.size.y / 2.0 - pixel.y) / scale, pixel.z)
    }

    /// Where a point of the world appears, unless it is out of the range of depth.
    pub fn pixel_of(&self, world: &Point) -> Option<Point> {
        Some(self.project(&self.placement.place(world))).filter(|pixel| (-Self::DEPTH..self.front()).contains(&pixel.z))
    }

    pub fn world_at(&self, pixel: &Point) -> Point {
        self.placement.to_world(&self.unproject(pixel))
    }
}

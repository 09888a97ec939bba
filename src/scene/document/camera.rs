//! The camera of a scene.

use crate::base::{Choice, Choices, Point, Result, choice, ensure, limits};
use crate::scene::objects::values::{Position, is_default};
use nalgebra::{Matrix3, Rotation3};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Up {
    X,
    Y,
    Z,
}

impl Choices for Up {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::X, "x", "Stand the scene on its x axis"),
        choice(Self::Y, "y", "Stand the scene on its y axis"),
        choice(Self::Z, "z", "Stand the scene on its z axis"),
    ];
}

/// A camera. Any field that is left out is chosen so that the scene is framed.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Camera {
    pub up: Option<Up>,
    /// The angle about the up axis, in degrees.
    pub yaw: Option<f64>,
    /// The angle above the horizon, in degrees.
    pub pitch: Option<f64>,
    /// The anticlockwise rotation of the picture, in degrees.
    pub roll: Option<f64>,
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
            ["zoom"],
            "a zoom of {zoom:e} is past the limits of {least} and {most:e}: choose one between them"
        );
        ensure!(self.span.iter().flatten().all(|&side| side > 1e-100), ["span"], "the span must be positive");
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

    /// Returns this camera with its missing fields taken from another.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            up: self.up.or(other.up),
            yaw: self.yaw.or(other.yaw),
            pitch: self.pitch.or(other.pitch),
            roll: self.roll.or(other.roll),
            zoom: self.zoom.or(other.zoom),
            look_at: self.look_at.or(other.look_at),
            span: self.span.or(other.span),
            orthographic: self.orthographic || other.orthographic,
        }
    }

    /// Returns the rotation that takes the world's up axis to y.
    pub fn upright(&self) -> Matrix3<f64> {
        match self.up {
            Some(Up::X) => Matrix3::new(0., -1., 0., 1., 0., 0., 0., 0., 1.),
            Some(Up::Y) | None => Matrix3::identity(),
            Some(Up::Z) => Matrix3::new(1., 0., 0., 0., 0., 1., 0., -1., 0.),
        }
    }

    /// Returns the rotation from world to view. Its rows point right, up and towards the eye.
    pub fn rotation(&self) -> Matrix3<f64> {
        let about = |axis, degrees: Option<f64>, sign: f64| {
            Rotation3::from_axis_angle(&axis, sign * degrees.unwrap_or(0.0).rem_euclid(360.0).to_radians())
        };
        let tilted = about(Point::z_axis(), self.roll, 1.0) * about(Point::x_axis(), self.pitch, 1.0);
        (tilted * about(Point::y_axis(), self.yaw, -1.0)).matrix() * self.upright()
    }
}

//! The frame in which a walk carries its nets.

use crate::attractor::ifs::Homogeneous;
use crate::base::Point;

/// The frame that nets are moved into before the first map, so that detail near `origin` keeps its precision however
/// small it is. A view puts `origin` at the camera's focus.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CameraRelativeFrame {
    pub origin: Point,
    pub scale: f64,
}

impl CameraRelativeFrame {
    pub const WORLD: Self = Self { origin: Point::new(0.0, 0.0, 0.0), scale: 1.0 };

    pub fn to_local(self, world: &Point) -> Point {
        (world - self.origin) * self.scale
    }

    /// Moves a point of a net into the frame. It keeps its weight.
    #[inline]
    pub fn net_point(self, world: &Homogeneous) -> Homogeneous {
        let Self { origin, scale } = self;
        (world - origin.push(0.0) * world.w).component_mul(&Homogeneous::new(scale, scale, scale, 1.0))
    }

    /// Returns the frame for a tile that has shrunk about a point of the world.
    pub(super) fn shrunk(self, centre: &Point, factor: f64) -> Self {
        Self { origin: centre - (centre - self.origin) / factor, scale: self.scale * factor }
    }

    pub fn to_world(self, local: &Point) -> Point {
        local / self.scale + self.origin
    }
}

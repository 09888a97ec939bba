//! Paths from (0, 0) to (1, 0), and their symmetries.

use crate::base::{Result, ensure};
use serde::{Deserialize, Serialize};

pub type Point2 = nalgebra::Vector2<f64>;

/// A symmetry that is applied to one copy of a curve. Each keeps the copy running from (0, 0) to (1, 0).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flip {
    #[default]
    Repeat,
    /// Mirrored left to right.
    ReflectY,
    /// Mirrored top to bottom.
    ReflectX,
    /// Turned by half a turn.
    Rotate,
}

impl Flip {
    /// Returns the flip of a copy, from a list that starts over when it runs out.
    pub fn in_turn(flips: &[Self], copy: usize) -> Self {
        flips.get(copy % flips.len().max(1)).copied().unwrap_or_default()
    }

    pub fn reverses(self) -> bool {
        matches!(self, Self::ReflectY | Self::Rotate)
    }

    /// The factors on x and y about the middle of the base.
    pub(super) fn signs(self) -> Point2 {
        let sign = |negative: bool| if negative { -1.0 } else { 1.0 };
        Point2::new(sign(self.reverses()), sign(matches!(self, Self::ReflectX | Self::Rotate)))
    }

    pub fn apply(self, point: &Point2) -> Point2 {
        let middle = Point2::new(0.5, 0.0);
        middle + (point - middle).component_mul(&self.signs())
    }
}

/// Applies to a point the rotation and scaling that take (1, 0) to `chord`.
pub fn onto_chord(chord: &Point2, point: &Point2) -> Point2 {
    chord * point.x + Point2::new(-chord.y, chord.x) * point.y
}

/// The inverse of [`onto_chord`].
pub(super) fn off_chord(chord: &Point2, point: &Point2) -> Point2 {
    Point2::new(chord.dot(point), chord.perp(point)) / chord.norm_squared()
}

/// The similar copy of a path that runs from (0, 0) to (1, 0).
pub fn normalised(path: &[Point2]) -> Result<Vec<Point2>> {
    let chord = path[path.len() - 1] - path[0];
    ensure!(chord.norm() > 1e-9, ["points"], "the curve's ends meet, so it cannot be laid from (0, 0) to (1, 0)");
    Ok(path.iter().map(|p| off_chord(&chord, &(p - path[0]))).collect())
}

//! The smooth base curve, and the hoisting of a point onto it.

use super::arclength::{Chain, MovingFrame};
use super::flip::{Flip, Point2, normalised, onto_chord};
use crate::base::{Result, ensure, limits};
use serde::{Deserialize, Serialize};

/// The length of the arrow that draws an axis, and the corner of its head as a share of that length.
const ARROW: f64 = 0.11;
const HEAD: Point2 = Point2::new(0.8, 0.09);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Spline {
    #[default]
    BSpline,
    CatmullRom,
}

/// How the base goes on before its start and after its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Extension {
    /// Along the x axis, at the curve's own speed.
    Clamp,
    Repeat,
    ReflectY,
    ReflectX,
    /// Half a turn is the only extension that is always smooth.
    #[default]
    Rotate,
}

pub struct Base {
    pub(super) chain: Chain,
    extension: Extension,
}

impl Base {
    /// The spline of the control points, moved so that it runs from (0, 0) to (1, 0).
    pub fn new(control: &[Point2], spline: Spline, extension: Extension) -> Result<Self> {
        ensure!(control.len() >= 2, "a base curve needs at least 2 control points, not {}", control.len());
        limits::NET.check(control.len())?;
        let inner = normalised(control)?;
        // A reflected point beyond each end makes either spline pass through that end.
        let last = inner.len() - 1;
        let points = [&[2.0 * inner[0] - inner[1]], &inner[..], &[2.0 * inner[last] - inner[last - 1]]].concat();
        let bezier = |p: &[Point2]| match spline {
            Spline::BSpline => [
                (p[0] + 4.0 * p[1] + p[2]) / 6.0,
                p[1].lerp(&p[2], 1. / 3.),
                p[1].lerp(&p[2], 2. / 3.),
                (p[1] + 4.0 * p[2] + p[3]) / 6.0,
            ],
            Spline::CatmullRom => [p[1], p[1] + (p[2] - p[0]) / 6.0, p[2] - (p[3] - p[1]) / 6.0, p[2]],
        };
        Ok(Self { chain: Chain::new(points.windows(4).map(bezier)), extension })
    }

    pub fn length(&self) -> f64 {
        self.chain.length()
    }

    /// Returns the polylines that draw both axes of `frames` evenly spaced frames.
    pub fn arrows(&self, frames: usize) -> Vec<Vec<Point2>> {
        let arrow = |origin: Point2, axis: Point2| {
            let at = |along: f64, across: f64| origin + onto_chord(&axis, &Point2::new(along, across)) * ARROW;
            vec![origin, at(1.0, 0.0), at(HEAD.x, HEAD.y), at(1.0, 0.0), at(HEAD.x, -HEAD.y)]
        };
        let frames = (0..frames).map(|index| self.frame((index as f64 + 0.5) / frames as f64));
        frames.flat_map(|frame| [frame.tangent, frame.normal()].map(|axis| arrow(frame.origin, axis))).collect()
    }

    /// The frame at a share `t` of the length, for any real `t`.
    pub(super) fn frame(&self, t: f64) -> MovingFrame {
        if (0.0..=1.0).contains(&t) {
            return self.chain.frame(t);
        }
        let copy = t.floor();
        let flip = match self.extension {
            Extension::Clamp => {
                let end = t.clamp(0.0, 1.0);
                return MovingFrame { origin: Point2::x() * (end + self.length() * (t - end)), tangent: Point2::x() };
            }
            _ if copy.rem_euclid(2.0) == 0.0 => Flip::Repeat,
            Extension::Repeat => Flip::Repeat,
            Extension::ReflectY => Flip::ReflectY,
            Extension::ReflectX => Flip::ReflectX,
            Extension::Rotate => Flip::Rotate,
        };
        let inside = self.chain.frame(if flip.reverses() { 1.0 - (t - copy) } else { t - copy });
        let direction = if flip.reverses() { -1.0 } else { 1.0 };
        MovingFrame {
            origin: flip.apply(&inside.origin) + Point2::x() * copy,
            tangent: inside.tangent.component_mul(&flip.signs()) * direction,
        }
    }

    /// Hoists the point (x, y) to H = P(x) + y·N(x).
    pub(super) fn hoist(&self, point: &Point2) -> Point2 {
        let frame = self.frame(point.x);
        frame.origin + frame.normal() * point.y
    }
}

//! The smooth base curve, sampled by arclength, and the hoisting of a path onto it.

use super::flip::{Flip, Point2, normalised};
use crate::error::{Result, ensure};
use crate::limits;
use serde::{Deserialize, Serialize};

/// The most that the tangent turns between two samples, in radians.
const FLATNESS: f64 = 0.004;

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
    /// The only one that is always smooth.
    #[default]
    Rotate,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct MovingFrame {
    pub origin: Point2,
    pub tangent: Point2,
}

pub struct Base {
    frames: Vec<MovingFrame>,
    /// The arclength up to each frame.
    lengths: Vec<f64>,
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
        let mut frames = Vec::new();
        for p in points.windows(4) {
            let bezier = match spline {
                Spline::BSpline => [
                    (p[0] + 4.0 * p[1] + p[2]) / 6.0,
                    p[1].lerp(&p[2], 1. / 3.),
                    p[1].lerp(&p[2], 2. / 3.),
                    (p[1] + 4.0 * p[2] + p[3]) / 6.0,
                ],
                Spline::CatmullRom => [p[1], p[1] + (p[2] - p[0]) / 6.0, p[2] - (p[3] - p[1]) / 6.0, p[2]],
            };
            if frames.is_empty() {
                frames.push(frame_of(&bezier, 0.0));
            }
            sample(&bezier, 0.0, 1.0, &mut frames);
        }
        let steps = frames.windows(2).map(|pair| (pair[1].origin - pair[0].origin).norm());
        let lengths =
            [0.0].into_iter().chain(steps).scan(0.0, |sum, step| Some(*sum + step).inspect(|s| *sum = *s)).collect();
        Ok(Self { frames, lengths, extension })
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    pub fn polyline(&self) -> Vec<Point2> {
        self.frames.iter().map(|frame| frame.origin).collect()
    }

    /// The frame at a share `t` of the length, for any real `t`.
    pub(super) fn frame(&self, t: f64) -> MovingFrame {
        if (0.0..=1.0).contains(&t) {
            let length = t * self.length();
            let after = self.lengths.partition_point(|&reached| reached < length).clamp(1, self.frames.len() - 1);
            let (a, b) = (self.frames[after - 1], self.frames[after]);
            let share =
                (length - self.lengths[after - 1]) / (self.lengths[after] - self.lengths[after - 1]).max(1e-300);
            let tangent = a.tangent.lerp(&b.tangent, share).try_normalize(1e-12).unwrap_or(a.tangent);
            return MovingFrame { origin: a.origin.lerp(&b.origin, share), tangent };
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
        let inside = self.frame(if flip.reverses() { 1.0 - (t - copy) } else { t - copy });
        let direction = if flip.reverses() { -1.0 } else { 1.0 };
        MovingFrame {
            origin: flip.apply(&inside.origin) + Point2::x() * copy,
            tangent: inside.tangent.component_mul(&flip.signs()) * direction,
        }
    }

    /// H = P(x) + y·N(x).
    fn lift(&self, point: &Point2) -> Point2 {
        let MovingFrame { origin, tangent } = self.frame(point.x);
        origin + Point2::new(-tangent.y, tangent.x) * point.y
    }

    /// Redraws a path in the base's frame, splitting its segments where they bend by more than `tolerance`.
    pub fn hoist(&self, path: &[Point2], tolerance: f64) -> Result<Vec<Point2>> {
        ensure!(
            path.iter().all(|p| p.norm() < 1e6),
            "the curve grows without bound: raise the multiplicity or flatten the base"
        );
        let mut out = vec![self.lift(&path[0])];
        for pair in path.windows(2) {
            self.hoist_segment(pair[0], pair[1], tolerance, 0, &mut out);
            limits::HOISTED.check(out.len())?;
        }
        Ok(out)
    }

    fn hoist_segment(&self, from: Point2, to: Point2, tolerance: f64, splits: u32, out: &mut Vec<Point2>) {
        let (middle, end) = ((from + to) / 2.0, self.lift(&to));
        // An S-shaped stretch has its middle on the chord, so long segments are split regardless.
        let bent = || {
            (to.x - from.x).abs() > 0.01 || (self.lift(&middle) - (out[out.len() - 1] + end) / 2.0).norm() > tolerance
        };
        if splits < 14 && bent() {
            self.hoist_segment(from, middle, tolerance, splits + 1, out);
            self.hoist_segment(middle, to, tolerance, splits + 1, out);
        } else {
            out.push(end);
        }
    }
}

fn frame_of([a, b, c, d]: &[Point2; 4], t: f64) -> MovingFrame {
    let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
    let (left, right) = (ab.lerp(&bc, t), bc.lerp(&cd, t));
    let tangent =
        (right - left).try_normalize(1e-14).or_else(|| (d - a).try_normalize(1e-14)).unwrap_or_else(Point2::x);
    MovingFrame { origin: left.lerp(&right, t), tangent }
}

/// Adds frames up to `to`, more of them where the curve turns.
fn sample(bezier: &[Point2; 4], from: f64, to: f64, frames: &mut Vec<MovingFrame>) {
    let end = frame_of(bezier, to);
    let turn = (end.tangent - frames[frames.len() - 1].tangent).norm();
    if to - from > 1.0 / 16.0 || (turn > FLATNESS && to - from > 1e-5) {
        sample(bezier, from, (from + to) / 2.0, frames);
        sample(bezier, (from + to) / 2.0, to, frames);
    } else {
        frames.push(end);
    }
}

//! A plane curve that is split at a complex parameter.

use crate::attractor::schemes::complex::Spans;
use crate::attractor::schemes::takagi;
use crate::base::{Point, Result};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{Editable, ObjectType, Parameter, Slider, Structure, chain, insert_after, listed_points};
use serde::{Deserialize, Serialize};

/// The names of the parameters that make up t.
pub const T_PARTS: [&str; 2] = ["t real", "t imaginary"];
const REAL: Slider = Slider::new(0.02..=0.98, "The real part of the split parameter");
const IMAGINARY: Slider = Slider::new(-0.85..=0.85, "The imaginary part of the split parameter");

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Complex {
    pub t: [f64; 2],
    /// If this is set, the curve is a uniform B-spline of this degree, and not a Bézier curve.
    pub spline_degree: Option<usize>,
    /// Whether its offsets from the real curve are scaled by 1/(2·Im t), and their limit is drawn for comparison.
    #[serde(default, skip_serializing_if = "is_default")]
    pub takagi: bool,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

impl Complex {
    fn spans(&self) -> Result<Spans> {
        Spans::new(self.points.len(), self.spline_degree)
    }
}

impl ObjectType for Complex {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let (spans, t) = (self.spans()?, nalgebra::Complex::new(self.t[0], self.t[1]));
        let rooted = if self.takagi { takagi::magnified(spans, t) } else { spans.curve(t) }?;
        Ok(Structure::of_maps(rooted, chain(0..self.points.len())))
    }

    fn forget_positions(&mut self) {
        self.points.fill(Point::zeros());
    }

    fn net(&self, points: &[Point]) -> Result<Vec<Point>> {
        let spans = self.spans()?;
        Ok(if self.takagi { takagi::net(spans, points, self.t[1]) } else { spans.net(points) })
    }

    fn net_description(&self) -> Option<&'static str> {
        Some(if self.takagi {
            "the points of the magnified curve and of the real one, then all but the first turned by i about it"
        } else {
            "the control points of a span, then all but the first turned by i about it"
        })
    }

    fn is_planar(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        let [real, imaginary] = &mut self.t;
        vec![Parameter::of(T_PARTS[0], real, REAL), Parameter::of(T_PARTS[1], imaginary, IMAGINARY)]
    }

    fn reference_curve(&self, depth: u32) -> Option<Vec<Point>> {
        if !self.takagi {
            return None;
        }
        Some(takagi::limit(self.spans().ok()?, &self.points, self.t[0], depth))
    }
}

impl Editable for Complex {
    fn can_change_point_count(&self) -> bool {
        true
    }

    fn insert_point(&mut self, index: usize) {
        let is_end = index + 1 == self.points.len();
        insert_after(&mut self.points, index, is_end);
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        self.points.remove(index);
        Ok(())
    }
}

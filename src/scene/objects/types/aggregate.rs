//! John's aggregate: the maps of several quadratic curves in one system.

use crate::attractor::schemes::affine::{self, aggregate_maps};
use crate::base::{Point, Result, list};
use crate::scene::objects::values::points;
use crate::scene::objects::{Editable, ObjectType, Parameter, SPLIT, Structure, chain, listed_points};
use serde::{Deserialize, Serialize};

/// This many segments make a parabola across the view look smooth.
const GUIDE_SEGMENTS: u32 = 96;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Aggregate {
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(deserialize_with = "list")]
    pub u: Vec<f64>,
}

impl ObjectType for Aggregate {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let (rooted, _) = affine::attractor(&aggregate_maps(&self.points, &self.u)?)?;
        Ok(Structure::of_maps(rooted, (0..self.points.len()).step_by(3).flat_map(|first| chain(first..first + 3))))
    }

    fn net(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(affine::frame(&aggregate_maps(points, &self.u)?))
    }

    fn net_description(&self) -> Option<&'static str> {
        Some(affine::FRAME_IN_WORDS)
    }

    fn is_planar(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Parameter::each("u", &mut self.u, SPLIT)
    }

    /// Returns the quadratic curves that the aggregate is made of.
    fn guides(&self) -> Vec<Vec<Point>> {
        let at = |net: &[Point], t: f64| net[0].lerp(&net[1], t).lerp(&net[1].lerp(&net[2], t), t);
        let curve =
            |net: &[Point]| (0..=GUIDE_SEGMENTS).map(|i| at(net, f64::from(i) / f64::from(GUIDE_SEGMENTS))).collect();
        self.points.chunks_exact(3).map(curve).collect()
    }
}

impl Editable for Aggregate {}

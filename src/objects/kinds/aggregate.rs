//! John's aggregate: the maps of several quadratic curves in one system.

use crate::error::Result;
use crate::ifs::Point;
use crate::objects::kind::{Body, ObjectKind, Plan, chain};
use crate::objects::parameter::{Parameter, SPLIT};
use crate::objects::values::points;
use crate::schemes::affine::{self, aggregate_maps};
use serde::{Deserialize, Serialize};

/// This many segments make a parabola across the view look smooth.
const GUIDE_SEGMENTS: u32 = 96;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Aggregate {
    #[serde(with = "points")]
    pub points: Vec<Point>,
    pub u: Vec<f64>,
}

impl ObjectKind for Aggregate {
    fn control_points(&self) -> Result<Vec<Point>> {
        Ok(self.points.clone())
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        self.points = points;
        Ok(())
    }

    fn plan(&self) -> Result<Plan> {
        let (layout, _) = affine::attractor(&aggregate_maps(&self.points, &self.u)?)?;
        Ok(Plan::new(Body::Maps(layout), (0..self.points.len()).step_by(3).flat_map(|first| chain(first..first + 3))))
    }

    fn net(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(affine::frame(&aggregate_maps(points, &self.u)?))
    }

    fn own_net(&self) -> Option<&'static str> {
        Some(affine::FRAME_IN_WORDS)
    }

    fn is_plane(&self) -> bool {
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

#[cfg(feature = "viewer")]
impl crate::objects::editable::Editable for Aggregate {}

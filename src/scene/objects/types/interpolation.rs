//! A fractal interpolation function.

use crate::attractor::schemes::affine::{self, interpolation_maps};
use crate::base::{Point, Result, list};
use crate::scene::objects::values::points;
use crate::scene::objects::{Editable, ObjectType, Parameter, Slider, Structure, chain, insert_after, listed_points};
use serde::{Deserialize, Serialize};

const SCALE: Slider = Slider::new(-0.95..=0.95, "The vertical scale of this interval's copy");

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interpolation {
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(deserialize_with = "list")]
    pub scales: Vec<f64>,
}

impl ObjectType for Interpolation {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        let (rooted, _) = affine::interpolation(&self.points, &self.scales)?;
        Ok(Structure::of_maps(rooted, chain(0..self.points.len())))
    }

    fn net(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(affine::frame(&interpolation_maps(points, &self.scales)?))
    }

    fn net_description(&self) -> Option<&'static str> {
        Some(affine::FRAME_IN_WORDS)
    }

    fn is_planar(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Parameter::each("scale", &mut self.scales, SCALE)
    }
}

impl Editable for Interpolation {
    fn can_change_point_count(&self) -> bool {
        true
    }

    fn insert_point(&mut self, index: usize) {
        let interval = index.min(self.scales.len() - 1);
        insert_after(&mut self.points, interval, false);
        self.scales.insert(interval, self.scales[interval]);
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        self.points.remove(index);
        self.scales.remove(index.min(self.scales.len() - 1));
        Ok(())
    }
}

//! A polyline whose segments are replaced by copies of itself, without end.

use crate::attractor::hoist::{Flip, Point2, normalised, onto_chord};
use crate::attractor::schemes::generator::{self, Replica};
use crate::base::{Point, Result, ensure, list};
use crate::scene::objects::values::{is_default, points};
use crate::scene::objects::{Editable, ObjectType, Structure, chain, insert_after, listed_points};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Generator {
    /// The flips that are applied to the copies in turn.
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub segments: Vec<Flip>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

impl Generator {
    /// Returns the flip of each segment.
    pub fn flips(&self) -> Vec<Flip> {
        (0..self.points.len().saturating_sub(1)).map(|segment| Flip::in_turn(&self.segments, segment)).collect()
    }
}

impl ObjectType for Generator {
    listed_points!();

    fn structure(&self) -> Result<Structure> {
        ensure!(self.points.len() >= 3, ["points"], "a generator needs at least 3 points, not {}", self.points.len());
        let path = normalised(&Vec::from_iter(self.points.iter().map(Point::xy)))?;
        let replica = |(ends, flip): (&[Point2], Flip)| {
            let along = ends[1] - ends[0];
            let on_segment = |at: Point2| ends[0] + onto_chord(&along, &at);
            let frame = [Point2::zeros(), Point2::x(), Point2::y()].map(|corner| on_segment(flip.apply(&corner)));
            Replica { frame, is_backwards: flip.reverses() }
        };
        let rooted = generator::curve(&Vec::from_iter(path.windows(2).zip(self.flips()).map(replica)))?;
        Ok(Structure::of_maps(rooted, chain(0..self.points.len())))
    }

    fn net(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(generator::frame(&points[0], &points[points.len() - 1]))
    }

    fn net_description(&self) -> Option<&'static str> {
        Some("the curve's ends, and its end turned by a quarter turn about its start")
    }

    fn is_planar(&self) -> bool {
        true
    }
}

/// When a point is added or removed, the other segments keep their flips.
impl Editable for Generator {
    fn can_change_point_count(&self) -> bool {
        true
    }

    fn insert_point(&mut self, index: usize) {
        let segment = index.min(self.points.len() - 2);
        if !self.segments.is_empty() {
            self.segments = self.flips();
            self.segments.insert(segment, self.segments[segment]);
        }
        insert_after(&mut self.points, segment, false);
    }

    fn remove_point(&mut self, index: usize) -> Result<()> {
        if !self.segments.is_empty() {
            self.segments = self.flips();
            self.segments.remove(index.min(self.segments.len() - 1));
        }
        self.points.remove(index);
        Ok(())
    }
}

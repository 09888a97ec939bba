//! What every object type has to say about itself.

use super::facts::TypeFacts;
use super::parameter::Parameter;
use super::structure::Structure;
use crate::attractor::ifs::Shape;
use crate::base::{Point, ProgressMonitor, Result, Warning};

/// Implements the first two methods of [`ObjectType`] for a type whose control points are its field `points`.
/// A trait's default methods cannot name a field.
macro_rules! listed_points {
    () => {
        fn control_points(&self) -> Result<Vec<Point>> {
            Ok(self.points.clone())
        }

        fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
            self.points = points;
            Ok(())
        }
    };
}

pub(super) use listed_points;

/// An object type must implement only the first three methods.
pub trait ObjectType {
    /// The points that are dragged and animated.
    fn control_points(&self) -> Result<Vec<Point>>;

    /// Moves the control points. There must be as many as [`control_points`](Self::control_points) gave.
    fn place_points(&mut self, points: Vec<Point>) -> Result<()>;

    fn structure(&self) -> Result<Structure>;

    /// Blanks whatever the structure does not depend on. While the rest stays the same, the structure is kept.
    fn forget_positions(&mut self) {}

    /// The points that the roots read.
    fn net(&self, control_points: &[Point]) -> Result<Vec<Point>> {
        Ok(control_points.to_vec())
    }

    /// Describes the points of [`net`](Self::net) in words, unless they are the control points.
    fn net_description(&self) -> Option<&'static str> {
        None
    }

    /// The keys that it has been given, but that do nothing beside its others.
    fn unused_keys(&self) -> Vec<Warning> {
        Vec::new()
    }

    /// The weights of the control points, if the shape can be rational. They are empty while it is not.
    fn point_weights(&self) -> Option<&[f64]> {
        None
    }

    fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        None
    }

    /// How many faces there are for regions to name, if it has any.
    fn face_count(&self) -> Option<usize> {
        None
    }

    /// Whether its points cannot leave the plane z = 0.
    fn is_planar(&self) -> bool {
        false
    }

    /// Whether it is a height field or a machine part, for which z is up.
    fn stands_on_xy_plane(&self) -> bool {
        false
    }

    /// By default, the only parameters are the weights of the control points.
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        self.weights_mut().map(|weights| Parameter::weights(weights)).unwrap_or_default()
    }

    /// Curves that are drawn with the cage.
    fn guides(&self) -> Vec<Vec<Point>> {
        Vec::new()
    }

    /// A curve that the attractor is compared with, at the ends of each root's pieces at some depth.
    fn reference_curve(&self, _depth: u32) -> Option<Vec<Point>> {
        None
    }

    /// For an object type without maps, returns the count that the object's depth stands for.
    fn generations(&mut self) -> Option<&mut u32> {
        None
    }

    /// What `info` says of it beyond its system.
    fn type_facts(&self, _shape: Option<&Shape>) -> TypeFacts {
        TypeFacts::default()
    }

    /// Whether it has slow work to do before its control points are known.
    fn is_unfinished(&self) -> bool {
        false
    }

    /// Does the slow work that [`is_unfinished`](Self::is_unfinished) reports.
    fn finish(&mut self, _progress: ProgressMonitor) -> Result<()> {
        Ok(())
    }
}

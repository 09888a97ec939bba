//! What only the viewer does to an object.

use super::object_type::ObjectType;
use crate::base::{Point, Result};

/// Every method has a default, so an object type that only has points to drag implements none.
pub trait Editable: ObjectType {
    /// The sharpness of an edge of the cage, if its edges can have one.
    fn sharpness(&self, _edge: [u32; 2]) -> Option<f64> {
        None
    }

    fn set_sharpness(&mut self, _edges: &[[u32; 2]], _sharpness: f64) {}

    /// Whether `insert_point` and `remove_point` do anything.
    fn can_change_point_count(&self) -> bool {
        false
    }

    /// Adds a point after `index`, and any others that the object type needs with it.
    fn insert_point(&mut self, _index: usize) {}

    /// Removes a point, and any others that must go with it.
    fn remove_point(&mut self, _index: usize) -> Result<()> {
        Ok(())
    }

    /// Moves the whole object along x, as far as its type allows that.
    fn move_aside(&mut self, by: f64) -> Result<()> {
        self.place_points(self.control_points()?.iter().map(|point| point + Point::x() * by).collect())
    }
}

/// Adds a point after `index`: halfway to the next one, or at the end of a curve beyond it.
pub fn insert_after(points: &mut Vec<Point>, index: usize, is_end: bool) {
    let new = if is_end {
        points[index].lerp(&points[index.max(1) - 1], -0.5)
    } else {
        points[index].lerp(&points[index + 1], 0.5)
    };
    points.insert(index + 1, new);
}

//! How small values are written in scene files, and how large ones are held.

use crate::base::{Point, limits};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::sync::Arc;

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A switch that is on unless a scene says otherwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct OnByDefault(pub bool);

impl Default for OnByDefault {
    fn default() -> Self {
        Self(true)
    }
}

/// A point written `[x, y]` or `[x, y, z]`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "[f64; 3]")]
pub struct Position(pub Point);

impl TryFrom<Vec<f64>> for Position {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        match numbers[..] {
            _ if !numbers.iter().all(|x| x.abs() < limits::COORDINATE) => {
                Err(format!("a coordinate is not a finite number below {:e}", limits::COORDINATE))
            }
            [x, y] => Ok(Self(Point::new(x, y, 0.0))),
            [x, y, z] => Ok(Self(Point::new(x, y, z))),
            [_, _, _, ..] => {
                Err(format!("a point has 2 or 3 numbers, not {}; is there a decimal comma?", numbers.len()))
            }
            _ => Err(format!("a point has 2 or 3 numbers, not {}", numbers.len())),
        }
    }
}

impl From<Position> for [f64; 3] {
    fn from(position: Position) -> Self {
        position.0.into()
    }
}

/// A list of points, written without z if they all lie in the plane.
pub mod points {
    use super::*;

    pub fn serialize<S: Serializer>(points: &[Point], serializer: S) -> Result<S::Ok, S::Error> {
        let axes = if points.iter().all(|point| point.z == 0.0) { 2 } else { 3 };
        serializer.collect_seq(points.iter().map(|point| &point.as_slice()[..axes]))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Point>, D::Error> {
        Ok(Vec::<Position>::deserialize(deserializer)?.into_iter().map(|position| position.0).collect())
    }
}

/// The content of a file that a scene names. Two are equal only if they are the same reading, which
/// makes comparing scenes cheap and makes a reload count as a change.
#[derive(Debug, Clone)]
pub struct Loaded<T>(pub Arc<T>);

impl<T> Loaded<T> {
    pub fn new(content: T) -> Self {
        Self(Arc::new(content))
    }
}

impl<T> PartialEq for Loaded<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Loaded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Divides a mask or a row of a matrix by its divisor.
pub fn divided(values: &[f64], divisor: Option<f64>) -> Vec<f64> {
    values.iter().map(|value| value / divisor.unwrap_or(1.0)).collect()
}

/// A copy-on-write value. Copies of a scene share their geometry until one is changed, so copying and comparing
/// scenes is cheap, and history and background tasks cost little.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Shared<T>(Arc<T>);

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> std::ops::DerefMut for Shared<T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

//! Edits to points that come from a file, kept apart from it.

use super::values::Position;
use crate::base::{Point, Result, bail};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moved {
    pub point: u32,
    pub to: Position,
}

pub fn with_moves(rest: &[Point], moved: &[Moved]) -> Result<Vec<Point>> {
    let mut points = rest.to_vec();
    for Moved { point, to } in moved {
        let Some(slot) = points.get_mut(*point as usize) else {
            bail!(["moved"], "point {point} is moved, but there are {}, counted from 0", rest.len())
        };
        *slot = to.0;
    }
    Ok(points)
}

pub fn moves(rest: &[Point], points: &[Point]) -> Vec<Moved> {
    (0..)
        .zip(rest.iter().zip(points))
        .filter(|(_, (a, b))| a != b)
        .map(|(point, (_, &to))| Moved { point, to: Position(to) })
        .collect()
}

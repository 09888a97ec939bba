//! The vertices of a file. One that is not finite is an error only if a face uses it: scanners mark
//! the samples that they missed in that way.

use crate::attractor::mesh::Polygons;
use crate::base::{Error, Point, Result, ensure, limits};
use rustc_hash::FxHashMap;

/// A point, or why it cannot be used.
pub type FileVertex = Result<Point>;

#[derive(Default)]
pub struct Vertices {
    points: Vec<Point>,
    faults: FxHashMap<u32, Error>,
}

impl Vertices {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn push(&mut self, vertex: FileVertex) {
        let point = vertex.unwrap_or_else(|fault| {
            self.faults.insert(self.points.len() as u32, fault);
            Point::zeros()
        });
        self.points.push(point);
    }

    /// Returns the points. An unusable vertex keeps its number, and is put where it widens no bounds.
    pub fn finish(mut self, faces: &Polygons) -> Result<Vec<Point>> {
        if let Some(fault) = faces.corners().iter().find_map(|corner| self.faults.get(corner)) {
            return Err(fault.clone());
        }
        let harmless = faces.corners().first().and_then(|&corner| self.points.get(corner as usize)).copied();
        for &number in self.faults.keys() {
            self.points[number as usize] = harmless.unwrap_or_default();
        }
        Ok(self.points)
    }
}

/// Refuses a coordinate that is not a usable number.
pub fn finite(value: f64) -> Result<f64> {
    ensure!(
        value.abs() < limits::COORDINATE,
        "a coordinate is {value:e}, not a finite number below {:e}",
        limits::COORDINATE
    );
    Ok(value)
}

pub fn finite_point(point: Point) -> FileVertex {
    point.iter().try_for_each(|&x| finite(x).map(drop)).map(|()| point)
}

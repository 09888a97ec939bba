//! Says whether a print needs supports.

use super::islands::islands;
use crate::attractor::mesh::Triangle;
use crate::base::{Point, counted};
use crate::model::io::write::WholeModel;

/// An island is at least this share of the print's size deep. That is half a layer at the usual size.
const LEAST_ISLAND: f64 = 0.00125;
/// What is less than this many times as far above the bed is held by that.
const ON_THE_BED: f64 = 8.0;
/// A printer cannot build on a slope whose normal points down by more than this. It leans 60° from upright.
const OVERHANG: f64 = 0.866;
/// A printer bridges overhangs that make up less than this share of the surface.
const BRIDGED: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Supports {
    None,
    UnderOverhangs,
    /// So many parts begin in mid-air.
    UnderIslands(usize),
}

/// A solid's surface as a graph.
pub struct Skin<'a> {
    model: &'a WholeModel,
    edges: Vec<[u32; 2]>,
    normals: Vec<Point>,
    /// The least depth of an island.
    least: f64,
}

impl<'a> Skin<'a> {
    pub fn of(model: &'a WholeModel) -> Self {
        let mut normals = vec![Point::zeros(); model.vertices.len()];
        for corners in model.elements.fans() {
            corners.iter().for_each(|&own| normals[own as usize] += model.triangle(corners).cross());
        }
        let edges = model.elements.sides().filter(|[from, to]| from < to).collect();
        Self { model, edges, normals, least: LEAST_ISLAND * model.bounds().size().max() }
    }

    /// Counts the islands if a direction points down.
    pub fn islands(&self, down: &Point) -> usize {
        let heights = Vec::from_iter(self.model.vertices.iter().map(|vertex| -vertex.position.dot(down)));
        // The bottom of a pit is a lowest point too, but faces up.
        islands(&heights, &self.edges, self.least, |vertex| self.normals[vertex].dot(down) > 0.0)
    }

    /// What it needs if z is up.
    pub fn supports(&self) -> Supports {
        let (triangles, bed) =
            (|| self.model.elements.fans().map(|own| self.model.triangle(own)), self.model.bounds().min.z);
        let hangs_over = |own: &Triangle| own.normal().z < -OVERHANG && own.0[0].z > bed + ON_THE_BED * self.least;
        let overhanging: f64 = triangles().filter(hangs_over).map(|own| own.area()).sum();
        match self.islands(&-Point::z()) {
            0 if overhanging < BRIDGED * triangles().map(|own| own.area()).sum::<f64>() => Supports::None,
            0 => Supports::UnderOverhangs,
            count => Supports::UnderIslands(count),
        }
    }
}

impl std::fmt::Display for Supports {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::None => f.write_str("needs no supports"),
            Self::UnderOverhangs => f.write_str("needs supports under its overhangs"),
            Self::UnderIslands(count) => write!(f, "needs supports under {}", counted(*count, "island", "islands")),
        }
    }
}

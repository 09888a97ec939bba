//! What the readers give, and the steps that they share in making it.

use crate::attractor::mesh::{Polygons, Tags};
use crate::attractor::schemes::tensor::BezierPatch;
use crate::base::{Point, Result, Warnings, ensure};
use crate::model::texturing::ModelColours;
use rustc_hash::FxHashMap;
use std::path::PathBuf;

/// How an OBJ, glTF or 3MF file is interpreted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interpretation {
    /// The model is as its own programs show it: posed, instanced, in millimetres, and without hidden, clear or helper
    /// parts.
    AsShown,
    /// The same, but its materials cut nothing out.
    Opaque,
    /// Only the transforms count. A scene that has named its points, faces and places this way must go on doing so.
    AsStored,
}

impl Interpretation {
    pub fn of(is_as_shown: bool) -> Self {
        if is_as_shown { Self::AsShown } else { Self::AsStored }
    }
}

#[derive(Debug, Default, Clone, PartialEq)]
pub struct MeshFile {
    pub points: Vec<Point>,
    pub faces: Polygons,
    pub tags: Tags,
    pub colours: Option<ModelColours>,
    /// The files that it names: its materials, its textures and other maps, and its buffers.
    pub companions: Vec<PathBuf>,
    pub warnings: Warnings,
}

#[derive(Debug, Default, Clone, PartialEq)]
pub struct PatchFile {
    pub points: Vec<Point>,
    pub patches: Vec<BezierPatch>,
}

/// Merges points with the same coordinates, for formats that repeat them.
#[derive(Default)]
pub(super) struct PointSet {
    pub(super) points: Vec<Point>,
    numbers: FxHashMap<[u64; 3], u32>,
}

impl PointSet {
    pub(super) fn number(&mut self, point: Point) -> u32 {
        // Adding zero turns −0 into 0.
        *self.numbers.entry(point.map(|x| (x + 0.0).to_bits()).into()).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }
}

/// Returns the triangles of a strip, all wound like the first. Degenerate ones only join two strips, and are dropped.
pub(super) fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> + '_ {
    let triangle = |(i, c): (usize, &[u32])| if i % 2 == 0 { [c[0], c[1], c[2]] } else { [c[1], c[0], c[2]] };
    strip.windows(3).enumerate().map(triangle).filter(|[a, b, c]| a != b && b != c && c != a)
}

/// Checks a vertex index that counts from `first`, and returns it counted from 0.
pub(super) fn index(value: i64, first: i64, count: usize) -> Result<u32> {
    ensure!(
        value >= first && value - first < count as i64,
        "there is no vertex {value}: there are {count}, counted from {first}"
    );
    Ok((value - first) as u32)
}

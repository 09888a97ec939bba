//! Offsets that are added to a cage's points after each of its first steps.
//! Zorin, Schröder and Sweldens, "Interactive Multiresolution Mesh Editing".
//!
//! Each is held in a frame that follows the refined mesh, so the detail goes along when the cage is edited.

use super::Scheme;
use crate::error::{Result, ensure};
use crate::ifs::{Point, Weights};
use crate::limits;
use crate::mesh::{Mesh, Splitter};
use nalgebra::Matrix3;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Saved scenes depend on the order of the vertices in [`Splitter::split`], and on [`Refinement::frames`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Offsets {
    /// The one that they were fitted under.
    pub scheme: Scheme,
    /// The length that they count in.
    pub unit: f64,
    pub levels: Vec<LevelOffsets>,
}

/// By vertex, along the axes of its frame.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LevelOffsets(#[serde(with = "crate::packed::numbers")] pub Vec<[i16; 3]>);

/// One step from a coarser mesh.
#[derive(Debug)]
pub struct Refinement {
    pub mesh: Mesh,
    weights: Weights,
}

/// Refuses more levels than may be had on so many faces.
pub fn check_levels(faces: usize, levels: usize, scheme: Scheme) -> Result<()> {
    limits::DETAIL.check(levels)?;
    limits::DETAILED.check_estimate(if levels == 0 { 0.0 } else { finest_faces(faces, levels, scheme) })
}

/// About how many there are at the last level.
pub fn finest_faces(faces: usize, levels: usize, scheme: Scheme) -> f64 {
    faces as f64 * (scheme.parts() as f64).powi(2 * levels as i32)
}

impl Refinement {
    pub fn new(coarse: &Mesh, scheme: Scheme, splitter: &mut Splitter) -> Self {
        let (mesh, sources) = splitter.split(coarse);
        Self { weights: scheme.weights(coarse, &sources), mesh }
    }

    /// Its points before any offset.
    pub fn smooth(&self, coarse: &[Point]) -> Vec<Point> {
        self.weights.apply_to_points(coarse)
    }

    /// The columns of each are a tangent towards the first neighbour, another, and the normal.
    pub fn frames(&self, smooth: &[Point]) -> Vec<Matrix3<f64>> {
        let frame = |vertex: u32| {
            let to = |other: u32| smooth[other as usize] - smooth[vertex as usize];
            let area = |half: usize| to(self.mesh.target(half)).cross(&to(self.mesh.origin(self.mesh.previous(half))));
            let normal = self.mesh.fan(vertex).map(area).sum::<Point>().try_normalize(0.0)?;
            let across = normal.cross(&to(self.mesh.target(self.mesh.fan(vertex).next()?))).try_normalize(0.0)?;
            Some(Matrix3::from_columns(&[across.cross(&normal), across, normal]))
        };
        let vertices = (0..smooth.len() as u32).into_par_iter().with_min_len(1024);
        vertices.map(|vertex| frame(vertex).unwrap_or_else(Matrix3::identity)).collect()
    }

    pub fn check(&self, LevelOffsets(offsets): &LevelOffsets) -> Result<()> {
        ensure!(offsets.len() == self.mesh.vertex_count(), ["offsets"], "the offsets are those of another cage");
        Ok(())
    }

    /// Its points, from those of the coarser mesh.
    pub fn displaced(&self, coarse: &[Point], LevelOffsets(offsets): &LevelOffsets, unit: f64) -> Vec<Point> {
        let mut points = self.smooth(coarse);
        let frames = self.frames(&points);
        for ((point, frame), offset) in points.iter_mut().zip(frames).zip(offsets) {
            *point += frame * Point::from(offset.map(f64::from)) * unit;
        }
        points
    }
}

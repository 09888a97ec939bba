//! Offsets that are added to a cage's points after each of its first steps.
//! Zorin, Schröder and Sweldens, "Interactive Multiresolution Mesh Editing".
//!
//! Each is held in a frame that follows the refined mesh, so the detail goes along when the cage is edited.

use super::{Rules, Scheme};
use crate::attractor::ifs::Weights;
use crate::attractor::mesh::{Mesh, Splitter};
use crate::base::{Point, Result, limits, list};
use nalgebra::Matrix3;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// The offsets of every level. Saved scenes depend on the order of the points in [`Splitter::split`], and on
/// [`Refinement::frames`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Offsets {
    /// The scheme that the offsets were fitted under.
    pub scheme: Scheme,
    /// The length that an offset of 1 stands for.
    pub unit: f64,
    #[serde(deserialize_with = "list")]
    pub levels: Vec<LevelOffsets>,
}

/// The offset of each control point of one level, along the axes of its local frame.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LevelOffsets(#[serde(with = "crate::base::packed::numbers")] pub Vec<[i16; 3]>);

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

/// Estimates the number of faces at the finest level.
pub fn finest_faces(faces: usize, levels: usize, scheme: Scheme) -> f64 {
    faces as f64 * (scheme.parts() as f64).powi(2 * levels as i32)
}

impl Refinement {
    pub fn new(coarse: &Mesh, rules: &Rules, splitter: &mut Splitter) -> Self {
        let (mesh, sources) = splitter.split(coarse);
        Self { weights: rules.weights(coarse, &sources), mesh }
    }

    /// Returns the fine points before any offset.
    pub fn smooth(&self, coarse: &[Point]) -> Vec<Point> {
        self.weights.apply_to_points(coarse)
    }

    /// Returns each point's frame. Its columns are a tangent towards the first neighbour, another, and the normal.
    pub fn frames(&self, smooth: &[Point]) -> Vec<Matrix3<f64>> {
        let frame = |point: u32| {
            // A dual point on the boundary has the frame of its face.
            let point = self.mesh.dual.as_ref().map_or(point, |dual| self.mesh.face_at(dual, point) as u32);
            let to = |other: u32| smooth[other as usize] - smooth[point as usize];
            let corners = self.corners_at(point);
            let area: Point = corners.iter().map(|&[first, second]| to(first).cross(&to(second))).sum();
            let normal = area.try_normalize(0.0)?;
            let across = normal.cross(&to(corners[0][0])).try_normalize(0.0)?;
            Some(Matrix3::from_columns(&[across.cross(&normal), across, normal]))
        };
        let points = (0..smooth.len() as u32).into_par_iter().with_min_len(1024);
        points.map(|point| frame(point).unwrap_or_else(Matrix3::identity)).collect()
    }

    /// Each pair of neighbours that span a corner at a point, counter-clockwise.
    fn corners_at(&self, point: u32) -> SmallVec<[[u32; 2]; 8]> {
        let mesh = &self.mesh;
        if mesh.dual.is_none() {
            return mesh.fan(point).map(|half| [mesh.target(half), mesh.origin(mesh.previous(half))]).collect();
        }
        let corner = |half: usize| [half, mesh.next(half)].map(|side| mesh.control_edge(side)[1]);
        mesh.faces.range(point as usize).map(corner).collect()
    }

    /// Returns the fine points with their offsets, from the points of the coarser mesh.
    pub fn displaced(&self, coarse: &[Point], LevelOffsets(offsets): &LevelOffsets, unit: f64) -> Vec<Point> {
        let mut points = self.smooth(coarse);
        let frames = self.frames(&points);
        for ((point, frame), offset) in points.iter_mut().zip(frames).zip(offsets) {
            *point += frame * Point::from(offset.map(f64::from)) * unit;
        }
        points
    }
}

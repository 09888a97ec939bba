//! How affine maps are written in scene files.

use super::values::Position;
use crate::attractor::schemes::affine::{AffineMap, axis_count};
use crate::base::list;
use nalgebra::{Matrix3, Vector3};
use serde::de::Error;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a scale is a number, or a list of one for each axis")]
enum Scale {
    Even(f64),
    ByAxis(Vec<f64>),
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenMap {
    matrix: Option<Vec<Vec<f64>>>,
    /// A scale, and then a rotation about z in degrees, may stand in place of a matrix.
    scale: Option<Scale>,
    rotation: Option<f64>,
    shift: Option<Vec<f64>>,
    probability: Option<f64>,
}

/// The matrix is exact for quarter turns, so that such maps stay axis-aligned.
fn rotation_about_z(degrees: f64) -> Matrix3<f64> {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let [sine, cosine] = [sine, cosine].map(|value| if degrees % 90.0 == 0.0 { value.round() + 0.0 } else { value });
    Matrix3::new(cosine, 0.0 - sine, 0.0, sine, cosine, 0.0, 0.0, 0.0, 1.0)
}

impl WrittenMap {
    /// Returns the number of axes, if any of its keys implies one.
    fn axes(&self) -> Option<usize> {
        let scales = if let Some(Scale::ByAxis(scales)) = &self.scale { Some(scales.len()) } else { None };
        self.matrix.as_ref().map(Vec::len).or(scales).or(self.shift.as_ref().map(Vec::len))
    }

    fn read(self, default_axes: usize) -> Result<AffineMap, String> {
        let axes = self.axes().unwrap_or(default_axes);
        let shift = self.shift.unwrap_or(vec![0.0; axes]);
        if !(2..=3).contains(&axes) || self.matrix.iter().flatten().chain([&shift]).any(|row| row.len() != axes) {
            return Err("needs a 2×2 or 3×3 matrix, or a scale, and a shift to match".into());
        }
        let scaled = |scale: &dyn Fn(usize) -> f64| {
            let scales = Vector3::from_fn(|axis, _| if axis < axes { scale(axis) } else { 0.0 });
            rotation_about_z(self.rotation.unwrap_or(0.0)) * Matrix3::from_diagonal(&scales)
        };
        let linear = match (self.matrix, self.scale) {
            (Some(rows), None) if self.rotation.is_none() => {
                Matrix3::from_fn(|i, j| if i.max(j) < axes { rows[i][j] } else { 0.0 })
            }
            (Some(_), _) => return Err("has either a matrix, or a scale and a rotation".into()),
            (None, Some(Scale::Even(scale))) => scaled(&|_| scale),
            (None, Some(Scale::ByAxis(scales))) => scaled(&|axis| scales[axis]),
            (None, None) => return Err("needs a matrix or a scale".into()),
        };
        Ok(AffineMap { linear, shift: Position::try_from(shift)?.0, probability: self.probability })
    }
}

pub fn serialize<S: serde::Serializer>(maps: &[AffineMap], serializer: S) -> Result<S::Ok, S::Error> {
    let axes = axis_count(maps);
    serializer.collect_seq(maps.iter().map(|map| WrittenMap {
        matrix: Some((0..axes).map(|i| (0..axes).map(|j| map.linear[(i, j)]).collect()).collect()),
        shift: Some(map.shift.as_slice()[..axes].to_vec()),
        probability: map.probability,
        ..WrittenMap::default()
    }))
}

pub fn deserialize<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<AffineMap>, D::Error> {
    let maps: Vec<WrittenMap> = list(deserializer)?;
    let default_axes = if maps.iter().any(|map| map.axes() == Some(3)) { 3 } else { 2 };
    let read = |(number, map): (usize, WrittenMap)| {
        map.read(default_axes).map_err(|cause| D::Error::custom(format_args!("map {number} {cause}")))
    };
    (1..).zip(maps).map(read).collect()
}

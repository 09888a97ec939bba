//! How affine maps are written in scene files.

use super::values::Position;
use crate::schemes::affine::AffineMap;
use nalgebra::Matrix3;
use serde::de::Error;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenMap {
    matrix: Vec<Vec<f64>>,
    shift: Vec<f64>,
    probability: Option<f64>,
}

pub fn serialize<S: serde::Serializer>(maps: &[AffineMap], serializer: S) -> Result<S::Ok, S::Error> {
    let axes = if maps.iter().all(AffineMap::is_plane) { 2 } else { 3 };
    serializer.collect_seq(maps.iter().map(|map| WrittenMap {
        matrix: (0..axes).map(|i| (0..axes).map(|j| map.linear[(i, j)]).collect()).collect(),
        shift: map.shift.as_slice()[..axes].to_vec(),
        probability: map.probability,
    }))
}

pub fn deserialize<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<AffineMap>, D::Error> {
    let read = |(number, WrittenMap { matrix, shift, probability })| {
        let axes = matrix.len();
        if !(2..=3).contains(&axes) || matrix.iter().chain([&shift]).any(|row| row.len() != axes) {
            return Err(D::Error::custom(format_args!("map {number} needs a 2×2 or 3×3 matrix and a shift to match")));
        }
        let linear = Matrix3::from_fn(|i, j| if i.max(j) < axes { matrix[i][j] } else { 0.0 });
        Ok(AffineMap { linear, shift: Position::try_from(shift).map_err(D::Error::custom)?.0, probability })
    };
    (1..).zip(Vec::deserialize(deserializer)?).map(read).collect()
}

//! The kinds of object, as scene files describe them. `docs/scenes.md` explains every key.

pub use super::mesh::Mesh;
use super::values::{Loaded, Position, is_default, points};
use crate::error::{Result, bail};
use crate::hoist::{Extension, Flip, Spline};
use crate::ifs::{Point, Row};
use crate::io::read::PatchFile;
use crate::io::read::fractint::{self, Entry};
use crate::schemes::affine::AffineMap;
use crate::schemes::lattice::Outline;
use crate::schemes::tensor::BezierPatch;
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    Curve(Curve),
    Patch(Patch),
    Patches(Patches),
    Lattice(Lattice),
    Mesh(Mesh),
    Affine(Affine),
    Controlled(Controlled),
    Matrices(Matrices),
    Interpolation(Interpolation),
    Aggregate(Aggregate),
    Complex(Complex),
    Hoist(Hoist),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    #[default]
    BSpline,
    Clamped,
    Bezier,
    FourPoint,
    Chaikin,
    Mask,
}

pub const USUAL_DEGREE: usize = 3;
pub const USUAL_TENSION: f64 = 1.0 / 16.0;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curve {
    pub basis: Basis,
    pub degree: Option<usize>,
    pub arity: Option<usize>,
    /// Where a Bézier curve is split, in place of an even split.
    #[serde(skip_serializing_if = "is_default")]
    pub u: Vec<f64>,
    pub tension: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub mask: Vec<f64>,
    pub divisor: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub closed: bool,
    /// How many of the points each curve of a union takes.
    #[serde(skip_serializing_if = "is_default")]
    pub pieces: Vec<usize>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub weights: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Patch {
    pub basis: Basis,
    pub degree: Option<[usize; 2]>,
    pub split: Option<[usize; 2]>,
    pub tension: Option<f64>,
    /// Columns and rows of control points.
    pub size: [usize; 2],
    #[serde(with = "points")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub weights: Vec<f64>,
}

/// A control point of a file that the scene has moved.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moved {
    pub point: u32,
    pub to: Position,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Patches {
    pub file: Option<PathBuf>,
    pub split: Option<[usize; 2]>,
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub weights: Vec<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub nets: Vec<BezierPatch>,
    #[serde(skip_serializing_if = "is_default")]
    pub moved: Vec<Moved>,
    #[serde(skip)]
    pub loaded: Option<Loaded<PatchFile>>,
}

impl Patches {
    pub fn patches(&self) -> &[BezierPatch] {
        self.loaded.as_ref().map_or(&self.nets, |file| &file.patches)
    }

    /// The points before any is moved.
    pub fn rest(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LatticeRule {
    Loop,
    Sqrt3,
    Mask,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lattice {
    pub rule: LatticeRule,
    pub outline: Outline,
    pub arity: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mask: Vec<Vec<f64>>,
    pub divisor: Option<f64>,
    /// Without points the net is a gentle landscape.
    #[serde(default, with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenMap {
    matrix: Vec<Vec<f64>>,
    shift: Vec<f64>,
    probability: Option<f64>,
}

mod maps {
    use super::*;
    use serde::de::Error;

    pub fn serialize<S: serde::Serializer>(maps: &[AffineMap], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let axes = if maps.iter().all(AffineMap::is_plane) { 2 } else { 3 };
        serializer.collect_seq(maps.iter().map(|map| WrittenMap {
            matrix: (0..axes).map(|i| (0..axes).map(|j| map.linear[(i, j)]).collect()).collect(),
            shift: map.shift.as_slice()[..axes].to_vec(),
            probability: map.probability,
        }))
    }

    pub fn deserialize<'de, D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Vec<AffineMap>, D::Error> {
        let read = |(number, WrittenMap { matrix, shift, probability })| {
            let axes = matrix.len();
            if !(2..=3).contains(&axes) || matrix.iter().chain([&shift]).any(|row| row.len() != axes) {
                return Err(D::Error::custom(format_args!(
                    "map {number} needs a 2×2 or 3×3 matrix and a shift to match"
                )));
            }
            let linear = Matrix3::from_fn(|i, j| if i.max(j) < axes { matrix[i][j] } else { 0.0 });
            Ok(AffineMap { linear, shift: Position::try_from(shift).map_err(D::Error::custom)?.0, probability })
        };
        (1..).zip(Vec::deserialize(deserializer)?).map(read).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Affine {
    pub file: Option<PathBuf>,
    pub entry: Option<String>,
    #[serde(with = "maps", skip_serializing_if = "is_default")]
    pub maps: Vec<AffineMap>,
    /// The triangle or tetrahedron whose images are dragged to edit the maps.
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub frame: Vec<Point>,
    #[serde(skip)]
    pub loaded: Option<Loaded<Vec<Entry>>>,
}

impl Affine {
    pub fn maps(&self) -> Result<&[AffineMap]> {
        let (Some(entries), Some(file)) = (&self.loaded, &self.file) else {
            if self.maps.is_empty() {
                bail!("it needs maps, or a file");
            }
            return Ok(&self.maps);
        };
        let chosen = fractint::choose(entries, self.entry.as_deref())
            .and_then(|entry| entry.maps.as_deref().map_err(Clone::clone));
        chosen.map_err(|error| error.in_file(file))
    }
}

/// An affine system with control points.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controlled {
    #[serde(with = "maps")]
    pub maps: Vec<AffineMap>,
    #[serde(with = "points")]
    pub rest: Vec<Point>,
    /// Without points it is at rest.
    #[serde(default, with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Matrices {
    pub divisor: Option<f64>,
    pub maps: Vec<Vec<Row>>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interpolation {
    #[serde(with = "points")]
    pub points: Vec<Point>,
    pub scales: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Aggregate {
    #[serde(with = "points")]
    pub points: Vec<Point>,
    pub u: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Complex {
    pub t: [f64; 2],
    /// Makes it a uniform B-spline of this degree, not a Bézier curve.
    pub spline_degree: Option<usize>,
    /// Scales heights by 1/(2·Im t), and draws Takagi's curve for comparison.
    #[serde(default, skip_serializing_if = "is_default")]
    pub takagi: bool,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symmetry {
    #[default]
    Free,
    Mirror,
    Rotate,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hoist {
    #[serde(default)]
    pub spline: Spline,
    pub multiplicity: f64,
    pub generations: u32,
    #[serde(default)]
    pub boundary: Extension,
    /// Applied to the copies in turn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub segments: Vec<Flip>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub symmetry: Symmetry,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fill: bool,
    /// How far an export may stray from the curve.
    pub tolerance: Option<f64>,
    /// Where the curve begins. It ends one unit to the right.
    pub origin: Option<[f64; 2]>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
}

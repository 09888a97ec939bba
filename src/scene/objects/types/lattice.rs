//! A regular patch from a mask.

use crate::attractor::ifs::Uv;
use crate::attractor::schemes::RootedSystem;
use crate::attractor::schemes::lattice::{self, Mask, Outline};
use crate::base::{Point, Result, Warning, bail, ensure};
use crate::scene::objects::values::{divided, is_default, points};
use crate::scene::objects::{Editable, ObjectType, Structure};
use serde::{Deserialize, Serialize};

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

impl Lattice {
    /// Returns the patch, and the position of each control point in the plane.
    fn patch(&self) -> Result<(RootedSystem, Vec<Uv>)> {
        ensure!(
            self.mask.is_empty() != (self.rule == LatticeRule::Mask),
            ["mask", "rule"],
            "a mask and rule = \"mask\" go together"
        );
        let mask = match (self.rule, self.outline) {
            (LatticeRule::Mask, _) => {
                let rows: Vec<_> = self.mask.iter().map(|row| divided(row, self.divisor)).collect();
                Mask::from_rows(&rows, self.arity.unwrap_or(2))?
            }
            (_, Outline::Square) => bail!(["outline"], "Loop and √3 live on triangles: choose a rhombus, not a square"),
            (LatticeRule::Loop, _) => Mask::box_spline(),
            (LatticeRule::Sqrt3, Outline::Fudgeflake) => Mask::sqrt3(),
            (LatticeRule::Sqrt3, _) => Mask::sqrt3_twice(),
        };
        lattice::patch(&mask, self.outline)
    }
}

/// Raises a point onto a bell with a wavy edge, or a dome for a smaller patch. Heights are rounded, as if typed.
fn landscape(uv: &Uv, outline: Outline) -> Point {
    let (distance, angle) = (uv.norm(), uv.y.atan2(uv.x));
    let height = match outline {
        Outline::Hexagon => 1.1 * (-3.0 * distance * distance).exp() + 0.13 * distance.min(2.0) * (3.0 * angle).cos(),
        _ => -0.5 * distance.min(1.8).powi(2) + 0.22 * distance.min(1.8).powi(2) * (2.0 * angle + 0.6).cos(),
    };
    uv.push((height * 1000.0).round() / 1000.0)
}

impl ObjectType for Lattice {
    fn control_points(&self) -> Result<Vec<Point>> {
        if self.points.is_empty() {
            return Ok(self.patch()?.1.iter().map(|uv| landscape(uv, self.outline)).collect());
        }
        Ok(self.points.clone())
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        self.points = points;
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        let (rooted, uvs) = self.patch()?;
        let count = self.points.len();
        ensure!(count == 0 || count == uvs.len(), "this patch needs {} control points, not {count}", uvs.len());
        Ok(Structure::of_net(rooted))
    }

    fn forget_positions(&mut self) {
        self.points = vec![Point::zeros(); self.control_points().map_or(0, |points| points.len())];
    }

    fn unused_keys(&self) -> Vec<Warning> {
        let (is_named, reason) = (self.rule != LatticeRule::Mask, "it goes with rule = \"mask\"");
        Warning::of_ignored([
            (is_named && self.arity.is_some(), "arity", reason),
            (is_named && self.divisor.is_some(), "divisor", reason),
        ])
    }

    fn stands_on_xy_plane(&self) -> bool {
        true
    }
}

impl Editable for Lattice {}

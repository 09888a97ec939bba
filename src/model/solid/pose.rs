//! Finds the ways in which a print can lie on the bed.

use super::pieces::{PieceForm, Pieces};
use crate::base::{Bounds, Point, perpendicular};
use nalgebra::Rotation3;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

/// The normals of an open sheet have a mean of at least this length. Those of half a sphere have 0.5.
const SHEET: f64 = 0.4;
/// Stable poses are looked for from this many directions, and the steadiest so many are tried.
const DIRECTIONS: usize = 64;
const MOST_POSES: usize = 10;
/// The outermost points along this many directions stand for the hull.
const HULL_DIRECTIONS: usize = 1000;
/// Poses are equally stable if the centre is less than this many times as high.
const AS_STABLE: f64 = 1.05;
/// A pose whose box is more than this many times as long would make the print smaller, and fill its holes.
const AS_LARGE: f64 = 1.02;

/// Directions that are spread evenly, on a spiral.
fn directions(count: usize) -> impl IndexedParallelIterator<Item = Point> {
    (0..count).into_par_iter().map(move |number| {
        let (z, angle) = (1.0 - (2 * number + 1) as f64 / count as f64, PI * (3.0 - 5f64.sqrt()) * number as f64);
        Point::new(angle.cos(), angle.sin(), 0.0) * (1.0 - z * z).sqrt() + Point::z() * z
    })
}

/// Some points of a convex hull, from the centre of mass.
struct Hull(Vec<Point>);

impl Hull {
    fn of(pieces: &Pieces) -> Self {
        let faces =
            (0..pieces.faces.len()).map(|face| pieces.triangle(face)).map(|own| (own.at([1.0 / 3.0; 3]), own.area()));
        let marks = pieces
            .list
            .iter()
            .filter(|piece| piece.faces.is_empty())
            .map(|piece| (pieces.centre(piece), piece.width.powi(2)));
        let (sum, mass) =
            faces.chain(marks).fold((Point::zeros(), 0.0), |(sum, mass), (at, own)| (sum + at * own, mass + own));
        let centre = if mass > 0.0 { sum / mass } else { pieces.bounds().centre() };
        let outermost = |towards: Point| {
            pieces
                .points
                .iter()
                .map(|point| (point.dot(&towards), point))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, point)| point - centre)
        };
        Self(directions(HULL_DIRECTIONS).filter_map(outermost).collect())
    }

    /// The height of the centre over the bed, if a direction points down.
    fn height(&self, down: &Point) -> f64 {
        self.0.iter().map(|point| point.dot(down)).fold(f64::MIN, f64::max)
    }

    /// The longest side of its box, if a direction points down.
    fn longest_side(&self, down: &Point) -> f64 {
        let rotation = turning_down(down);
        Bounds::of(&Vec::from_iter(self.0.iter().map(|point| rotation * point))).size().max()
    }

    /// Lets it roll from a pose until its centre can get no lower.
    fn settled(&self, mut down: Point) -> Point {
        const WAYS: usize = 24;
        let mut step = 0.2;
        for round in 0..200 {
            let (across, turn) =
                (perpendicular(&down), |way: usize| TAU * (way as f64 + 0.37 * f64::from(round)) / WAYS as f64);
            let tilted =
                |way| (down + (across * turn(way).cos() + down.cross(&across) * turn(way).sin()) * step).normalize();
            let lowest = (0..WAYS).map(tilted).map(|own| (self.height(&own), own)).min_by(|a, b| a.0.total_cmp(&b.0));
            match lowest.filter(|(height, _)| *height < self.height(&down)) {
                Some((_, lower)) => down = lower,
                None if step < 1e-5 => break,
                None => step /= 2.0,
            }
        }
        down
    }

    /// Returns the directions that point down in its stable poses, the steadiest first.
    fn stable_poses(&self) -> Vec<Point> {
        let (mut all, mut poses): (Vec<Point>, Vec<Point>) =
            (directions(DIRECTIONS).map(|own| self.settled(own)).collect(), Vec::new());
        all.sort_by(|a, b| self.height(a).total_cmp(&self.height(b)));
        for down in all {
            if poses.len() < MOST_POSES && poses.iter().all(|other| other.dot(&down) < 0.99) {
                poses.push(down);
            }
        }
        poses
    }
}

fn is_open_sheet(pieces: &Pieces) -> bool {
    let sheets =
        pieces.list.iter().filter(|piece| piece.form == PieceForm::Sheet).flat_map(|piece| piece.faces.clone());
    let whole: f64 = (0..pieces.faces.len()).map(|face| pieces.triangle(face).cross().norm()).sum();
    sheets.map(|face| pieces.triangle(face).cross()).sum::<Point>().norm() > SHEET * whole
}

/// Returns the directions that may point down in a print whose pieces are upright. The first is that of the usual pose:
/// the most stable of an open sheet, and else the upright one. The others are stable, or nearly so.
pub fn poses(pieces: &Pieces) -> Vec<Point> {
    let hull = Hull::of(pieces);
    let mut poses = hull.stable_poses();
    let as_stable = poses.first().map_or(0.0, |steadiest| AS_STABLE * hull.height(steadiest));
    let is_as_stable = |down: &Point| hull.height(down) <= as_stable;
    let usual = match poses.first() {
        Some(&steadiest) if is_open_sheet(pieces) => {
            poses.retain(|down| *down != steadiest && is_as_stable(down));
            steadiest
        }
        _ => {
            // A round shape has hardly any stable poses, and stands as well in any other.
            poses.par_extend(directions(MOST_POSES).filter(is_as_stable));
            -Point::z()
        }
    };
    let longest = AS_LARGE * hull.longest_side(&usual);
    [usual].into_iter().chain(poses.into_iter().filter(|down| hull.longest_side(down) <= longest)).collect()
}

/// Returns a rotation after which a direction points down.
pub fn turning_down(down: &Point) -> Rotation3<f64> {
    // The axis of a turn by nearly half a circle would be lost in rounding.
    let over = Rotation3::from_axis_angle(&Point::x_axis(), if down.z > 0.0 { PI } else { 0.0 });
    Rotation3::rotation_between(&(over * down), &-Point::z()).unwrap_or_default() * over
}

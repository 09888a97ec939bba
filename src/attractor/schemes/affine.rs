//! Classic affine systems, and the constructions that yield one.
//!
//! The net is an affine frame. Row `j` of a map's matrix holds the barycentric coordinates of the
//! image of frame point `j`.

use super::RootedSystem;
use super::stripes::{LineMap, cells};
use crate::attractor::ifs::{Domain, Kind, Scaling, System, Weights};
use crate::base::{Bounds, Error, Point, Result, ensure, limits};
use nalgebra::Matrix3;

/// The map x ↦ linear·x + shift. A map of the plane has zeros in its third row and column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AffineMap {
    pub linear: Matrix3<f64>,
    pub shift: Point,
    pub probability: Option<f64>,
}

impl AffineMap {
    /// Makes the map x' = ax + by + e, y' = cx + dy + f.
    pub fn plane([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self { linear: Matrix3::new(a, b, 0., c, d, 0., 0., 0., 0.), shift: Point::new(e, f, 0.0), probability: None }
    }

    pub fn at(&self, point: &Point) -> Point {
        self.linear * point + self.shift
    }

    pub fn is_plane(&self) -> bool {
        self.shift.z == 0.0 && self.linear.row(2).amax() == 0.0 && self.linear.column(2).amax() == 0.0
    }

    /// The greatest factor by which the map stretches a distance.
    pub fn stretch(&self) -> f64 {
        self.linear.singular_values().max()
    }

    /// Splits a map of the plane into one of x and one of y, if it keeps the two apart.
    fn along_axes(&self) -> Option<[LineMap; 2]> {
        let is_upright = self.is_plane() && self.linear.m12 == 0.0 && self.linear.m21 == 0.0;
        is_upright.then(|| [0, 1].map(|axis| LineMap { ratio: self.linear[(axis, axis)], shift: self.shift[axis] }))
    }

    /// The map of the plane that takes one triangle to another, unless the first is flat.
    pub fn between(from: [Point; 3], to: [Point; 3]) -> Option<Self> {
        let sides = |[a, b, c]: [Point; 3]| nalgebra::Matrix2::from_columns(&[(b - a).xy(), (c - a).xy()]);
        let before = sides(from);
        let has_area = before.determinant().abs() > 1e-9 * before.norm_squared();
        if !has_area {
            return None;
        }
        let linear = sides(to) * before.try_inverse()?;
        let shift = to[0].xy() - linear * from[0].xy();
        Some(Self::plane([linear.m11, linear.m12, linear.m21, linear.m22, shift.x, shift.y]))
    }
}

/// Returns 2 if all the maps are of the plane, and 3 otherwise.
pub fn axis_count(maps: &[AffineMap]) -> usize {
    if maps.iter().all(AffineMap::is_plane) { 2 } else { 3 }
}

/// Returns the chaos game's weight for each map: the size of its probability if any are given, or else its area.
/// No map is left out, since the attractor does not depend on the probabilities.
fn odds(maps: &[AffineMap]) -> Vec<f64> {
    let given = maps.iter().any(|map| map.probability.is_some_and(|p| p != 0.0));
    let area = |map: &AffineMap| map.linear.singular_values().iter().take(2).product::<f64>().min(1.0);
    let odds: Vec<f64> =
        maps.iter().map(|map| if given { map.probability.unwrap_or(0.0).abs() } else { area(map) }).collect();
    let floor = (odds.iter().sum::<f64>() * if given { 1e-3 } else { 0.04 } / maps.len() as f64).max(1e-300);
    odds.iter().map(|odds| odds.max(floor)).collect()
}

pub const FRAME_IN_WORDS: &str = "a frame: a corner, and a point along each axis from it";

/// A square or cubic frame about the size of the attractor, so that a tile's net is about its size.
pub fn frame(maps: &[AffineMap]) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut totals = odds(maps);
    for i in 1..totals.len() {
        totals[i] += totals[i - 1];
    }
    let step = |point: &Point| {
        let draw = random.f64() * totals.last()?;
        Some(maps.get(totals.partition_point(|&total| total < draw))?.at(point))
    };
    let orbit: Vec<Point> = std::iter::successors(Some(Point::zeros()), step).skip(200).take(2000).collect();
    let bounds = Bounds::of(&orbit);
    let sound = !bounds.is_empty() && orbit.iter().all(|p| p.norm() < limits::COORDINATE);
    let (origin, side) = if sound { (bounds.min, bounds.size().max()) } else { (Point::zeros(), 1.0) };
    let side = if side > 1e-9 * origin.amax() { side } else { origin.amax().max(1.0) };
    [origin].into_iter().chain((0..axis_count(maps)).map(|axis| origin + Point::ith(axis, side))).collect()
}

/// Builds the system whose net is `frame`.
fn on_frame(
    maps: &[AffineMap],
    frame: &[Point],
    domain: fn(usize) -> Domain,
    scaling: Scaling,
) -> Result<RootedSystem> {
    ensure!(!maps.is_empty(), ["maps"], "a system needs at least one map");
    limits::MAPS.check(maps.len())?;
    let side = (frame[1] - frame[0]).x;
    let barycentric = |point: Point| {
        let along: Vec<f64> = ((point - frame[0]) / side).iter().take(frame.len() - 1).copied().collect();
        [vec![1.0 - along.iter().sum::<f64>()], along].concat()
    };
    let matrix = |map: &AffineMap| Weights::from_rows(frame.len(), frame.iter().map(|p| barycentric(map.at(p))));
    let wires = (0..frame.len() as u32).flat_map(|i| (0..i).map(move |j| [j, i])).collect();
    let kind = Kind { wires, ..Kind::single(maps.iter().map(|map| (matrix(map), map.stretch()))) };
    let mut system = System::new(domain(maps.len()), vec![kind], scaling)?;
    system.odds = Some(odds(maps));
    Ok(RootedSystem::single(system))
}

/// Returns the maps' system, and the frame that is its net.
pub fn attractor(maps: &[AffineMap]) -> Result<(RootedSystem, Vec<Point>)> {
    let frame = frame(maps);
    let upright: Option<Vec<_>> = maps.iter().map(AffineMap::along_axes).collect();
    let scaling = upright.and_then(|maps| cells(&maps)).map_or(Scaling::Unknown, Scaling::Carpet);
    Ok((on_frame(maps, &frame, Domain::cloud, scaling)?, frame))
}

/// Returns the system and the frame for the graph of a fractal interpolation function, which is drawn as a curve.
pub fn interpolation(data: &[Point], scales: &[f64]) -> Result<(RootedSystem, Vec<Point>)> {
    let maps = interpolation_maps(data, scales)?;
    let (frame, chord) = (frame(&maps), (data[data.len() - 1] - data[0]).xy());
    let is_straight =
        data.iter().all(|point| chord.perp(&(point - data[0]).xy()).abs() <= 1e-14 * chord.norm_squared());
    let scales = scales.iter().map(|&scale| if is_straight { 0.0 } else { scale }).collect();
    let scaling = Scaling::Function { widths: maps.iter().map(|map| map.linear.m11).collect(), scales };
    Ok((on_frame(&maps, &frame, Domain::segment, scaling)?, frame))
}

/// A fractal interpolation function through `data`, with one vertical scale per interval.
/// John, "All Bézier curves are attractors of iterated function systems", equations 13 to 16.
pub fn interpolation_maps(data: &[Point], scales: &[f64]) -> Result<Vec<AffineMap>> {
    ensure!(data.len() >= 3, "fractal interpolation needs at least 3 points, not {}", data.len());
    ensure!(data.windows(2).all(|pair| pair[0].x < pair[1].x), "the points' x must rise from each to the next");
    ensure!(
        scales.len() == data.len() - 1,
        ["scales"],
        "{} points need {} scales, not {}",
        data.len(),
        data.len() - 1,
        scales.len()
    );
    ensure!(
        scales.iter().all(|d| d.abs() < 1.0),
        ["scales"],
        "each scale must lie between -1 and 1, or the system diverges"
    );
    let (first, last) = (data[0], data[data.len() - 1]);
    let width = last.x - first.x;
    let map = |(pair, &d): (&[Point], &f64)| {
        let (from, to) = (pair[0], pair[1]);
        let a = (to.x - from.x) / width;
        let c = (to.y - from.y - d * (last.y - first.y)) / width;
        let e = (last.x * from.x - first.x * to.x) / width;
        let f = (last.x * from.y - first.x * to.y - d * (last.x * first.y - first.x * last.y)) / width;
        AffineMap::plane([a, 0.0, c, d, e, f])
    };
    Ok(data.windows(2).zip(scales).map(map).collect())
}

/// John's aggregate: the two maps of each quadratic Bézier curve, split at its own u, in one system.
pub fn aggregate_maps(points: &[Point], splits: &[f64]) -> Result<Vec<AffineMap>> {
    ensure!(
        points.len() == 3 * splits.len(),
        "{} curves need {} points, not {}",
        splits.len(),
        3 * splits.len(),
        points.len()
    );
    let mut maps = Vec::new();
    for (number, (net, &u)) in (1..).zip(points.chunks(3).zip(splits)) {
        ensure!(u > 0.0 && u < 1.0, ["u"], "u must lie between 0 and 1, not {u}");
        let net = [net[0], net[1], net[2]];
        let (left, right) = (net[0].lerp(&net[1], u), net[1].lerp(&net[2], u));
        let middle = left.lerp(&right, u);
        for half in [[net[0], left, middle], [middle, right, net[2]]] {
            let flat = || {
                Error::new(format_args!(
                    "the control points of curve {number} are collinear, so its maps are undefined"
                ))
            };
            maps.push(AffineMap::between(net, half).ok_or_else(flat)?);
        }
    }
    Ok(maps)
}

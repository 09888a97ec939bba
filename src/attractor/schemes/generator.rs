//! The curve in which every segment of a polyline is a similar copy of the whole, as in Koch's.
//!
//! The net is a frame: the curve's two ends, and its end rotated by 90° about its start. A copy that is laid backwards
//! has the same maps in the opposite order, so it is a second kind, and addresses still run along the curve.

use super::RootedSystem;
use crate::attractor::ifs::{Domain, Kind, KindId, Map, Scaling, System, Uv, Weights};
use crate::base::{Point, Result, ensure, limits};

/// One copy of the curve, as the image of the frame (0, 0), (1, 0), (0, 1).
pub struct Replica {
    pub frame: [Uv; 3],
    /// Whether the copy starts at the end of its segment.
    pub is_backwards: bool,
}

pub fn curve(replicas: &[Replica]) -> Result<RootedSystem> {
    limits::MAPS.check(replicas.len())?;
    let ratios: Vec<f64> = replicas.iter().map(|replica| (replica.frame[1] - replica.frame[0]).norm()).collect();
    for (number, &ratio) in (1..).zip(&ratios) {
        ensure!(
            ratio < 0.999,
            ["points"],
            "the system diverges: segment {number} must be shorter than the distance between the curve's ends"
        );
    }
    let kind = |is_backwards: bool| {
        let map = |(replica, &ratio): (&Replica, &f64)| Map {
            to: KindId::new(usize::from(replica.is_backwards != is_backwards)),
            weights: Weights::from_rows(3, replica.frame.map(|at| [1.0 - at.x - at.y, at.x, at.y])),
            ratio,
        };
        let mut maps: Vec<Map> = replicas.iter().zip(&ratios).map(map).collect();
        if is_backwards {
            maps.reverse();
        }
        Kind { size: 3, maps, ..Kind::default() }.chained(2)
    };
    let mut kinds = vec![kind(false)];
    if replicas.iter().any(|replica| replica.is_backwards) {
        kinds.push(kind(true));
    }
    Ok(RootedSystem::single(System::new(Domain::segment(replicas.len()), kinds, Scaling::Ratios(ratios))?))
}

/// The net of a curve between two points.
pub fn frame(start: &Point, end: &Point) -> Vec<Point> {
    let [start, end] = [start, end].map(|point| point.xy().push(0.0));
    vec![start, end, start + Point::z().cross(&(end - start))]
}

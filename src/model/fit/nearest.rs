//! Surfaces and lines that can be asked for their nearest point, and sampled evenly.

use crate::attractor::mesh::Bvh;
use crate::attractor::mesh::triangle::{Triangle, nearest_on_segment};
use crate::base::{Bounds, Point, perpendicular};
use nalgebra::Matrix3;

/// A point on a triangle or a segment.
#[derive(Debug, Clone, Copy)]
pub struct SurfacePoint {
    /// The index of that triangle or segment.
    pub element: usize,
    /// The barycentric weights of the element's corners. A segment's third is 0.
    pub weights: [f64; 3],
    pub at: Point,
    /// The triangle's unit normal, or the segment's unit tangent.
    pub direction: Point,
}

/// Spaces `count` marks evenly along the sum of some sizes. Returns the size that each falls in, and how far into it.
fn evenly(sizes: &[f64], count: usize) -> Vec<(usize, f64)> {
    let step = sizes.iter().sum::<f64>() / count as f64;
    let mut marks = Vec::with_capacity(count);
    let mut passed = 0.0;
    for (index, size) in sizes.iter().enumerate() {
        while marks.len() < count && (marks.len() as f64 + 0.5) * step < passed + size {
            marks.push((index, ((marks.len() as f64 + 0.5) * step - passed) / size));
        }
        passed += size;
    }
    marks
}

pub struct Surface {
    triangles: Vec<Triangle>,
    normals: Vec<Point>,
    tree: Bvh,
}

impl Surface {
    pub fn new(triangles: Vec<Triangle>) -> Self {
        let tree = Bvh::new(triangles.len(), |index| Bounds::of(&triangles[index].0));
        Self { normals: triangles.iter().map(Triangle::normal).collect(), triangles, tree }
    }

    pub fn area(&self) -> f64 {
        self.triangles.iter().map(Triangle::area).sum()
    }

    fn spot(&self, element: usize, weights: [f64; 3]) -> SurfacePoint {
        SurfacePoint { element, weights, at: self.triangles[element].at(weights), direction: self.normals[element] }
    }

    /// The nearest point within `reach` on the triangles whose normals are wanted.
    fn nearest_of(&self, point: &Point, reach: f64, is_wanted: impl Fn(&Point) -> bool) -> Option<SurfacePoint> {
        let mut least = reach * reach;
        let found = self.tree.nearest(point, reach, |element| {
            let (triangle, normal) = (&self.triangles[element], &self.normals[element]);
            // A triangle is no nearer than its plane. The margin leaves ties to the exact distances.
            if !is_wanted(normal) || normal.dot(&(point - triangle.0[0])).powi(2) > 1.001 * least {
                return None;
            }
            let weights = triangle.nearest(point);
            let square = (triangle.at(weights) - point).norm_squared();
            least = least.min(square);
            Some((square, (element, weights)))
        });
        found.map(|(element, weights)| self.spot(element, weights))
    }

    pub fn nearest(&self, point: &Point) -> Option<SurfacePoint> {
        self.nearest_within(point, f64::INFINITY)
    }

    pub fn nearest_within(&self, point: &Point, reach: f64) -> Option<SurfacePoint> {
        self.nearest_of(point, reach, |_| true)
    }

    /// Returns the triangles that any of some nearly parallel segments may hit, each a start and a way. One search of the
    /// tree then serves them all.
    pub fn in_the_way_of(&self, segments: &[[Point; 2]]) -> Vec<usize> {
        let ends = Vec::from_iter(segments.iter().flat_map(|&[start, along]| [start, start + along]));
        let along = segments.iter().map(|[_, along]| along).sum::<Point>().try_normalize(0.0).unwrap_or_else(Point::z);
        let across = perpendicular(&along);
        let axes = Matrix3::from_columns(&[across, along.cross(&across), along]).transpose();
        let (beam, mut found) = (Bounds::of(&Vec::from_iter(ends.iter().map(|end| axes * end))), Vec::new());
        self.tree.meeting(&Bounds::of(&ends), |element| {
            let [a, b, c] = &self.triangles[element].0;
            if Bounds::of(&[axes * a, axes * b, axes * c]).meets(&beam) {
                found.push(element);
            }
        });
        found
    }

    /// The first point along a segment at which it hits the front of one of some triangles.
    pub fn first_hit(&self, [start, along]: &[Point; 2], among: &[usize]) -> Option<SurfacePoint> {
        let (mut first, mut least) = (None, 1.0);
        for &element in among {
            let hit = self.triangles[element].hit_from_the_front(start, along);
            if let Some((share, weights)) = hit.filter(|(share, _)| (0.0..least).contains(share)) {
                (first, least) = (Some((element, weights)), share);
            }
        }
        first.map(|(element, weights)| self.spot(element, weights))
    }

    /// Prefers a point within `reach` that faces the same way, so that one side of a thin wall is not
    /// taken for the other.
    pub fn nearest_facing(&self, point: &Point, normal: &Point, reach: f64) -> Option<SurfacePoint> {
        self.nearest_of(point, reach, |own| own.dot(normal) > 0.0).or_else(|| self.nearest(point))
    }

    /// Returns points that each stand for the same area.
    pub fn samples(&self, count: usize) -> Vec<SurfacePoint> {
        let golden = (5f64.sqrt() - 1.0) / 2.0;
        let areas: Vec<f64> = self.triangles.iter().map(Triangle::area).collect();
        let sample = |(number, (element, share)): (usize, (usize, f64))| {
            let (outwards, across) = (share.sqrt(), (number as f64 * golden).fract());
            self.spot(element, [1.0 - outwards, outwards * (1.0 - across), outwards * across])
        };
        evenly(&areas, count).into_iter().enumerate().map(sample).collect()
    }
}

pub struct Lines {
    segments: Vec<[Point; 2]>,
    tree: Bvh,
}

impl Lines {
    pub fn new(segments: Vec<[Point; 2]>) -> Self {
        Self { tree: Bvh::new(segments.len(), |index| Bounds::of(&segments[index])), segments }
    }

    fn lengths(&self) -> Vec<f64> {
        self.segments.iter().map(|[from, to]| (to - from).norm()).collect()
    }

    pub fn length(&self) -> f64 {
        self.lengths().iter().sum()
    }

    fn spot(&self, element: usize, share: f64) -> SurfacePoint {
        let [from, to] = self.segments[element];
        let direction = (to - from).try_normalize(0.0).unwrap_or_default();
        SurfacePoint { element, weights: [1.0 - share, share, 0.0], at: from.lerp(&to, share), direction }
    }

    pub fn nearest(&self, point: &Point, reach: f64) -> Option<SurfacePoint> {
        self.tree.nearest(point, reach, |element| {
            let spot = self.spot(element, nearest_on_segment(&self.segments[element], point));
            Some(((spot.at - point).norm_squared(), spot))
        })
    }

    /// Returns points that each stand for the same length.
    pub fn samples(&self, count: usize) -> Vec<SurfacePoint> {
        evenly(&self.lengths(), count).into_iter().map(|(element, share)| self.spot(element, share)).collect()
    }
}

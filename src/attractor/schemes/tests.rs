//! Every builder is held against something that shares none of its code.

mod butterfly;
pub mod detail;
mod doo_sabin;
mod fractals;
mod lattices;
pub mod meshes;
pub mod splines;
mod triangles;

use crate::attractor::ifs::{Letter, Level, LimitPoint, Shape, Subset, Uv, Walk};
use crate::base::Point;
use std::collections::BTreeSet;

pub fn random_points(count: usize, seed: u64) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Point::new(random.f64(), random.f64(), random.f64())).collect()
}

/// Takagi's function, Σ σ(2ⁿx)/2ⁿ, where σ is the distance to the nearest whole number.
pub fn takagi(x: f64) -> f64 {
    (0..52).map(|n| 2f64.powi(n)).map(|scale| (scale * x - (scale * x).round()).abs() / scale).sum()
}

/// Fails on a point that is not finite. Greatest distances and bounds skip NaN, so their points are checked first.
#[track_caller]
pub fn assert_finite<'a, const N: usize>(points: impl IntoIterator<Item = &'a nalgebra::SVector<f64, N>>) {
    let mut points = points.into_iter().peekable();
    assert!(points.peek().is_some(), "there are no points");
    assert!(points.all(|point| point.norm().is_finite()), "a point is not finite");
}

/// Every vertex after some steps, with its root and its uv in that root's domain.
pub fn vertices(shape: &Shape, steps: u32) -> Vec<(usize, Uv, LimitPoint)> {
    let (subset, mut all, mut leaf) = (Subset::full(shape.system.clone()), Vec::new(), Vec::new());
    Level::tiles(Walk::new(shape, &subset), steps).with_normals().each_leaf(|node, table| {
        let piece = shape.system.domain.piece(node.address);
        table.exact(node.net, &mut leaf);
        all.extend(table.uvs.iter().zip(&leaf).map(|(place, point)| (node.root.index(), piece.at(place), *point)));
    });
    assert_finite(all.iter().map(|vertex| &vertex.2.position));
    all
}

pub fn positions(shape: &Shape, steps: u32) -> Vec<Point> {
    vertices(shape, steps).iter().map(|vertex| vertex.2.position).collect()
}

/// The greatest distance from a point of `from` to the nearest point of `to`.
pub fn farthest(from: &[Point], to: &[Point]) -> f64 {
    assert_finite(from);
    assert_finite(to);
    let mut to = to.to_vec();
    to.sort_by(|a, b| a.x.total_cmp(&b.x));
    let nearest = |point: &Point| {
        let (below, above) = to.split_at(to.partition_point(|other| other.x < point.x));
        let mut best = f64::INFINITY;
        for side in [&mut above.iter() as &mut dyn Iterator<Item = &Point>, &mut below.iter().rev()] {
            for other in side {
                if (other.x - point.x).abs() > best {
                    break;
                }
                best = best.min((other - point).norm());
            }
        }
        best
    };
    from.iter().map(nearest).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(found: &Point, expected: &Point, tolerance: f64) {
    assert!((found - expected).norm() <= tolerance, "{found:?} is not {expected:?}");
}

/// Returns Hausdorff's distance between two sets.
pub fn hausdorff(one: &[Point], other: &[Point]) -> f64 {
    farthest(one, other).max(farthest(other, one))
}

/// Asserts that a level draws each triangle of the words' tiles once, and returns how many of those tiles differ.
#[track_caller]
pub fn assert_covers_once(walk: Walk, steps: u32, words: &[Vec<Letter>], case: &str) -> usize {
    let (domain, mut drawn) = (&walk.shape.system.domain, Vec::new());
    let rounded = |uv: Uv| [uv.x, uv.y].map(|along| (along * 1e7).round() as i64);
    let centroid = |word: &[Letter], face: &[u32], uvs: &[Uv]| {
        rounded(domain.piece(word).at(&(face.iter().map(|&vertex| uvs[vertex as usize]).sum::<Uv>() / 3.0)))
    };
    let mut triangles = BTreeSet::new();
    for word in words {
        triangles
            .extend(domain.tile_shape.faces().chunks(3).map(|face| centroid(word, face, domain.tile_shape.corners())));
    }
    Level::tiles(walk, steps).each_leaf(|node, table| {
        drawn.extend(table.polygons().map(|face| centroid(node.address, face, &table.uvs)));
    });
    drawn.sort_unstable();
    assert_eq!(drawn, Vec::from_iter(triangles), "{case}");
    BTreeSet::from_iter(words.iter().map(|word| rounded(domain.piece(word).shift))).len()
}

#[test]
#[should_panic = "not finite"]
fn a_point_that_is_not_a_number_is_not_near_anything() {
    farthest(&[Point::zeros(), Point::repeat(f64::NAN)], &[Point::zeros()]);
}

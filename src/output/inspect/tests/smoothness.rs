//! Hölder exponents against B-splines of every degree, and against how the differences of exact values decay.

use super::numbers::{facts, report};
use crate::attractor::ifs::analysis::smoothness::Smoothness;
use crate::attractor::mesh::{Polygons, Tags};
use crate::attractor::schemes::tests::meshes::{limit, schemes};
use crate::attractor::schemes::tests::{random_points, vertices};
use crate::attractor::schemes::{FaceShape, Scheme};
use crate::output::inspect::report::SmoothnessExtent;
use crate::scene::document::tests::{built_in, with_object};
use crate::scene::evaluate::tests::{first, snapshot};
use std::collections::BTreeMap;

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let term = |power: usize, i: usize| Some(a[i] * b.get(power.checked_sub(i)?)?);
    (0..a.len() + b.len() - 1).map(|power| (0..a.len()).filter_map(|i| term(power, i)).sum()).collect()
}

fn b_spline(degree: usize, arity: usize) -> Vec<f64> {
    (0..degree).fold(vec![1.0; arity], |mask, _| product(&mask, &vec![1.0 / arity as f64; arity]))
}

/// Writes a curve of four spans through random heights.
fn curve(mask: &[f64], arity: usize) -> String {
    let count = 4 + (mask.len() - arity).div_ceil(arity - 1);
    let points = Vec::from_iter((0..).zip(random_points(count, 7)).map(|(x, point)| [f64::from(x), point.y]));
    format!("curve = {{ basis = 'mask', arity = {arity}, mask = {mask:?}, points = {points:?} }}")
}

fn surface(rows: &[Vec<f64>]) -> String {
    format!("lattice = {{ rule = 'mask', outline = 'square', mask = {rows:?} }}")
}

fn greatest_difference(values: Vec<f64>, order: usize) -> f64 {
    let differences = (0..order).fold(values, |row, _| row.windows(2).map(|pair| pair[1] - pair[0]).collect());
    differences.iter().fold(0.0, |most, own| most.max(own.abs()))
}

#[track_caller]
fn assert_holds(object: &str, exponent: f64) {
    let Smoothness { lower, upper } = facts(object).holder_exponent.unwrap();
    assert!(exponent - 1.0 < lower && lower <= exponent && exponent <= upper, "{lower} to {upper} for {object}");
    assert!(upper == exponent || exponent > 5.0, "{upper} for {object}");
}

#[test]
fn b_splines_that_are_typed_as_masks_have_their_degree() {
    for (degree, arity) in (1..=15).map(|degree| (degree, 2)).chain((1..=5).map(|degree| (degree, 3))) {
        let Smoothness { lower, upper } = facts(&curve(&b_spline(degree, arity), arity)).holder_exponent.unwrap();
        let degree = degree as f64;
        assert!(degree.min(8.0) <= lower && lower <= degree && degree <= upper, "{lower} to {upper} for {degree}");
    }
    for [along, across] in [[1, 1], [2, 2], [3, 3], [4, 4], [5, 5], [2, 4], [5, 3]] {
        let row = |factor: f64| Vec::from_iter(b_spline(along, 2).iter().map(|own| own * factor));
        assert_holds(&surface(&Vec::from_iter(b_spline(across, 2).into_iter().map(row))), along.min(across) as f64);
    }
}

#[test]
fn the_smoothness_has_no_gap_along_a_sweep_of_masks() {
    for divisor in [15.9, 16.0, 16.1] {
        // These are Loop's mask and a part that adds up to nothing, which weighs less as the divisor grows.
        let by_distance = [(0, 10.0, 12.0), (1, 6.0, 4.0), (3, 2.0, 0.0), (4, 1.0, -2.0), (7, 0.0, -2.0)];
        let weight = |i: i32, j: i32| {
            by_distance
                .iter()
                .find(|ring| ring.0 == i * i + i * j + j * j)
                .map_or(0.0, |ring| ring.1 / 16.0 + ring.2 / divisor)
        };
        let rows = Vec::from_iter((-3..=3).map(|j| Vec::from_iter((-3..=3).map(|i| weight(i, j)))));
        let found = facts(&format!("lattice = {{ rule = 'mask', outline = 'triangle', mask = {rows:?} }}"))
            .holder_exponent
            .unwrap();
        assert!(found.lower > 1.1 && found.upper < 1.25, "{divisor}: {found}");
    }
}

#[test]
fn dependent_shifts_hide_no_smoothness() {
    // A factor 1 + z² in place of 1 + z gives the same splines, averaged with their neighbours.
    for (plain, spread) in [(2, 2), (2, 1), (3, 2)] {
        let mask = (0..spread).fold(b_spline(plain - 1, 2), |mask, _| product(&mask, &[0.5, 0.0, 0.5]));
        assert_holds(&curve(&mask, 2), (plain + spread - 1) as f64);
    }
    // These are box splines on the axes and diagonals. The exponent follows from what is left without one direction.
    for (times, exponent) in [(1, 2.0), (2, 5.0)] {
        let side = 3 * times + 1;
        let mut rows = vec![vec![0.0; side]; side];
        for choice in 0..1usize << (4 * times) {
            let [u, v, rising, falling] =
                [0, 1, 2, 3].map(|at| (choice >> (at * times) & ((1 << times) - 1)).count_ones() as usize);
            rows[v + rising + times - falling][u + rising + falling] += 4.0 / f64::from(1 << (4 * times));
        }
        assert_holds(&surface(&rows), exponent);
    }
}

#[test]
fn the_differences_of_exact_values_decay_as_the_exponent_says() {
    const ORDER: usize = 5;
    let mut random = fastrand::Rng::with_seed(27);
    for _ in 0..8 {
        let [left, right] = [(); 2].map(|()| 0.5 * random.f64() - 0.2);
        let mask = product(&b_spline(random.usize(1..=2), 2), &[left, 1.0 - left - right, right]);
        let (object, depths) = (curve(&mask, 2), [7, 13]);
        let snapshot = snapshot(&with_object(&object));
        let [coarse, fine] = depths.map(|depth| {
            let mut exact = vertices(&first(&snapshot).shape, depth);
            exact.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
            exact.dedup_by(|a, b| a.1.x == b.1.x);
            let heights = Vec::from_iter(exact.iter().map(|vertex| vertex.2.position.y));
            greatest_difference(heights, ORDER)
        });
        let measured = (coarse / fine).log2() / f64::from(depths[1] - depths[0]);
        let Smoothness { lower, upper } = facts(&object).holder_exponent.unwrap();
        assert!(
            lower - 0.1 < measured && measured < upper + 0.1 && upper - lower < 0.1,
            "{measured}, {lower}, {upper}"
        );
    }
}

#[test]
fn every_mesh_scheme_is_as_smooth_on_a_regular_grid_as_is_said() {
    const ORDER: usize = 4;
    const SIDE: u32 = 4;
    // The mesh is a torus of random heights, whose triangles are all cut the same way.
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
    let quads = (0..SIDE * SIDE).map(|i| corners.map(|(x, y)| (i / SIDE + y) % SIDE * SIDE + (i + x) % SIDE));
    // √3 is roughest off these rows. Its exponent is held against its typed mask, in `schemes::lattice`.
    for scheme in schemes().filter(|&scheme| scheme != Scheme::Sqrt3) {
        let faces: Polygons = match scheme.face_shape() {
            FaceShape::Quad => quads.clone().collect(),
            FaceShape::Triangle => quads.clone().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
        };
        let (points, depths) = (random_points(16, 1), [4, 7]);
        // The limit is taken at the vertices of a row of faces, through all the joins between them.
        let [coarse, fine] = depths.map(|steps| {
            let (shape, cells) = (limit(&points, &faces, &Tags::default(), scheme), scheme.parts().pow(steps) as f64);
            let (per_quad, mut row) = (faces.len() / 16, BTreeMap::new());
            for (root, uv, point) in vertices(&shape, steps) {
                let face = shape.roots.list[root].face as usize;
                if uv.y.abs() < 1e-9 && face.is_multiple_of(per_quad) && face / per_quad < SIDE as usize {
                    row.insert((((face / per_quad) as f64 + uv.x) * cells).round() as u32, point.position.z);
                }
            }
            greatest_difference(row.into_values().collect(), ORDER)
        });
        let measured = (coarse / fine).log(scheme.parts() as f64) / f64::from(depths[1] - depths[0]);
        assert!((measured - scheme.properties().holder_exponent).abs() < 0.25, "{scheme:?}: {measured}");
    }
}

#[test]
fn pieces_that_meet_at_an_angle_are_only_continuous() {
    let cube = "points = [[-1,-1,-1], [-1,-1,1], [-1,1,-1], [-1,1,1], [1,-1,-1], [1,-1,1], [1,1,-1], [1,1,1]], \
        faces = [[0,1,3,2], [4,6,7,5], [0,4,5,1], [2,3,7,6], [0,2,6,4], [1,5,7,3]]";
    let five = "points = [[0, 0], [2, 0], [3, 2], [2, 3], [0, 2]]";
    for object in [
        format!("curve = {{ basis = 'bezier', degree = 2, {five} }}"),
        format!("curve = {{ basis = 'bezier', closed = true, {five} }}"),
        format!("curve = {{ basis = 'clamped', closed = true, {five} }}"),
        format!("curve = {{ knots = [0, 0, 0, 1, 1, 2, 2, 2], {five} }}"),
        format!("mesh = {{ crease_angle = 30, {cube} }}"),
        format!("mesh = {{ scheme = 'loop', corners = [{{ point = 0, sharpness = 10 }}], {cube} }}"),
        "patches = { points = [[0,0,0], [1,0,1], [2,0,0], [0,1,0], [1,1,1], [2,1,0]], \
            nets = [{ degree = [1, 1], net = [0, 1, 3, 4] }, { degree = [1, 1], net = [1, 2, 4, 5] }] }"
            .into(),
    ] {
        let found = facts(&object);
        assert_eq!(found.holder_exponent, Some(Smoothness { lower: 1.0, upper: 1.0 }), "{object}");
        assert_eq!(found.continuous_derivatives, Some(0));
    }
    let softened = facts(&format!("mesh = {{ creases = [{{ edge = [0, 1], sharpness = 3 }}], {cube} }}"));
    assert_eq!(
        (softened.continuous_derivatives, softened.smoothness_holds),
        (Some(2), Some(SmoothnessExtent::WhereRegular))
    );
    let closed = facts(&format!("curve = {{ basis = 'b-spline', closed = true, {five} }}"));
    assert_eq!((closed.continuous_derivatives, closed.smoothness_holds), (Some(2), Some(SmoothnessExtent::Everywhere)));
}

#[test]
fn pieces_that_are_lined_up_get_no_upper_bound() {
    let lined_up =
        facts("curve = { basis = 'bezier', degree = 2, points = [[0, 0], [1, 1], [2, 0], [3, -1], [4, 0]] }");
    for found in [lined_up, report(&built_in("sphere")).summary] {
        assert_eq!(found.holder_exponent, Some(Smoothness { lower: 1.0, upper: f64::INFINITY }));
    }
}

#[test]
fn magnified_offsets_tend_to_their_reference_at_any_split() {
    let mut random = fastrand::Rng::with_seed(27);
    for count in [2, 2, 3, 4] {
        let points = Vec::from_iter(random_points(count, random.u64(..)).iter().map(|point| [point.x, point.y]));
        let split = 0.2 + 0.6 * random.f64();
        let [far, near] = [1e-3, 1e-5].map(|y| {
            facts(&format!("complex = {{ t = [{split}, {y}], takagi = true, points = {points:?} }}"))
                .takagi_distance
                .unwrap()
        });
        assert!(far < 0.03 && near < far / 50.0, "{far} and {near} at {split}");
    }
}

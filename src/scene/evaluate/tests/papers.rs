//! Unions, knots, generators and Takagi's curve, as they are typed.

use super::*;
use crate::attractor::schemes::tests::splines::basis;
use crate::attractor::schemes::tests::{hausdorff, random_points, vertices};

pub fn typed(object: &str) -> Snapshot {
    snapshot(&with_object(object))
}

fn points_of(object: &str, steps: u32) -> Vec<Point> {
    positions(&first(&typed(object)).shape, steps)
}

fn listed(points: &[Point]) -> String {
    format!("{:?}", Vec::from_iter(points.iter().map(|&point| <[f64; 3]>::from(point))))
}

#[test]
fn block_matrices_are_the_union_of_their_blocks() {
    let maps = "[[[4,0,0,0,0], [2,2,0,0,0], [1,2,1,0,0], [0,0,0,4,0], [0,0,0,2,2]], \
        [[1,2,1,0,0], [0,2,2,0,0], [0,0,4,0,0], [0,0,0,2,2], [0,0,0,0,4]]]";
    let union = points_of(
        &format!("matrices = {{ divisor = 4, maps = {maps}, points = [[0,0], [0.5,0], [1,1], [2,0], [3,5]] }}"),
        5,
    );
    let at = |x: f64| [Point::new(x, x * x, 0.0), Point::new(2.0 + x, 5.0 * x, 0.0)];
    assert!(hausdorff(&union, &Vec::from_iter((0..=32).flat_map(|i| at(f64::from(i) / 32.0)))) < 1e-12);
}

#[test]
fn a_union_of_rules_is_each_rule_on_its_own_points() {
    let (points, rules) =
        (random_points(15, 3), ["basis = 'bezier'", "degree = 2", "basis = 'four-point', tension = 0.1"]);
    let apart = rules
        .iter()
        .zip([0..4, 4..8, 8..15])
        .flat_map(|(rule, own)| points_of(&format!("curve = {{ {rule}, points = {} }}", listed(&points[own])), 4));
    let union = format!(
        "curve = {{ pieces = [4, 4, 7], rules = [{{ {} }}], points = {} }}",
        rules.join(" }, { "),
        listed(&points)
    );
    assert!(hausdorff(&points_of(&union, 4), &Vec::from_iter(apart)) < 1e-12);
}

#[test]
fn splines_on_knots_are_those_of_cox_and_de_boor() {
    let (along, across) =
        ([-1.0, 0.0, 0.0, 0.5, 1.0, 1.0, 2.5, 4.0, 4.0, 4.5, 7.0], [0.0, 0.0, 0.0, 1.0, 3.0, 3.5, 4.0]);
    let within =
        |ends: &[f64], span: usize, share: f64| ends[span] + share * (ends[span + 1] - ends[span]) * (1.0 - 1e-15);
    let (columns, rows, points) = ([0.5, 1.0, 2.5, 4.0], [0.0, 1.0, 3.0], random_points(28, 4));
    for knots in [format!("knots = {along:?}"), format!("degree = 3, knots = {:?}", &along[1..10])] {
        let snapshot = typed(&format!(
            "curve = {{ {knots}, weights = [1, 2, 3, 4, 5, 6, 7], points = {} }}",
            listed(&points[..7])
        ));
        assert_eq!(first(&snapshot).shape.smoothness().unwrap().to_string(), "C1, Hölder exponent 2");
        for (span, uv, found) in vertices(&first(&snapshot).shape, 3) {
            let weight = |i: usize| basis(&along, i, 3, within(&columns, span, uv.x), f64::INFINITY) * (i + 1) as f64;
            assert_near(
                &found.position,
                &((0..7).map(|i| points[i] * weight(i)).sum::<Point>() / (0..7).map(weight).sum::<f64>()),
                1e-12,
            );
        }
    }
    let snapshot =
        typed(&format!("patch = {{ size = [7, 4], knots = [{along:?}, {across:?}], points = {} }}", listed(&points)));
    for (span, uv, found) in vertices(&first(&snapshot).shape, 2) {
        let (u, v) = (within(&columns, span % 3, uv.x), within(&rows, span / 3, uv.y));
        let weight = |i: usize| basis(&along, i % 7, 3, u, f64::INFINITY) * basis(&across, i / 7, 2, v, f64::INFINITY);
        assert_near(&found.position, &(0..28).map(|i| points[i] * weight(i)).sum(), 1e-12);
    }
}

#[test]
fn a_generator_with_flips_is_its_recursive_substitution() {
    const PATH: [[f64; 2]; 5] = [[0.0, 0.0], [0.3, 0.2], [0.5, -0.1], [0.8, 0.15], [1.0, 0.0]];
    fn substituted(depth: u32) -> Vec<[f64; 2]> {
        if depth == 0 {
            return vec![PATH[0], PATH[4]];
        }
        let mut all = vec![PATH[0]];
        for (segment, ends) in PATH.windows(2).enumerate() {
            let (is_reversed, [dx, dy]) = (segment % 2 == 1, [0, 1].map(|axis| ends[1][axis] - ends[0][axis]));
            let mut copy = substituted(depth - 1);
            if is_reversed {
                copy.reverse();
            }
            let flipped = copy[1..]
                .iter()
                .map(|&[x, y]| [if is_reversed { 1.0 - x } else { x }, if segment >= 2 { -y } else { y }]);
            all.extend(flipped.map(|[x, y]| [ends[0][0] + x * dx - y * dy, ends[0][1] + x * dy + y * dx]));
        }
        all
    }
    let found = points_of(
        &format!("generator = {{ points = {PATH:?}, segments = ['repeat', 'reflect-y', 'reflect-x', 'rotate'] }}"),
        4,
    );
    assert_eq!(found.len(), 257);
    found.iter().zip(substituted(4)).for_each(|(found, [x, y])| assert_near(found, &Point::new(x, y, 0.0), 1e-13));
}

#[test]
fn takagis_curve_shows_in_a_curve_of_any_degree() {
    let curve = |keys: &str, y: f64| typed(&format!("complex = {{ {keys}, t = [0.5, {y}], takagi = true }}"));
    let distance = |keys: &str, y| curve(keys, y).figures().next().unwrap().overlay().unwrap().distance;
    let arch = "points = [[0, 0], [1, 1], [2, 0]]";
    for keys in
        ["points = [[1, 2], [-1, 3]]", arch, "spline_degree = 3, points = [[0, 0], [1, 1], [2, 0], [3, 2], [4, 0]]"]
    {
        assert!(distance(keys, 1e-4) < 0.01 && distance(keys, 1e-4) < distance(keys, 1e-2) / 50.0, "{keys}");
    }
    // The real curve is (2x, 2x − 2x²), and A is the same polynomial of the complex line's points.
    let (y, line) = (0.2, points_of("complex = { t = [0.5, 0.2], points = [[0, 0], [1, 0]] }", 6));
    for ((_, uv, found), z) in vertices(&first(&curve(arch, y)).shape, 6).iter().zip(line) {
        let at = |z: nalgebra::Complex<f64>| 2.0 * z + nalgebra::Complex::<f64>::i() * 2.0 * (z - z * z);
        let (a, b) = (at(nalgebra::Complex::new(z.x, z.y)), at(uv.x.into()));
        let magnified = b + (a - b) / (2.0 * y);
        assert_near(&found.position, &Point::new(magnified.re, magnified.im, 0.0), 1e-12);
    }
}

use super::*;
use crate::attractor::ifs::system::lift::Lift;
use crate::attractor::schemes::curve::{UnionPart, curves};
use crate::attractor::schemes::spline::{Rule, even_cuts};
use crate::attractor::schemes::{RootedSystem, tensor};
use nalgebra::DMatrix;

/// Cox and de Boor's recursion, continuous from the left at the domain's end.
pub fn basis(knots: &[f64], i: usize, degree: usize, t: f64, end: f64) -> f64 {
    if degree == 0 {
        return f64::from(if t < end { knots[i] <= t && t < knots[i + 1] } else { knots[i] < t && t <= knots[i + 1] });
    }
    let share = |top: f64, bottom: f64| if bottom == 0.0 { 0.0 } else { top / bottom };
    share(t - knots[i], knots[i + degree] - knots[i]) * basis(knots, i, degree - 1, t, end)
        + share(knots[i + degree + 1] - t, knots[i + degree + 1] - knots[i + 1])
            * basis(knots, i + 1, degree - 1, t, end)
}

/// The weights of the control points at a share `u` of the domain.
fn weights(rule: Rule, points: usize, u: f64) -> Vec<f64> {
    let (Rule::Uniform { degree } | Rule::Clamped { degree }) = rule else {
        let n = points as i32 - 1;
        let binomial = |k: i32| (0..k).fold(1.0, |product, i| product * f64::from(n - i) / f64::from(i + 1));
        return (0..=n).map(|k| binomial(k) * u.powi(k) * (1.0 - u).powi(n - k)).collect();
    };
    let spans = (points - degree) as f64;
    let knot = |i: usize| i as f64 - degree as f64;
    let knots: Vec<f64> = (0..=points + degree)
        .map(|i| if matches!(rule, Rule::Clamped { .. }) { knot(i).clamp(0.0, spans) } else { knot(i) })
        .collect();
    (0..points).map(|i| basis(&knots, i, degree, (u * spans).clamp(0.0, spans), spans)).collect()
}

fn point_at(rule: Rule, net: &[Point], u: f64) -> Point {
    weights(rule, net.len(), u).iter().zip(net).map(|(weight, point)| point * *weight).sum()
}

fn curve(rule: Rule, points: usize, cuts: &[f64], closed: bool) -> RootedSystem {
    curves(&[UnionPart { points: 0..points, rule, chain_degree: None }], cuts, closed).unwrap()
}

fn rules(degree: usize) -> [Rule<'static>; 3] {
    [Rule::Uniform { degree }, Rule::Clamped { degree }, Rule::Bezier]
}

#[test]
fn curves_agree_with_cox_de_boor_and_bernstein() {
    for (degree, count, arity) in [(1, 4, 2), (2, 3, 3), (3, 5, 2), (3, 9, 3), (4, 11, 5), (7, 12, 2), (11, 30, 2)] {
        let points = random_points(count, 1);
        for rule in rules(degree) {
            for (_, uv, found) in
                vertices(&curve(rule, count, &even_cuts(arity).unwrap(), false).shape(&points, &[]), 3)
            {
                assert_near(&found.position, &point_at(rule, &points, uv.x), 1e-12);
            }
        }
    }
}

#[test]
fn patches_agree_with_the_tensor_product_in_position_and_normal() {
    for (degree, size, split, rational) in
        [([3, 3], [4, 4], [2, 2], false), ([2, 4], [5, 7], [3, 3], true), ([3, 2], [6, 3], [2, 5], false)]
    {
        let count = size[0] * size[1];
        let points: Vec<Point> = (0..count)
            .zip(random_points(count, 2))
            .map(|(i, p)| Point::new((i % size[0]) as f64, (i / size[0]) as f64, 0.0) + p * 0.4)
            .collect();
        let pull: Vec<f64> = random_points(count, 3).iter().map(|p| if rational { 0.5 + p.x } else { 1.0 }).collect();
        for (along, across) in rules(degree[0]).into_iter().zip(rules(degree[1])) {
            let surface = |at: Uv| {
                let (u, v) = (weights(along, size[0], at.x), weights(across, size[1], at.y));
                let weight = |i: usize| u[i % size[0]] * v[i / size[0]] * pull[i];
                (0..count).map(|i| points[i] * weight(i)).sum::<Point>() / (0..count).map(weight).sum::<f64>()
            };
            for (_, uv, found) in
                vertices(&tensor::patch([along, across], size, split).unwrap().shape(&points, &pull), 2)
            {
                assert_near(&found.position, &surface(uv), 1e-12);
                let slope =
                    |step: Uv| surface((uv + step).inf(&Uv::repeat(1.0))) - surface((uv - step).sup(&Uv::zeros()));
                assert_near(&found.normal, &slope(Uv::x() * 1e-7).cross(&slope(Uv::y() * 1e-7)).normalize(), 1e-5);
            }
        }
    }
}

fn four_point_step(points: &[Point], tension: f64) -> Vec<Point> {
    let new = |p: &[Point]| [p[1], (p[1] + p[2]) * (0.5 + tension) - (p[0] + p[3]) * tension];
    points.windows(4).flat_map(new).chain([points[points.len() - 2]]).collect()
}

#[test]
fn the_four_point_rule_agrees_with_plain_subdivision() {
    let points = random_points(8, 4);
    for (tension, arity, steps) in [(1.0 / 16.0, 2, 4), (0.1, 2, 4), (0.03, 4, 2)] {
        let plain = (0..4).fold(points.clone(), |points, _| four_point_step(&points, tension));
        let shape = curve(Rule::FourPoint { tension }, 8, &even_cuts(arity).unwrap(), false).shape(&points, &[]);
        vertices(&shape, steps)
            .iter()
            .for_each(|(_, uv, found)| assert_near(&found.position, &plain[2 + (uv.x * 48.0).round() as usize], 1e-12));
    }
    let grid = random_points(36, 5);
    let twice = |line: &[Point]| four_point_step(&four_point_step(line, 1.0 / 16.0), 1.0 / 16.0);
    let rows: Vec<Vec<Point>> = grid.chunks(6).map(twice).collect();
    let patch = tensor::patch([Rule::FourPoint { tension: 1.0 / 16.0 }; 2], [6, 6], [2, 2]).unwrap();
    for (_, uv, found) in vertices(&patch.shape(&grid, &[]), 2) {
        let [i, j] = [uv.x, uv.y].map(|at| 2 + (at * 4.0).round() as usize);
        assert_near(&found.position, &twice(&rows.iter().map(|row| row[i]).collect::<Vec<_>>())[j], 1e-12);
    }
}

#[test]
fn the_ternary_four_point_rule_reproduces_cubics() {
    let cubic = |x: f64| Point::new(x, x * x * x - 2.0 * x * x, 0.0);
    let points: Vec<Point> = (0..7).map(|i| cubic(f64::from(i) / 3.0)).collect();
    let found = positions(
        &curve(Rule::FourPoint { tension: 1.0 / 16.0 }, 7, &even_cuts(3).unwrap(), false).shape(&points, &[]),
        3,
    );
    found.iter().for_each(|point| assert_near(point, &cubic(point.x), 1e-12));
}

#[test]
fn a_typed_mask_closes_up_as_chaikins_corner_cutting_does() {
    let points = random_points(5, 6);
    let cut = |p: Vec<Point>, _| {
        (0..p.len()).flat_map(|i| [0.25, 0.75].map(|t| p[i].lerp(&p[(i + 1) % p.len()], t))).collect::<Vec<_>>()
    };
    let fine = (0..3).fold(points.clone(), cut);
    // A quadratic B-spline touches the middle of each edge.
    let limit: Vec<Point> = (0..fine.len()).map(|i| (fine[i] + fine[(i + 1) % fine.len()]) / 2.0).collect();
    let found = positions(&curve(Rule::Mask(&[0.25, 0.75, 0.75, 0.25]), 5, &[0.5], true).shape(&points, &[]), 3);
    assert!(farthest(&found, &limit) < 1e-12);
    assert_near(&found[0], &found[found.len() - 1], 1e-12);
}

#[test]
fn the_matrices_are_those_that_the_paper_prints() {
    let check = |rule, size: usize, divisor: f64, first: &[f64]| {
        let maps = &curve(rule, size, &[0.5], false).system.kinds[0].maps;
        let printed = DMatrix::from_row_slice(size, size, first) / divisor;
        let turned = DMatrix::from_fn(size, size, |i, j| printed[(size - 1 - i, size - 1 - j)]);
        assert!(
            (maps[0].weights.to_dense() - printed).norm() < 1e-14
                && (maps[1].weights.to_dense() - turned).norm() < 1e-14,
            "{rule:?}"
        );
    };
    let rows = |rows: &[&[i32]]| rows.concat().into_iter().map(f64::from).collect::<Vec<_>>();
    check(
        Rule::Uniform { degree: 3 },
        5,
        8.0,
        &rows(&[&[4, 4, 0, 0, 0], &[1, 6, 1, 0, 0], &[0, 4, 4, 0, 0], &[0, 1, 6, 1, 0], &[0, 0, 4, 4, 0]]),
    );
    check(
        Rule::Clamped { degree: 3 },
        5,
        8.0,
        &rows(&[&[8, 0, 0, 0, 0], &[4, 4, 0, 0, 0], &[0, 6, 2, 0, 0], &[0, 3, 4, 1, 0], &[0, 2, 4, 2, 0]]),
    );
    check(Rule::Bezier, 3, 4.0, &rows(&[&[4, 0, 0], &[2, 2, 0], &[1, 2, 1]]));
    let keep = |i: usize| (0..7).map(move |j| if i == j { 16.0 } else { 0.0 });
    let insert = |i: usize| (0..7usize).map(move |j| *[-1.0, 9.0, 9.0, -1.0].get(j.wrapping_sub(i)).unwrap_or(&0.0));
    check(
        Rule::FourPoint { tension: 1.0 / 16.0 },
        7,
        16.0,
        &(0..3).flat_map(|i| keep(i + 1).chain(insert(i))).chain(keep(4)).collect::<Vec<_>>(),
    );
}

#[test]
fn the_lifted_maps_of_the_parabola_are_johns() {
    let points = [Point::zeros(), Point::new(0.5, 0.0, 0.0), Point::new(1.0, 1.0, 0.0)];
    for u in [0.1, 0.5, 0.73] {
        let shape = curve(Rule::Bezier, 3, &[u], false).shape(&points, &[]);
        let lifted = |map: usize| {
            Lift::new(&shape.points).unwrap().affine_map(&shape.system.kinds[0].maps[map].weights.to_dense())
        };
        // Equations 11 and 12, transposed to act on the row (x, y, 1).
        let v = 1.0 - u;
        assert!((lifted(0) - DMatrix::from_row_slice(3, 3, &[u, 0., 0., 0., u * u, 0., 0., 0., 1.])).norm() < 1e-14);
        assert!(
            (lifted(1) - DMatrix::from_row_slice(3, 3, &[v, 2. * u * v, 0., 0., v * v, 0., u, u * u, 1.])).norm()
                < 1e-14
        );
        positions(&shape, 8).iter().for_each(|p| assert!((p.y - p.x * p.x).abs() < 1e-14));
    }
}

#[test]
fn a_flat_net_can_be_lifted_and_its_maps_subdivide_it() {
    // The first rows of the identity would make this lift singular.
    let points: Vec<Point> = (0..16).map(|i| Point::new(f64::from(i % 4), f64::from(i / 4), 2.0)).collect();
    let shape = tensor::patch([Rule::Uniform { degree: 3 }; 2], [4, 4], [2, 2]).unwrap().shape(&points, &[]);
    let (lift, map) = (Lift::new(&shape.points).unwrap(), &shape.system.kinds[0].maps[3].weights);
    assert_eq!(lift.axes, [0, 1]);
    let image = &lift.matrix * lift.affine_map(&map.to_dense());
    (0..16).for_each(|i| {
        assert_near(&Point::new(image[(i, 0)], image[(i, 1)], 2.0), &(points[i] / 2.0 + Point::repeat(1.0)), 1e-12)
    });
}

#[test]
fn a_union_is_its_curves() {
    let points = random_points(7, 7);
    let union =
        curves(&[0..3, 3..7].map(|points| UnionPart { points, rule: Rule::Bezier, chain_degree: None }), &[0.5], false)
            .unwrap();
    for (root, uv, found) in vertices(&union.shape(&points, &[]), 4) {
        let net = [&points[..3], &points[3..]][root];
        assert_near(&found.position, &point_at(Rule::Bezier, net, uv.x), 1e-12);
    }
}

//! Bézier triangles against Bernstein's polynomials.

use super::*;
use crate::attractor::ifs::analysis::eigenvalues::eigenvalues;
use crate::attractor::ifs::{KindId, Letter};
use crate::attractor::schemes::bezier_triangle::{point_count, triangle};

/// Each control point's polynomial at a uv, row by row from the first edge.
fn bernstein(degree: usize, uv: &Uv) -> Vec<f64> {
    let term = |share: f64, power: usize| share.powi(power as i32) / (1..=power).product::<usize>() as f64;
    let indices = (0..=degree).flat_map(|k| (0..=degree - k).map(move |j| (j, k)));
    let of = |(j, k)| term(1.0 - uv.sum(), degree - j - k) * term(uv.x, j) * term(uv.y, k) / term(1.0, degree);
    indices.map(of).collect()
}

#[test]
fn a_triangle_of_any_degree_is_its_rational_polynomial() {
    for degree in [1, 2, 3, 4, 7, 12] {
        let points = random_points(point_count(degree), degree as u64);
        let weights: Vec<f64> = random_points(points.len(), 99).iter().map(|random| 0.5 + random.x).collect();
        let shape = triangle(degree).unwrap().shape(&points, &weights);
        let at = |uv: Uv| {
            crate::attractor::ifs::project(&crate::attractor::ifs::combine(&bernstein(degree, &uv), &shape.points))
        };
        for (_, uv, found) in vertices(&shape, 3) {
            assert_near(&found.position, &at(uv), 1e-12);
            let slope = |along: Uv| at(uv + along * 1e-6) - at(uv - along * 1e-6);
            assert_near(&found.normal, &slope(Uv::x()).cross(&slope(Uv::y())).normalize(), 1e-5);
        }
    }
}

#[test]
fn the_middle_map_of_a_cubic_is_turned() {
    let system = triangle(3).unwrap().system;
    let (corner, middle) = (system.kinds[0].maps[0].weights.to_dense(), system.kinds[0].maps[3].weights.to_dense());
    assert_eq!(middle.column(5).as_slice(), [0.0, 0.25, 0.25, 0.0, 0.25, 0.25, 0.25, 0.25, 0.25, 0.0]);
    assert!((system.at_address(KindId::FIRST, &[], &[Letter::new(3)]).0[5] - 2.0 / 9.0).abs() < 1e-14);
    for (map, ratio) in [(corner, 0.5f64), (middle, -0.5)] {
        let known = (0..=3).flat_map(|power| std::iter::repeat_n(ratio.powi(power), power as usize + 1));
        assert!(eigenvalues(&map).unwrap().iter().zip(known).all(|(found, known)| (found - known).norm() < 1e-7));
    }
}

#[test]
fn a_higher_degree_keeps_the_surface() {
    let points = random_points(10, 3);
    let raised = crate::attractor::schemes::bezier_triangle::degree_elevation(3).apply_to_points(&points);
    let [cubic, quartic] =
        [(3, points), (4, raised)].map(|(degree, net)| positions(&triangle(degree).unwrap().shape(&net, &[]), 3));
    cubic.iter().zip(&quartic).for_each(|(one, other)| assert_near(one, other, 1e-13));
}

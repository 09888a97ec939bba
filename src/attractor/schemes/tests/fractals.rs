use super::*;
use crate::attractor::ifs::analysis::dimension::dimension;
use crate::attractor::ifs::analysis::radius::{Effort, Verdict, spectral_bounds};
use crate::attractor::ifs::{ChaosGame, MapSet, TileShape};
use crate::attractor::schemes::affine::{self, AffineMap};
use crate::attractor::schemes::{RootedSystem, complex, matrices};
use crate::base::Bounds;
use nalgebra::Complex;

fn shape((rooted, net): (RootedSystem, Vec<Point>)) -> Shape {
    rooted.shape(&net, &[])
}

fn cloud(shape: &Shape, steps: u32) -> Vec<Point> {
    let exact = Level::points(Walk::new(shape, &Subset::full(shape.system.clone())), steps).exact();
    let points: Vec<Point> = exact.iter().map(|point| point.position).collect();
    assert_finite(&points);
    points
}

fn complex_curve(points: &[Point], spline_degree: Option<usize>, t: Complex<f64>) -> Shape {
    let spans = complex::Spans::new(points.len(), spline_degree).unwrap();
    spans.curve(t).unwrap().shape(&spans.net(points), &[])
}

/// The images of some points under every word of a length.
fn iterate(maps: &[AffineMap], start: &[Point], steps: u32) -> Vec<Point> {
    (0..steps).fold(start.to_vec(), |points, _| {
        maps.iter().flat_map(|map| points.iter().map(|point| map.at(point))).collect()
    })
}

fn plane(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

fn gasket() -> Vec<AffineMap> {
    [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]].map(|[e, f]| AffineMap::plane([0.5, 0.0, 0.0, 0.5, e, f])).to_vec()
}

#[test]
fn an_affine_attractor_is_its_own_image_and_the_chaos_game_stays_on_it() {
    let maps = [[0.0, 0.0, 0.0, 0.16, 0.0, 0.0], [0.6, 0.1, -0.1, 0.6, 0.0, 1.6], [0.2, -0.26, 0.23, 0.22, 0.0, 1.6]]
        .map(AffineMap::plane);
    let shape = shape(affine::attractor(&maps).unwrap());
    assert!(farthest(&cloud(&shape, 5), &iterate(&maps, &cloud(&shape, 0), 5)) < 1e-12);
    let fine = iterate(&maps, &[Point::zeros()], 11);
    let game = ChaosGame::new(&Subset::full(shape.system.clone())).unwrap();
    let (mut orbit, mut planes) =
        (game.orbit(1, crate::attractor::ifs::ContextId::FIRST), crate::attractor::ifs::Coordinates::default());
    orbit.fill(&shape.points, false, 4000, &mut planes);
    let samples: Vec<Point> =
        (0..4000).flat_map(|i| [orbit.point(&shape.points), nalgebra::Vector3::from(planes.get(i)).cast()]).collect();
    let (astray, gap) = (farthest(&samples, &fine), farthest(&cloud(&shape, 1), &samples));
    assert!(astray < 0.02 && gap < 0.3, "{astray} {gap}");
}

#[test]
fn control_points_reproduce_a_system_at_rest_and_deform_it_locally() {
    let mut points = vec![plane(0., 0.), plane(0.5, 0.), plane(1., 0.), plane(0.5, 0.5), plane(0., 1.), plane(0., 0.5)];
    let rooted = matrices::with_control_points(&gasket(), &points).unwrap();
    let at_rest = cloud(&rooted.shape(&points, &[]), 4);
    assert!(farthest(&at_rest, &cloud(&shape(affine::attractor(&gasket()).unwrap()), 4)) < 1e-12);
    points[2] += plane(0.2, 0.1);
    for (before, after) in at_rest.iter().zip(cloud(&rooted.shape(&points, &[]), 4)) {
        assert_eq!((before - after).norm() > 1e-9, before.x > 0.5, "only the part near the moved corner follows it");
    }
}

#[test]
fn fractal_interpolation_passes_through_its_data_and_gives_johns_parabola() {
    let data = [plane(1., 2.), plane(2., -1.), plane(2.5, 0.5), plane(4., 1.)];
    let rough = shape(affine::interpolation(&data, &[0.5, -0.4, 0.3]).unwrap());
    assert_eq!(rough.system.domain.tile_shape, TileShape::Segment);
    positions(&rough, 1).iter().zip(&data).for_each(|(found, given)| assert_near(found, given, 1e-12));
    let u = 0.3;
    let parabola =
        affine::interpolation(&[plane(0., 0.), plane(u, u * u), plane(1., 1.)], &[u * u, (1.0 - u) * (1.0 - u)]);
    positions(&shape(parabola.unwrap()), 8).iter().for_each(|p| assert!((p.y - p.x * p.x).abs() < 1e-13));
}

#[test]
fn johns_aggregate_stays_in_its_square_and_is_undefined_when_collinear() {
    let maps = |p: f64, u| {
        affine::aggregate_maps(
            &[plane(-5., 5.), plane(p, 0.), plane(5., -5.), plane(-5., -5.), plane(-p, 0.), plane(5., 5.)],
            &[u, u],
        )
    };
    for (p, u) in [(1.0, 0.5), (3.0, 0.5), (5.0, 0.5), (1.0, 0.1), (1.0, 0.3), (1.0, 0.7), (1.0, 0.9)] {
        let bounds = Bounds::of(&cloud(&shape(affine::attractor(&maps(p, u).unwrap()).unwrap()), 7));
        assert!(
            bounds.min.min() >= -5.0 - 1e-9 && bounds.max.max() <= 5.0 + 1e-9 && bounds.size().x > 4.0,
            "p = {p}, u = {u}: {bounds:?}"
        );
    }
    assert!(maps(0.0, 0.5).unwrap_err().to_string().contains("curve 1 are collinear"));
}

#[test]
fn complex_curves_follow_de_casteljau_in_complex_numbers() {
    let t = Complex::new(0.45, 0.3);
    let split = |net: &Vec<Complex<f64>>| {
        let rows: Vec<_> = std::iter::successors(Some(net.clone()), |row| {
            (row.len() > 1).then(|| row.windows(2).map(|z| z[0] + t * (z[1] - z[0])).collect())
        })
        .collect();
        [rows.iter().map(|row| row[0]).collect::<Vec<_>>(), rows.iter().rev().map(|row| row[row.len() - 1]).collect()]
    };
    for count in [2, 4, 6] {
        let points: Vec<Point> = random_points(count, 1).iter().map(|p| plane(p.x, p.y)).collect();
        let nets = (0..6).fold(vec![points.iter().map(|p| Complex::new(p.x, p.y)).collect::<Vec<_>>()], |nets, _| {
            nets.iter().flat_map(split).collect()
        });
        let found = positions(&complex_curve(&points, None, t), 6);
        found.iter().zip(nets).for_each(|(found, net)| assert_near(found, &plane(net[0].re, net[0].im), 1e-12));
    }
    assert!(
        complex::Spans::new(2, None)
            .unwrap()
            .curve(Complex::new(0.5, 0.9))
            .unwrap_err()
            .to_string()
            .contains("diverges")
    );
}

#[test]
fn a_complex_b_spline_at_a_real_t_is_the_ordinary_one() {
    let points = [plane(0., 0.), plane(1., 2.), plane(3., 1.), plane(4., 4.)];
    for (root, place, found) in vertices(&complex_curve(&points, Some(2), Complex::from(0.5)), 4) {
        let (p, u) = (&points[root..], place.x);
        assert_near(
            &found.position,
            &((p[0] * (1.0 - u).powi(2) + p[1] * (1.0 + 2.0 * u * (1.0 - u)) + p[2] * u * u) / 2.0),
            1e-13,
        );
    }
}

#[test]
fn levy_and_takagi_have_their_known_values() {
    let levy = complex_curve(&[Point::zeros(), Point::x()], None, Complex::new(0.5, 0.5));
    let maps = [[0.5, -0.5, 0.5, 0.5, 0.0, 0.0], [0.5, 0.5, -0.5, 0.5, 0.5, 0.5]].map(AffineMap::plane);
    assert!(farthest(&iterate(&maps, &[Point::zeros()], 8), &positions(&levy, 8)) < 1e-13);
    for (x, height) in [(0.25, 0.5), (0.5, 0.5), (0.375, 0.625), (1.0 / 3.0, 2.0 / 3.0)] {
        assert!((takagi(x) - height).abs() < 1e-13);
    }
}

#[test]
fn convergence_is_judged_by_products_and_not_by_single_maps() {
    let verdict = |linear: &[[f64; 4]]| {
        let maps: Vec<_> =
            (0..).zip(linear).map(|(i, &[a, b, c, d])| AffineMap::plane([a, b, c, d, f64::from(i), 0.0])).collect();
        spectral_bounds(&Subset::full(affine::attractor(&maps).unwrap().0.system), Effort::Thorough)
    };
    // Every eigenvalue is 0, yet the product of the two grows by 1.44.
    let growing = verdict(&[[0.0, 1.2, 0.0, 0.0], [0.0, 0.0, 1.2, 0.0]]);
    assert!(growing.verdict == Verdict::Diverges && (growing.lower - 1.2).abs() < 1e-6, "{growing:?}");
    // One map stretches by 1.5, yet every long product shrinks.
    let shrinking = verdict(&[[0.0, 1.5, 0.1, 0.0], [0.3, 0.0, 0.0, 0.3]]);
    assert!(
        shrinking.verdict == Verdict::Converges && (shrinking.lower - 0.15f64.sqrt()).abs() < 1e-6,
        "{shrinking:?}"
    );
}

#[test]
fn boxes_are_counted_where_no_formula_applies() {
    // A sheared gasket's maps are not similarities of the frame once one of them is also mirrored.
    let mut maps = gasket();
    maps[1] = AffineMap::plane([-0.5, -0.5, 0.0, 0.5, 1.0, 0.0]);
    let shape = shape(affine::attractor(&maps).unwrap());
    let found = dimension(&shape, &Subset::new(shape.system.clone(), MapSet::all(3))).unwrap();
    assert!(
        found.method == crate::attractor::ifs::analysis::dimension::Method::Estimate
            && (found.value - 3f64.log2()).abs() < 0.06,
        "{found:?}"
    );
}

//! What smooth shapes have in common: against closed forms wherever they stand, and against their fine triangles.

use super::intersections::{bezier, common, level_plane, moved, named, polylines, typed};
use super::*;
use crate::attractor::ifs::{Shape, Subset, Walk};
use crate::attractor::intersect::{CommonForm, Polyline, Section};
use crate::attractor::mesh::{Polygons, Tags, UnionFind};
use crate::attractor::schemes::tests::detail::detailed;
use crate::attractor::schemes::tests::meshes::{cube, double_cone, limit, polygons, random_mesh, schemes, welded};
use crate::attractor::schemes::tests::random_points;
use nalgebra::Rotation3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2, TAU};

/// The Bézier ordinate `index` of x to a power, at some degree, for x from −0.75 to 1.
fn ordinate(power: usize, degree: usize, index: usize) -> f64 {
    let mut symmetric = vec![1.0];
    for taken in 0..degree {
        let (argument, count) = (if taken < index { 1.0 } else { -0.75 }, (taken + 1) as f64);
        let mean = |k: usize| {
            let (without, with) = (symmetric.get(k).unwrap_or(&0.0), k.checked_sub(1).map_or(0.0, |k| symmetric[k]));
            (without * (count - k as f64) + with * argument * k as f64) / count
        };
        symmetric = (0..=taken + 1).map(mean).collect();
    }
    symmetric[power]
}

/// The graph of a polynomial. Each term is a factor, and the powers of x and y.
fn graph(terms: &[(f64, usize, usize)]) -> Object {
    let [across, up] = [0, 1].map(|axis| terms.iter().map(|term| [term.1, term.2][axis]).fold(1, usize::max));
    let point = |index: usize| {
        let (i, j) = (index % (across + 1), index / (across + 1));
        let height = terms.iter().map(|&(factor, x, y)| factor * ordinate(x, across, i) * ordinate(y, up, j)).sum();
        [ordinate(1, across, i), ordinate(1, up, j), height]
    };
    let points = Vec::from_iter((0..(across + 1) * (up + 1)).map(point));
    typed(&format!("patch = {{ basis = 'bezier', size = [{}, {}], points = {points:?} }}", across + 1, up + 1))
}

const CIRCLE: [[f64; 2]; 9] =
    [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.], [1., 0.]];

/// Turns a profile of radii and heights about the z axis. It is a line, or else a circle's control polygon.
fn turned(profile: &[[f64; 2]]) -> Object {
    let (round, is_line) = ("[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]", profile.len() == 2);
    let (degree, knots) = if is_line { (1, "[0, 0, 1, 1]") } else { (2, round) };
    let weight = |index: usize| if index % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
    let points = Vec::from_iter(profile.iter().flat_map(|&[r, z]| CIRCLE.map(|[x, y]| [r * x, r * y, z])));
    let weights = Vec::from_iter((0..points.len()).map(|i| weight(i % 9) * if is_line { 1.0 } else { weight(i / 9) }));
    let keys = format!("degree = [2, {degree}], size = [9, {}], knots = [{round}, {knots}]", profile.len());
    typed(&format!("patch = {{ basis = 'b-spline', {keys}, points = {points:?}, weights = {weights:?} }}"))
}

fn sharp_cube(centre: Point) -> Object {
    let (points, faces) = cube();
    let (points, faces) =
        (Vec::from_iter(points.iter().map(|at| <[f64; 3]>::from(at + centre))), Vec::from_iter(faces.iter()));
    typed(&format!("mesh = {{ points = {points:?}, faces = {faces:?}, crease_angle = 20 }}"))
}

#[derive(Debug, Clone, Copy)]
enum Expected {
    Nothing,
    Touch([f64; 3]),
    /// The numbers of open and of closed curves, and their length.
    Curves(usize, usize, f64),
    Area,
}

fn cases() -> Vec<(&'static str, Object, Object, Expected)> {
    use Expected::*;
    let tilted = |object: Object, angle: f64| moved(object, |point| Rotation3::new(Point::x() * angle) * point);
    let shifted = |object: Object, by: [f64; 3]| moved(object, |point| point + Point::from(by));
    let scaled = |object: Object, factor: f64| moved(object, |point| point * factor);
    let wide = |z: f64| shifted(scaled(level_plane(0.0), 1e4), [0.0, 0.0, z]);
    let (floor, sphere, ball) = (|| level_plane(0.0), || named("sphere", &[]), || tilted(named("sphere", &[]), 0.7));
    let (pipe, torus) = (|| turned(&[[1.0, -2.0], [1.0, 2.0]]), || turned(&CIRCLE.map(|[x, y]| [2.0 + x, y])));
    let (cube, bowl) = (|| sharp_cube(Point::zeros()), [(1.0, 2, 0), (0.5, 0, 2)]);
    let loop_of = |depth: f64| Curves(0, 1, TAU * (2.0 * depth).sqrt());
    // This is the length of an ellipse whose half axes are 1 and √2.
    let ellipse = 7.640_395_578;
    vec![
        ("a saddle", graph(&[(1.0, 2, 0), (-1.0, 0, 2)]), floor(), Curves(2, 0, 3.25 * SQRT_2)),
        ("a saddle along the tiles", graph(&[(1.0, 1, 1)]), floor(), Curves(2, 0, 3.5)),
        ("two pipes", pipe(), tilted(pipe(), FRAC_PI_2), Curves(0, 2, 2.0 * ellipse)),
        (
            "Viviani's curve",
            scaled(sphere(), 2.0),
            shifted(moved(pipe(), |at| at + Point::z() * at.z), [1., 0., 0.]),
            Curves(0, 1, 2.0 * ellipse),
        ),
        ("Villarceau's circles", torus(), tilted(floor(), TAU / 12.0), Curves(0, 2, 4.0 * TAU)),
        ("a cubic crossing", graph(&[(1.0, 3, 0)]), floor(), Curves(1, 0, 1.75)),
        ("a quartic valley", graph(&[(1.0, 4, 0)]), wide(0.0), Curves(1, 0, 1.75)),
        (
            "a slanting valley",
            graph(&[(1.0, 2, 0), (-1.0, 1, 1), (0.25, 0, 2)]),
            floor(),
            Curves(1, 0, 1.75 * 1.25f64.sqrt()),
        ),
        ("a torus on a floor", torus(), level_plane(-1.0), Curves(0, 1, 2.0 * TAU)),
        ("a torus just in a floor", torus(), level_plane(1e-7 - 1.0), Curves(0, 2, 4.0 * TAU)),
        ("a torus just over a floor", torus(), level_plane(-1e-9 - 1.0), Nothing),
        ("a ball in a pipe", ball(), pipe(), Curves(0, 1, TAU)),
        ("a ball further over in a pipe", tilted(sphere(), 1.2), pipe(), Curves(0, 1, TAU)),
        ("a flat touch", graph(&[(1.0, 4, 0), (1.0, 0, 4)]), floor(), Touch([0.0; 3])),
        ("a long touch", graph(&[(1.0, 2, 0), (1.0, 0, 4)]), floor(), Touch([0.0; 3])),
        (
            "a flat touch of two bowls",
            graph(&bowl),
            graph(&[&bowl[..], &[(1.0, 4, 0), (1.0, 0, 4)]].concat()),
            Touch([0.0; 3]),
        ),
        (
            "a sextic touch",
            bezier(&format!("{:?}", Vec::from_iter((0..=6).map(|i| [ordinate(1, 6, i), ordinate(6, 6, i)])))),
            bezier("[[-1, 0], [2, 0]]"),
            Touch([0.0; 3]),
        ),
        ("a ball on a wide floor", ball(), wide(1.0), Touch([0.0, 0.0, 1.0])),
        ("pole to pole", sphere(), shifted(sphere(), [0.0, 0.0, 2.0]), Touch([0.0, 0.0, 1.0])),
        ("beside a pole", tilted(sphere(), 1e-5), level_plane(1.0), Touch([0.0, 0.0, 1.0])),
        ("a small loop on a wide floor", ball(), wide(1.0 - 1e-7), loop_of(1e-7)),
        ("a loop of a millionth", ball(), level_plane(1.0 - 1.5e-12), loop_of(1.5e-12)),
        ("a loop about a pole", sphere(), level_plane(1.0 - 1e-9), loop_of(1e-9)),
        ("a near miss", ball(), level_plane(1.0 + 1e-10), Nothing),
        ("a sphere just within another", ball(), scaled(sphere(), 1.0 + 1e-9), Nothing),
        ("two spheres that are nearly one", ball(), shifted(sphere(), [1e-6, 0.0, 0.0]), Curves(0, 1, TAU)),
        ("one sphere twice", ball(), sphere(), Area),
        ("a short overlap", bezier("[[0, 0], [1, 0]]"), bezier("[[0.9995, 0], [3, 0]]"), Curves(1, 0, 0.0005)),
        ("a narrow overlap", floor(), shifted(floor(), [7.999, 0.0, 0.0]), Area),
        ("side by side", floor(), shifted(floor(), [8.0, 1.0, 0.0]), Curves(1, 0, 7.0)),
        (
            "a ruling",
            graph(&[(1.0, 1, 1)]),
            bezier("[[0.5, -2, -1], [0.5, 2, 1]]"),
            Curves(1, 0, 1.75 * 1.25f64.sqrt()),
        ),
        ("a cube on its face", cube(), level_plane(1.0), Area),
        ("a cube on its edge", tilted(cube(), TAU / 8.0), level_plane(SQRT_2), Curves(1, 0, 2.0)),
        ("a cube through two edges", tilted(cube(), TAU / 8.0), floor(), Curves(0, 1, 4.0 + 4.0 * SQRT_2)),
        ("two cubes", cube(), sharp_cube([0.5, 0.6, 0.7].into()), Curves(0, 1, 8.4)),
    ]
}

#[test]
fn each_case_has_its_form_however_it_is_moved_turned_and_scaled() {
    let check = |(seed, (name, one, other, expected)): (usize, (&str, Object, Object, Expected))| {
        let random = random_points(4, seed as u64);
        let motions = [
            (Point::zeros(), Point::zeros(), 1.0),
            (3.0 * random[0], random[1], 1e-7),
            (3.0 * random[2], -random[3], 3e8),
        ];
        for (round, (turn, shift, factor)) in motions.into_iter().enumerate() {
            let place = |point: Point| (Rotation3::new(turn) * point + shift) * factor;
            let mut operands = [&one, &other].map(|own| moved(own.clone(), place));
            operands.rotate_left(round % 2);
            let [one, other] = operands;
            let figure = common(one, other);
            let (set, lines) = (figure.common_set().unwrap(), || polylines(&figure));
            let (is_right, dimension) = match (expected, set.form().unwrap()) {
                (Expected::Nothing, CommonForm::Empty) => (true, None),
                (Expected::Touch(at), CommonForm::Points(found)) => {
                    // A gap of x⁴ is lost in rounding as far out as this.
                    (matches!(found[..], [only] if (only - place(at.into())).norm() < 3e-4 * factor), Some(0.0))
                }
                (Expected::Curves(open, closed, length), CommonForm::Curves(_)) => {
                    let lines = lines();
                    let counts =
                        [false, true].map(|is_closed| lines.iter().filter(|own| own.is_closed == is_closed).count());
                    let share = lines.iter().map(Polyline::length).sum::<f64>() / (length * factor);
                    // Rounding leaves the depth of the least loop open by some thousandths.
                    let allowed = if length < 1e-4 { 0.02 } else { 0.002 };
                    assert!(
                        counts == [open, closed] && (share - 1.0).abs() < allowed,
                        "{name}, {round}: {counts:?}, {share}"
                    );
                    (true, Some(1.0))
                }
                (Expected::Area, CommonForm::Area) => (true, Some(2.0)),
                _ => (false, None),
            };
            assert!(is_right, "{name}, {round}: {} at {:?}, not {expected:?}", set.summary(), set.samples().first());
            assert_eq!(figure.dimension().map(|own| (own.value, own.error)), dimension.map(|value| (value, None)));
        }
    };
    // Each failure is printed, so that one run shows them all.
    let fails = |case| std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(case))).is_err();
    assert_eq!(cases().into_par_iter().enumerate().map(fails).filter(|&has_failed| has_failed).count(), 0);
}

/// Cuts some triangles with a plane, and returns the length of each loop.
fn loops_of_triangles(points: &[Point], faces: &Polygons, height: impl Fn(&Point) -> f64) -> Vec<f64> {
    let (mut numbers, mut segments) = (FxHashMap::default(), Vec::new());
    for triangle in faces.fans() {
        let mut crossing = |side: usize| {
            let ends = [triangle[side], triangle[(side + 1) % 3]];
            let [a, b] = ends.map(|end| points[end as usize]);
            if (height(&a) < 0.0) == (height(&b) < 0.0) {
                return None;
            }
            let next = numbers.len() as u32;
            let number = *numbers.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_insert(next);
            Some((number, a.lerp(&b, height(&a) / (height(&a) - height(&b)))))
        };
        if let [from, to] = Vec::from_iter((0..3).filter_map(&mut crossing))[..] {
            segments.push((from.0, to.0, (to.1 - from.1).norm()));
        }
    }
    let (mut loops, mut lengths) = (UnionFind::new(numbers.len()), vec![0.0; numbers.len()]);
    segments.iter().for_each(|&(from, to, _)| loops.union(from, to));
    segments.iter().for_each(|&(from, _, length)| lengths[loops.find(from) as usize] += length);
    lengths.into_iter().filter(|length| *length > 0.0).collect()
}

/// `like` is the same surface without detail, and its triangles are those after some steps.
fn assert_cut_as_its_triangles(name: &str, shape: &Shape, like: &Shape, steps: u32) {
    let (vertices, faces) = welded(like, steps);
    let (points, whole) = (Vec::from_iter(vertices.iter().map(|own| own.position)), Subset::full(shape.system.clone()));
    let size = Bounds::of(&points).diagonal();
    for (seed, turn) in random_points(5, points.len() as u64).into_iter().enumerate() {
        let (rotation, through) = (Rotation3::new(4.0 * turn), 0.9 * points[seed * 7919 % points.len()]);
        let plane = snapshot(&Scene::of(vec![moved(level_plane(0.0), |at| through + rotation * at * size)]));
        let Section::Curves(curves) = Section::new([Walk::new(shape, &whole), first(&plane).walk()], false) else {
            panic!("{name}, plane {seed}: no curves")
        };
        let (found, height) = (curves.polylines(|chord, _| chord.sag > 1e-5 * size), |at: &Point| {
            (rotation.inverse() * (at - through)).z
        });
        assert!(curves.alone.is_empty() && found.iter().all(|own| own.is_closed), "{name}, plane {seed}");
        assert!(
            found.iter().flat_map(|own| &own.points).all(|point| height(point).abs() < 1e-9),
            "{name}, plane {seed}"
        );
        let [found, expected] =
            [found.iter().map(Polyline::length).collect(), loops_of_triangles(&points, &faces, height)].map(
                |mut lengths: Vec<f64>| {
                    lengths.retain(|length| *length > 0.05 * size);
                    lengths.sort_by(f64::total_cmp);
                    lengths
                },
            );
        let are_alike =
            found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.003 * size);
        assert!(are_alike, "{name}, plane {seed}: {found:?}, not {expected:?}");
    }
}

#[test]
fn random_planes_cut_closed_meshes_as_they_cut_their_fine_triangles() {
    let corners = [[0., 0., -1.], [0., 0., 1.], [2., -0.1, -1.], [2., -0.1, 1.], [2., 0.1, -1.], [2., 0.1, 1.]];
    let wedge = (
        corners.map(|at| Point::from(at) - Point::x()).into(),
        polygons(&[&[0, 2, 3, 1], &[2, 4, 5, 3], &[4, 0, 1, 5], &[0, 4, 2], &[1, 3, 5]]),
    );
    let meshes = [
        ("cones", double_cone(7), None),
        ("ring", random_mesh(3, 5, true), None),
        ("wedge", wedge, Some(20.0)),
        ("creased ring", random_mesh(4, 5, true), Some(50.0)),
    ];
    Vec::from_iter(schemes()).into_par_iter().for_each(|scheme| {
        let steps = if scheme.parts() == 2 { 6 } else { 4 };
        for (name, (points, faces), crease_angle) in
            meshes.iter().filter(|mesh| mesh.2.is_none() || scheme.has_creases())
        {
            let shape = limit(points, faces, &Tags { crease_angle: *crease_angle, ..Tags::default() }, scheme);
            assert_cut_as_its_triangles(&format!("{name} under {scheme:?}"), &shape, &shape, steps);
        }
        let with_detail = detailed(&cube(), scheme, 2, |point| *point);
        assert_cut_as_its_triangles(
            &format!("detail under {scheme:?}"),
            &with_detail.shape,
            &with_detail.finest,
            steps - 1,
        );
    });
}

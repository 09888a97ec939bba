//! The numbers that a report gives, against closed forms.

use crate::attractor::ifs::analysis::dimension::Method;
use crate::attractor::ifs::analysis::eigenvalues::eigenvalues;
use crate::attractor::ifs::analysis::radius::Verdict;
use crate::attractor::ifs::{Letter, Subset};
use crate::attractor::mesh::Polygons;
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::tests::meshes::double_cone;
use crate::attractor::schemes::tests::random_points;
use crate::base::{Choices, Point};
use crate::output::inspect::report::{Facts, ObjectReport, Report};
use crate::scene::document::Scene;
use crate::scene::document::tests::{built_in, with_object};
use crate::scene::evaluate::tests::{failure, first, snapshot};
use crate::scene::objects::SliderLocation;
use nalgebra::{Matrix2, Vector2};

pub fn with_mesh(scheme: &str, (points, faces): (Vec<Point>, Polygons)) -> Scene {
    let (points, faces) = (Vec::from_iter(points.iter().map(|at| [at.x, at.y, at.z])), Vec::from_iter(faces.iter()));
    with_object(&format!("mesh = {{ scheme = '{scheme}', points = {points:?}, faces = {faces:?} }}"))
}

/// Writes affine maps of the plane, each given by its matrix and its shift.
pub fn affine(maps: impl IntoIterator<Item = (Matrix2<f64>, Vector2<f64>)>) -> String {
    let typed = maps.into_iter().map(|(m, shift)| {
        format!("{{ matrix = {:?}, shift = {:?} }}", [[m.m11, m.m12], [m.m21, m.m22]], [shift.x, shift.y])
    });
    format!("affine.maps = [{}]", Vec::from_iter(typed).join(", "))
}

pub fn report(scene: &Scene) -> Report {
    Report::new(scene, &snapshot(scene))
}

pub fn facts(object: &str) -> Facts {
    report(&with_object(object)).summary
}

/// Writes a four-point curve on the graph of a function with random values.
fn four_point(tension: f64, count: usize) -> String {
    let points: Vec<_> = (0..).zip(random_points(count, 1)).map(|(x, point)| [f64::from(x), point.y]).collect();
    format!("curve = {{ basis = 'four-point', tension = {tension}, points = {points:?} }}")
}

fn tensor_four_point(tension: f64) -> String {
    let mask = [-tension, 0.0, 0.5 + tension, 1.0, 0.5 + tension, 0.0, -tension];
    let rows = mask.map(|a| mask.map(|b| a * b));
    format!("lattice = {{ rule = 'mask', outline = 'square', mask = {rows:?} }}")
}

#[track_caller]
fn assert_dimension(object: &str, expected: f64, method: Method) {
    let found = facts(object).dimension.0.unwrap();
    assert_eq!((found.method, found.error.is_some()), (method, method == Method::Estimate), "{object}");
    assert!(
        (found.value - expected).abs() < found.error.map_or(1e-9, |error| error.min(0.02)),
        "{found} for {expected}"
    );
}

#[test]
fn convergence_belongs_to_the_rule_at_any_size_of_net() {
    for count in [6, 49, 129, 130, 1000] {
        assert!(failure(&with_object(&four_point(0.55, count))).contains("diverges"), "{count}");
        assert_eq!(facts(&four_point(0.4, count)).joint_spectral_radius.unwrap().verdict, Verdict::Converges);
    }
}

#[test]
fn a_rough_rule_has_an_estimate_and_never_the_dimension_of_its_parameter() {
    for count in [12, 49] {
        assert_dimension(&four_point(0.4, count), 1.44, Method::Estimate);
        assert_dimension(&four_point(0.25, count), 1.03, Method::Estimate);
        assert_dimension(&four_point(0.0625, count), 1.0, Method::Exact);
    }
    assert_dimension(&tensor_four_point(0.0625), 2.0, Method::Exact);
    let rough = facts(&tensor_four_point(0.45)).dimension.0.unwrap();
    assert!((rough.value - 2.56).abs() < rough.error.unwrap().min(0.06), "{rough:?}");

    let steps = "curve = { basis = 'mask', mask = [1, 1], points = [[0, 0], [1, 1], [2, 0]] }";
    assert_dimension(steps, 0.0, Method::Exact);
    assert_eq!(facts(steps).joint_spectral_radius.unwrap().verdict, Verdict::Diverges);
}

#[test]
fn affine_systems_have_their_closed_forms() {
    let function = |points: &str, scales: &str| format!("interpolation = {{ points = {points}, scales = {scales} }}");
    assert_dimension(&function("[[0, 0], [0.3, 0.09], [1, 1]]", "[0.09, 0.49]"), 1.0, Method::Exact);
    for height in [0.01, 1.0, 100.0] {
        assert_dimension(
            &function(&format!("[[0, 0], [1, {height}], [2, 0]]"), "[0.8, 0.8]"),
            1.0 + 1.6f64.log2(),
            Method::Exact,
        );
    }
    assert_dimension(&function("[[0, 0], [1, 1], [2, 2]]", "[0.8, 0.8]"), 1.0, Method::Exact);
    for odds in [[1, 1, 1], [1000, 1, 1]] {
        let cell =
            |(shift, odds): (&str, i32)| format!("{{ scale = ['1/3', '1/2'], shift = {shift}, probability = {odds} }}");
        let maps: Vec<_> = ["[0, 0]", "['2/3', 0]", "['1/3', '1/2']"].into_iter().zip(odds).map(cell).collect();
        assert_dimension(&format!("affine.maps = [{}]", maps.join(", ")), 1.0 + 1.5f64.log(3.0), Method::Exact);
    }
    assert_dimension("affine.maps = [{ scale = 0.7 }, { scale = 0.7, shift = [0.3, 0.1] }]", 1.0, Method::Similarity);
    // This is the same carpet, rotated by 45°.
    let turned = "matrix = [['5/12', '-1/12'], ['-1/12', '5/12']]";
    let maps =
        format!("{{ {turned} }}, {{ {turned}, shift = ['2/3', '2/3'] }}, {{ {turned}, shift = ['-1/6', '5/6'] }}");
    assert_dimension(&format!("affine.maps = [{maps}]"), 1.0 + 1.5f64.log(3.0), Method::Estimate);
}

#[test]
fn smoothness_agrees_with_the_known_exponents() {
    let exponent = |object: &str| facts(object).holder_exponent.unwrap();
    let mask = |entries: &str| {
        format!("curve = {{ basis = 'mask', {entries}, points = [[0,0], [1,1], [2,0], [3,2], [4,0], [5,1]] }}")
    };
    assert_eq!(exponent(&mask("mask = [1, 4, 6, 4, 1], divisor = 8")).to_string(), "C2, Hölder exponent 3");
    assert_eq!(exponent(&mask("mask = [1, 3, 3, 1], divisor = 4")).to_string(), "C1, Hölder exponent 2");
    let cubic = exponent(&four_point(0.0625, 6));
    assert!(cubic.lower > 1.9 && cubic.upper == 2.0, "{cubic:?}");
    assert_eq!([0.19, 0.196].map(|tension| facts(&four_point(tension, 6)).continuous_derivatives), [Some(1), Some(0)]);
    assert!(exponent(&four_point(0.196, 6)).upper < 1.0);
    let rows = "[0, 0, 1, 2, 1], [0, 2, 6, 6, 2], [1, 6, 10, 6, 1], [2, 6, 6, 2, 0], [1, 2, 1, 0, 0]";
    let typed =
        exponent(&format!("lattice = {{ rule = 'mask', outline = 'triangle', divisor = 16, mask = [{rows}] }}"));
    assert!(typed.lower > 2.9 && typed.upper == Scheme::Loop.properties().holder_exponent, "{typed:?}");
}

#[test]
fn the_radius_of_a_smooth_surface_is_that_of_its_parameter() {
    for name in ["loop-hexagon", "bicubic", "torus", "four-point-patch"] {
        let bounds = report(&built_in(name)).summary.joint_spectral_radius.unwrap();
        assert!((bounds.lower - 0.5).abs() < 1e-6 && (bounds.upper - 0.5).abs() < 1e-6, "{name}: {bounds:?}");
    }
}

#[test]
fn the_eigenvalues_at_a_valence_are_those_of_the_maps_there() {
    for (scheme, valence) in Scheme::CHOICES.iter().flat_map(|scheme| [3, 5, 7].map(|n| (scheme.name, n))) {
        let scene = with_mesh(scheme, double_cone(valence as u32));
        let (snapshot, all) = (snapshot(&scene), report(&scene).summary.extraordinary_vertices);
        let (Subset { system, .. }, root) = (&*first(&snapshot).whole, first(&snapshot).shape.roots.list[0]);
        let of_map = eigenvalues(&system.repeated(root.kind, &[Letter::new(0)]).unwrap().to_dense()).unwrap();
        let own = &all.iter().find(|found| found.analysis.valence == valence).unwrap().analysis.eigenvalues;
        assert!((own[1] - of_map[1].re).abs() < 1e-6, "{scheme}, {valence}: {own:?} against {of_map:?}");
        assert!(
            own.iter().all(|value| of_map.iter().any(|other| (other - value).norm_sqr() < 1e-8)),
            "{scheme}, {valence}: {own:?} against {of_map:?}"
        );
    }
    let mut cube = built_in("creased-cube");
    let crate::scene::objects::Geometry::MeshObject(mesh) = &mut *cube.objects[0].geometry else { unreachable!() };
    mesh.creases.clear();
    let for_the_panel = ObjectReport::without_valences("cube", snapshot(&cube).figures().next().unwrap());
    assert!(for_the_panel.facts.extraordinary_vertices.is_empty());
    let cube = report(&cube).objects.remove(0);
    let [corners] = &cube.facts.extraordinary_vertices[..] else { panic!("{:?}", cube.facts) };
    assert!(corners.vertices == 8 && (corners.analysis.eigenvalues[1] - 0.410_097).abs() < 1e-6);
    assert!(cube.map_details.iter().all(|map| map.leading_eigenvalues().is_some()));
}

#[test]
fn an_affine_map_is_reported_in_the_coordinates_that_it_was_typed_in() {
    let maps = "{ scale = ['1/2', '1/4'] }, { matrix = [[0.5, 0], [-0.5, 0.25]], shift = [0.5, -0.25] }, { scale = 0.5, rotation = 90 }";
    let report = report(&with_object(&format!("affine.maps = [{maps}]")));
    let equations: Vec<_> =
        report.objects[0].map_details.iter().map(|map| map.affine.as_ref().unwrap().equations().join(", ")).collect();
    assert_eq!(
        equations,
        ["x′ = 0.5 x, y′ = 0.25 y", "x′ = 0.5 x + 0.5, y′ = −0.5 x + 0.25 y − 0.25", "x′ = −0.5 y, y′ = 0.5 x"]
    );
}

#[test]
fn each_slider_says_where_it_is_shown() {
    let locations = |object: &str| {
        Vec::from_iter(with_object(object).objects[0].geometry.parameter_values().iter().map(|own| own.slider.location))
    };
    let curve = "curve = { basis = 'bezier', points = [[0, 0], [1, 1]], weights = [1, 2] }";
    assert_eq!(locations(curve), [SliderLocation::Shape, SliderLocation::PointCard, SliderLocation::PointCard]);
    let faces = "points = [[0, 0], [1, 0], [0, 1]], faces = [[0, 1, 2]]";
    let mesh = format!("mesh = {{ {faces}, vertex_weights = [{{ valence = 5, weight = 0.5 }}] }}");
    assert_eq!(locations(&mesh), [SliderLocation::Analysis]);
}

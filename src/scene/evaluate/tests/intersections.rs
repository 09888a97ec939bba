//! Intersections against closed forms, and against dimensions that were counted on dyadic cells.

use super::*;
use crate::attractor::ifs::analysis::dimension::Method;
use crate::attractor::intersect::{CommonForm, Polyline};
use crate::base::Cancel;
use crate::scene::objects::Geometry;
use crate::scene::objects::types::intersection::Intersection;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

pub fn typed(table: &str) -> Object {
    with_object(table).objects.remove(0)
}

pub fn named(name: &str, off: &[usize]) -> Object {
    let mut object = built_in(name).objects.remove(0);
    object.patterns.off = off.to_vec();
    object
}

fn forbidding(word: [usize; 2], mut object: Object) -> Object {
    object.patterns.never = vec![word.into()];
    object
}

pub fn moved(mut object: Object, to: impl Fn(Point) -> Point) -> Object {
    move_points(&mut object, to);
    object
}

pub fn bezier(points: &str) -> Object {
    typed(&format!("curve = {{ basis = \"bezier\", points = {points} }}"))
}

pub fn level_plane(z: f64) -> Object {
    let square = typed("patch = { basis = \"bezier\", size = [2, 2], points = [[-4, -4], [4, -4], [-4, 4], [4, 4]] }");
    moved(square, |point| point + Point::z() * z)
}

fn scene_of(operands: [Object; 2]) -> Scene {
    let hidden = operands.into_iter().map(|object| Object { hidden: true, ..object });
    Scene::of(hidden.chain([Object::new(Geometry::Intersection(Intersection { of: [1, 2] }))]).collect())
}

pub fn common(one: Object, other: Object) -> Arc<Figure> {
    let mut evaluator = Evaluator::default();
    evaluator.snapshot(&scene_of([one, other]), 0.0).unwrap();
    evaluator.stages[2].figure.clone().unwrap()
}

pub fn polylines(figure: &Figure) -> Vec<Polyline> {
    figure.common_set().unwrap().exact_polylines(None, &Cancel::default()).unwrap()
}

fn vertices(figure: &Figure) -> Vec<Point> {
    polylines(figure).into_iter().flat_map(|polyline| polyline.points).collect()
}

#[track_caller]
fn assert_points(figure: &Figure, expected: &[[f64; 3]], tolerance: f64) {
    let Some(CommonForm::Points(found)) = figure.common_set().unwrap().form() else { panic!("it is not points") };
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(
        farthest(&Vec::from_iter(expected.iter().map(|&point| Point::from(point))), found) < tolerance,
        "{found:?}"
    );
}

/// Asserts that there is one curve, and that `off`, the distance from both shapes, vanishes at its vertices.
#[track_caller]
fn assert_curve(figure: &Figure, is_closed: bool, length: f64, off: impl Fn(&Point) -> f64) {
    let found = polylines(figure);
    assert_eq!(Vec::from_iter(found.iter().map(|own| own.is_closed)), [is_closed]);
    assert!(found[0].points.iter().all(|point| off(point) < 1e-10));
    let found: f64 = found[0].segments().map(|[from, to]| (to - from).norm()).sum();
    assert!((found / length - 1.0).abs() < 1e-4, "a length of {found}, not {length}");
}

#[test]
fn two_curves_give_each_crossing_once() {
    // This is Chebyshev's polynomial of degree 5, whose middle root is where both curves are split.
    let quintic = bezier("[[-1, -1], [-0.6, 9], [-0.2, -21], [0.2, 21], [0.6, -9], [1, 1]]");
    let roots = [1.0, 3.0, 5.0, 7.0, 9.0].map(|odd| [(odd * FRAC_PI_2 / 5.0).cos(), 0.0, 0.0]);
    assert_points(&common(quintic, bezier("[[-2, 0], [2, 0]]")), &roots, 1e-10);

    let (circle, height) = (named("circle", &[]), 0.75f64.sqrt());
    let beside = moved(circle.clone(), |point| point + Point::x());
    assert_points(&common(circle.clone(), beside), &[[0.5, height, 0.0], [0.5, -height, 0.0]], 1e-10);
    let through = bezier("[[0.6, 0, -3], [0.6, 0, 2]]");
    assert_points(&common(named("sphere", &[]), through), &[[0.6, 0.0, 0.8], [0.6, 0.0, -0.8]], 1e-10);
}

#[test]
fn shapes_that_touch_give_one_point_and_those_that_just_miss_give_none() {
    let (circle, sphere) = (named("circle", &[]), named("sphere", &[]));
    let beside = |object: &Object, by: f64| moved(object.clone(), |point| point + Point::new(0.6, 0.8, 0.0) * by);
    assert_points(&common(circle.clone(), beside(&circle, 2.0)), &[[0.6, 0.8, 0.0]], 1e-6);
    assert_points(&common(sphere.clone(), beside(&sphere, 2.0)), &[[0.6, 0.8, 0.0]], 1e-6);
    let around = moved(sphere.clone(), |point| point * 1.001);
    for (one, other) in
        [(&circle, beside(&circle, 2.0 + 1e-9)), (&sphere, beside(&sphere, 2.0 + 1e-9)), (&sphere, around)]
    {
        let figure = common(one.clone(), other);
        assert_eq!((figure.emptiness(), figure.dimension()), (Some("the two objects have no point in common"), None));
    }
}

#[test]
fn two_smooth_surfaces_give_polylines_that_are_on_both() {
    let off_the_sphere = |point: &Point| (point.norm() - 1.0).abs();
    // The equator runs along the sides of the tiles.
    for z in [0.0, 0.6] {
        let figure = common(named("sphere", &[]), level_plane(z));
        assert_curve(&figure, true, TAU * (1.0 - z * z).sqrt(), |point| off_the_sphere(point) + (point.z - z).abs());
    }
    let centre = Point::new(0.48, 0.6, 0.64);
    let figure = common(named("sphere", &[]), moved(named("sphere", &[]), |point| point + centre));
    assert_curve(&figure, true, TAU * 0.75f64.sqrt(), |point| {
        off_the_sphere(point) + off_the_sphere(&(point - centre))
    });
    // This curve ends at two of the octant's boundaries.
    let figure = common(named("octant", &[]), level_plane(0.6));
    assert_curve(&figure, false, 0.8 * FRAC_PI_2, |point| off_the_sphere(point) + (point.z - 0.6).abs());
}

#[test]
fn shapes_that_coincide_in_part_give_that_part() {
    let figure = common(bezier("[[0, 0], [2, 1]]"), bezier("[[1, 0.5], [1.4, 0.7], [3, 1.5]]"));
    assert_curve(&figure, false, 1.25f64.sqrt(), |point| (point.y - point.x / 2.0).abs());
    let area = common(named("sphere", &[]), named("octant", &[])).dimension().unwrap();
    assert!((area.value - 2.0).abs() < 0.02, "{area}");
}

#[test]
fn subsets_of_shapes_that_touch_have_that_point_or_none() {
    let floor = |z: f64| moved(level_plane(z), |point| Point::new(1e5 * point.x, 1e5 * point.y, point.z));
    // The sphere's pole is a side of each of its patches, which is in its last three maps.
    assert_points(&common(named("sphere", &[3]), floor(1.0)), &[[0.0, 0.0, 1.0]], 1e-5);
    assert_eq!(common(named("sphere", &[7, 8, 9]), floor(1.0)).dimension(), None);
}

#[test]
fn a_map_that_never_shrinks_leaves_the_intersection_undecided() {
    let turning = typed("affine.maps = [{ scale = 1, rotation = 40 }, { scale = 0.5, shift = [0, 1] }]");
    let figure = common(turning, bezier("[[-3, 0.3], [3, 0.1]]"));
    assert!(matches!(figure.common_set().unwrap().form(), Some(CommonForm::Undecided)) && figure.dimension().is_none());
}

#[test]
fn a_sketch_is_near_the_set_and_is_never_taken_for_it() {
    let posed = |z: f64| scene_of([named("sphere", &[]), level_plane(z)]).at(0.0).unwrap().objects.remove(2);
    let mut stages = Stages::default();
    assert!(!stages.update_in_haste(&posed(0.3)).unwrap().is_sketch());
    let sketch = stages.update_in_haste(&posed(0.6)).unwrap();
    assert!(sketch.is_sketch() && vertices(&sketch).iter().all(|point| (point.xy().norm() - 0.8).abs() < 1e-5));
    assert_curve(&stages.update(&posed(0.6)).unwrap(), true, 0.8 * TAU, |point| (point.xy().norm() - 0.8).abs());
}

#[test]
fn a_line_across_the_carpet_gives_cantors_set() {
    let [_, carpet, line] = <[_; 3]>::try_from(built_in("carpet-and-line").objects).unwrap();
    let figure = common(carpet, line);
    let points = vertices(&figure);
    let off_cantor = |x: f64| (0..12).fold(x / 3.0, |x, _| if x < 0.5 { 3.0 * x } else { 3.0 * x - 2.0 });
    assert!(points.iter().all(|point| (point.y - 1.5).abs() < 1e-10 && (-1e-4..1.0001).contains(&off_cantor(point.x))));
    let ends = (0..8).fold(vec![0.0], |ends, _| ends.iter().flat_map(|x| [x / 3.0, x / 3.0 + 2.0]).collect());
    assert!(farthest(&Vec::from_iter(ends.iter().map(|&x| Point::new(x, 1.5, 0.0))), &points) < 1e-4);
    let found = figure.dimension().unwrap();
    assert!((found.value - 2f64.log(3.0)).abs() <= found.error.unwrap().min(0.05), "{found}");
}

#[test]
fn the_sponges_diagonal_section_has_the_dimension_of_its_stars() {
    let found = snapshot(&built_in("sponge-section")).figures().next().unwrap().dimension().unwrap();
    assert_eq!(found.method, Method::Estimate);
    assert!((found.value - 1.818410).abs() <= found.error.unwrap() && found.error <= Some(0.05), "{found}");
}

/// By Marstrand's theorem, almost every line that meets the carpet takes 1 from its dimension.
#[test]
fn the_estimates_for_random_lines_across_the_carpet_are_close_and_honest() {
    let carpet = built_in("carpet-and-line").objects.remove(1);
    for ends in crate::attractor::schemes::tests::random_points(6, 5) {
        let line = bezier(&format!("[[-1, {}], [4, {}]]", 3.0 * ends.x, 3.0 * ends.y));
        let found = common(carpet.clone(), line).dimension().unwrap();
        assert!((found.value - (8f64.log(3.0) - 1.0)).abs() <= found.error.unwrap().min(0.05), "{found}");
    }
}

#[test]
fn two_subsets_of_one_shape_have_exact_common_addresses_and_points() {
    let never = |name: &str, word: [usize; 2]| forbidding(word, named(name, &[]));
    let (patch, hexagon) = (|off| named("bicubic", off), |off| named("loop-gasket", off));
    let cases = [
        (patch(&[4]), never("bicubic", [3, 1]), Some(1.388484), 1.388484),
        (never("bicubic", [3, 1]), never("bicubic", [1, 3]), Some(1.832506), 1.832506),
        (patch(&[1, 4]), patch(&[2, 3]), None, 0.0),
        (hexagon(&[2, 3]), hexagon(&[3, 4]), Some(1.584963), 1.584963),
        (hexagon(&[2, 3]), never("loop-gasket", [1, 4]), Some(1.771553), 1.855206),
        (hexagon(&[2, 4, 6]), hexagon(&[1, 3, 5]), None, 1.292481),
    ];
    for (one, other, of_addresses, of_points) in cases {
        for figure in [common(one.clone(), other.clone()), common(other, one)] {
            let (points, addresses) = (figure.dimension().unwrap(), figure.common_set().unwrap().common_addresses());
            assert!(points.method == Method::Exact && (points.value - of_points).abs() < 1e-6, "{points}");
            assert_eq!(addresses.unwrap().map(|found| (found.value * 1e6).round() / 1e6), of_addresses);
        }
    }
}

#[test]
fn the_diagonals_of_a_patch_cross_in_its_middle() {
    let middle = positions(&first(&snapshot(&built_in("bicubic"))).shape, 1)[2];
    assert_points(&common(named("bicubic", &[1, 4]), named("bicubic", &[2, 3])), &[middle.into()], 1e-12);
}

#[test]
fn subsets_of_a_mesh_or_of_a_classic_system_meet_across_their_tiles() {
    // The subsets are opposite sides of each face. On a torus, one face's last side is the next one's first.
    let figure = common(named("torus", &[3, 4]), named("torus", &[1, 2]));
    assert_eq!(figure.common_set().unwrap().common_addresses(), Some(None));
    assert_eq!(figure.dimension().map(|found| found.value), Some(1.0));
    // Corners 1 and 2 of the faces meet at the vertices that are both.
    let Geometry::MeshObject(mesh) = &*named("icosahedron", &[]).geometry.clone() else { panic!("it is a mesh") };
    let is_corner = |vertex: u32, corner: usize| mesh.faces.iter().any(|face| face[corner] == vertex);
    let both = (0..12).filter(|&vertex| is_corner(vertex, 0) && is_corner(vertex, 1)).count();
    assert_eq!(vertices(&common(named("icosahedron", &[2, 3, 4]), named("icosahedron", &[1, 3, 4]))).len(), both);
    // Two sides of the gasket meet in a corner, but a side misses the opposite corner.
    let gasket = |off| named("sierpinski", off);
    assert_points(&common(gasket(&[3]), gasket(&[2])), &[[0.0; 3]], 1e-12);
    assert!(common(gasket(&[3]), gasket(&[1, 2])).emptiness().is_some());
    // Addresses that begin 1-2 or 2-1 and then stay there reach the middle of the side from both ends.
    let [left, right] = [[2, 1], [1, 2]].map(|word| forbidding(word, gasket(&[3])));
    assert_points(&common(left, right), &[[0.0; 3], [0.5, 0.0, 0.0], [1.0, 0.0, 0.0]], 1e-9);
}

#[test]
fn no_crossing_is_lost_among_thin_tiles() {
    // Takagi's function passes ½ once on its way up and once on its way down, whatever else it does.
    let points = vertices(&common(named("takagi", &[]), bezier("[[-1, 0.45], [2, 0.45]]")));
    assert!([0.0..0.25, 0.75..1.0].iter().all(|side| points.iter().any(|point| side.contains(&point.x))), "{points:?}");
    let mut uneven = named("bicubic", &[]);
    let even = polylines(&common(uneven.clone(), level_plane(0.4)));
    let Geometry::Patch(patch) = &mut *uneven.geometry else { panic!("it is a patch") };
    patch.split = Some([2, 3]);
    let found = polylines(&common(uneven, level_plane(0.4)));
    let all = |lines: &[Polyline]| Vec::from_iter(lines.iter().flat_map(|line| line.points.clone()));
    assert!(found.len() == even.len() && farthest(&all(&even), &all(&found)) < 0.01);
}

#[test]
fn an_intersection_follows_the_tracks_of_its_objects() {
    let mut scene = scene_of([bezier("[[0, 0], [2, 2]]"), bezier("[[0, 1], [2, 1]]")]);
    let key = |time: f64, y: f64| Key {
        time,
        ease: Ease::Linear,
        value: Value::Points(vec![Point::new(0.0, y, 0.0), Point::new(2.0, y, 0.0)].into()),
    };
    scene.timeline.track(1, Property::Points).keys = vec![key(0.0, 0.5), key(2.0, 1.5)];
    let mut evaluator = Evaluator::default();
    for (time, at) in [(0.0, 0.5), (0.5, 0.75), (2.0, 1.5)] {
        assert_points(evaluator.snapshot(&scene, time).unwrap().figures().next().unwrap(), &[[at, at, 0.0]], 1e-10);
    }
}

#[test]
fn an_intersection_of_what_cannot_be_intersected_names_its_cause() {
    let message = |of: [usize; 2], other: Object| {
        let mut scene = scene_of([named("circle", &[]), other]);
        scene.objects[2].geometry = Geometry::Intersection(Intersection { of }).into();
        failure(&scene)
    };
    let circle = || named("circle", &[]);
    assert_eq!(message([1, 4], circle()), "object 3: there is no object 4: there are 3, counted from 1");
    assert_eq!(message([2, 2], circle()), "object 3: an intersection needs two different objects");
    assert!(
        message([1, 3], circle()).ends_with("object 3 cannot be intersected: an intersection has no maps of its own")
    );
    assert!(message([1, 2], named("hoisted", &[])).ends_with("a hoisted curve has no maps"));
    assert_eq!(message([1, 2], named("circle", &[9])), "object 2: there is no map 9: the maps are 1 to 2");
}

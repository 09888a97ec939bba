//! What is under the pointer, and the subsets that can be browsed.

use crate::attractor::schemes::tests::assert_near;
use crate::base::{Cancel, Point};
use crate::output::inspect::catalogue::{Collection, collect};
use crate::output::inspect::faces::FacesInView;
use crate::output::inspect::nested_tiles::inspect;
use crate::output::inspect::pick::{Target, pick};
use crate::scene::document::Scene;
use crate::scene::document::tests::built_in;
use crate::scene::evaluate::Evaluator;
use crate::scene::evaluate::tests::{first, snapshot};
use crate::scene::objects::types::mesh::MeshObject;
use crate::scene::objects::{Geometry, Object, OnByDefault};
use std::collections::BTreeSet;
use std::sync::Arc;

#[test]
fn a_click_on_the_sphere_finds_its_normal_and_curvature() {
    let mut scene = built_in("sphere");
    scene.objects[0].patterns.off.clear();
    scene.camera = Evaluator::default().framed(&scene).unwrap();
    let (snapshot, view) = (snapshot(&scene), scene.camera.view([800, 600]));
    for pixel in [[400.0, 300.0], [530.0, 210.0]].map(nalgebra::Vector2::from) {
        let hit = pick(&snapshot, &view, pixel, Target::Subset).unwrap();
        let (seen, found) =
            (view.pixel_of(&hit.position).unwrap(), inspect(first(&snapshot), hit.root, &hit.address).unwrap());
        assert!((seen.xy() - pixel).norm() < 1.0 && seen.z > 0.0, "the front of the sphere, under the pointer");
        assert_near(&found.point.position, &hit.position, 1e-12);
        assert_near(&found.point.normal, &hit.position, 1e-6);
        let curvature = found.curvature.unwrap();
        assert!((curvature.mean - 1.0).abs() < 1e-5 && (curvature.gaussian - 1.0).abs() < 1e-5, "{curvature:?}");
        assert_eq!(found.nested_tiles.len(), hit.address.len());
    }
    assert!(pick(&snapshot, &view, [5.0, 5.0].into(), Target::Subset).is_none());
}

#[test]
fn the_last_face_of_a_very_large_mesh_can_be_clicked() {
    // The mesh has more faces than the most tiles that picking visits.
    const SIDE: u32 = 660;
    let points =
        (0..(SIDE + 1).pow(2)).map(|i| Point::new((i % (SIDE + 1)).into(), (i / (SIDE + 1)).into(), 0.0)).collect();
    let mut faces = crate::attractor::mesh::Polygons::default();
    for corner in (0..SIDE * SIDE).map(|face| face + face / SIDE) {
        faces.push([corner, corner + 1, corner + SIDE + 2, corner + SIDE + 1]);
    }
    let mesh = MeshObject { points, faces: Arc::new(faces), tidy: OnByDefault(false), ..MeshObject::default() };
    let mut scene = Scene::of(vec![Object::new(Geometry::MeshObject(mesh))]);
    let middle = Point::new(f64::from(SIDE) - 0.5, f64::from(SIDE) - 0.5, 0.0);
    scene.camera.look_at(middle);
    let (snapshot, view) = (snapshot(&scene), scene.camera.view([400, 400]));
    let hit = pick(&snapshot, &view, [200.0, 200.0].into(), Target::Subset).unwrap();
    assert_eq!(first(&snapshot).shape.roots.list[hit.root].face, SIDE * SIDE - 1);
    assert_near(&hit.position, &middle, 0.01);
}

#[test]
fn the_browser_has_one_subset_of_each_orbit_by_falling_dimension() {
    let collect = |name: &str, power, seed| {
        collect(&first(&snapshot(&built_in(name))).shape, power, seed, &Cancel::default()).unwrap()
    };
    // The counts follow from Burnside's lemma, less the empty set. Symmetric subsets are unions of whole orbits.
    let cases = [
        ("loop-triangle", 7, 3),
        ("bicubic", 5, 1),
        ("loop-rhombus", 8, 3),
        ("loop-hexagon", 12, 1),
        ("bicubic-carpet", 101, 7),
        ("sqrt3-triangle", 119, 7),
        ("sqrt3-fudgeflake", 3, 1),
        ("koch", 9, 3),
        ("quadratic", 3, 0),
        ("fern", 15, 0),
    ];
    for (name, count, symmetric) in cases {
        let Collection { catalogue, is_complete } = collect(name, 1, 0);
        assert!(is_complete && catalogue.is_sorted_by(|a, b| a.dimension.value >= b.dimension.value));
        assert_eq!(
            [catalogue.len(), catalogue.iter().filter(|one| one.is_symmetric).count()],
            [count, symmetric],
            "{name}"
        );
    }
    let drawn =
        |seed| collect("torus", 2, seed).catalogue.iter().map(|one| one.subset.maps().off()).collect::<Vec<_>>();
    assert!(drawn(0).len() == 30 && drawn(0) != drawn(1) && drawn(0).contains(&vec![4, 7, 10, 13]));
}

#[test]
fn a_brush_reaches_the_faces_in_front_and_none_behind() {
    let mut scene = built_in("icosahedron");
    scene.camera = Evaluator::default().framed(&scene).unwrap();
    let (snapshot, view) = (snapshot(&scene), scene.camera.view([800, 600]));
    let (faces, mut all_hit) = (FacesInView::new(first(&snapshot), &view), BTreeSet::new());
    for pixel in (0..36).map(|i| nalgebra::vector![250.0 + 60.0 * f64::from(i % 6), 150.0 + 60.0 * f64::from(i / 6)]) {
        let face = first(&snapshot).shape.roots.input_face(pick(&snapshot, &view, pixel, Target::Ghost).unwrap().root);
        assert!(faces.along(pixel, pixel, 10.0).contains(&face));
        all_hit.insert(face);
    }
    let across = faces.along([260.0, 300.0].into(), [540.0, 300.0].into(), 60.0);
    assert!(across.len() > 2 && across.is_subset(&all_hit), "{across:?} of {all_hit:?}");
    assert!(faces.along([5.0, 5.0].into(), [5.0, 500.0].into(), 20.0).is_empty());
}
